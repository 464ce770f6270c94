// Cholesky factors and triangular solves that allocate nothing. A sweep needs one for every component
// and pattern, and at these sizes allocation would cost more than the arithmetic.
import { FitError } from "../../numerics/errors.js";

/** Replaces the lower triangle of a positive definite matrix by its factor L. */
export function factorInPlace(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      if (j < i) matrix[i * size + j] = rest / matrix[j * size + j];
      else if (rest > 0) matrix[i * size + i] = Math.sqrt(rest);
      else
        throw new FitError(
          "A component of the mixture became singular. Transform columns with extreme values, or use a tighter model_prior.",
        );
    }
  }
}

/** Replaces x by L⁻¹x. */
export function forwardInPlace(lower: Float64Array, size: number, x: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let rest = x[i];
    for (let k = 0; k < i; k++) rest -= lower[i * size + k] * x[k];
    x[i] = rest / lower[i * size + i];
  }
}

/** Replaces x by L′⁻¹x. */
export function backInPlace(lower: Float64Array, size: number, x: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    let rest = x[i];
    for (let k = i + 1; k < size; k++) rest -= lower[k * size + i] * x[k];
    x[i] = rest / lower[i * size + i];
  }
}
