import { cholesky, choleskySolve, multiply, transpose } from "./matrices.js";
import { dot } from "./vectors.js";

/** Residuals at a point, with their Jacobian (a row per residual). */
export interface Residuals {
  readonly values: Float64Array;
  readonly jacobian: Float64Array;
}

export interface Minimum {
  readonly point: Float64Array;
  readonly sumOfSquares: number;
  readonly converged: boolean;
}

const MOST_STEPS = 500;
/** Steps this short change nothing that is reported, for parameters scaled to order one. */
const SHORT_STEP = 1e-9;
/** When no step lowers the sum, the gradient must be this close to perpendicular to count. */
const FLAT_COSINE = 1e-6;

/** Minimises a sum of squares (Marquardt 1963). Scale the parameters to order one first. */
export function levenbergMarquardt(
  residuals: (point: Float64Array) => Residuals,
  start: Float64Array,
): Minimum {
  const size = start.length;
  let point = start;
  let here = residuals(point);
  let sumOfSquares = dot(here.values, here.values);
  let damping = 1e-4;
  for (let step = 0; step < MOST_STEPS; step++) {
    const transposed = transpose(here.jacobian, here.values.length);
    const normal = multiply(transposed, here.jacobian, size);
    const gradient = multiply(transposed, here.values, size);
    const flat = gradient.every(
      (slope, j) => slope ** 2 <= FLAT_COSINE ** 2 * normal[j * size + j] * sumOfSquares,
    );
    for (let j = 0; j < size; j++) normal[j * size + j] *= 1 + damping;
    const lower = cholesky(normal, size);
    if (lower) {
      const move = choleskySolve(lower, gradient);
      if (move.every((entry) => Math.abs(entry) < SHORT_STEP) && (flat || damping <= 1e-4)) {
        return { point, sumOfSquares, converged: true };
      }
      let candidate = point.map((entry, j) => entry - move[j]);
      let there = residuals(candidate);
      if (dot(there.values, there.values) >= sumOfSquares) {
        // In a narrow curved valley a straight step climbs the wall. What the linear model failed
        // to predict says how far, so one correction brings it back (Transtrum and Sethna 2012).
        const predicted = multiply(here.jacobian, move, here.values.length);
        const { values } = here;
        const surprise = there.values.map((value, i) => value - values[i] + predicted[i]);
        const correction = choleskySolve(lower, multiply(transposed, surprise, size));
        candidate = candidate.map((entry, j) => entry - correction[j]);
        there = residuals(candidate);
      }
      const candidateSum = dot(there.values, there.values);
      if (candidateSum < sumOfSquares) {
        [point, here, sumOfSquares] = [candidate, there, candidateSum];
        damping = Math.max(damping / 10, 1e-16);
        continue;
      }
    }
    if (flat || damping > 1e12) return { point, sumOfSquares, converged: flat };
    damping *= 10;
  }
  return { point, sumOfSquares, converged: false };
}
