import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { FitError } from "./errors.js";

/** A flat row-by-row matrix as an ml-matrix `Matrix`. */
export function toMatrix(flat: Float64Array, rows: number): Matrix {
  return Matrix.from1DArray(rows, flat.length / rows, Array.from(flat));
}

/** The iterations of a decomposition need not end on NaN. */
function finiteMatrix(flat: Float64Array, rows: number): Matrix {
  if (flat.every(Number.isFinite)) return toMatrix(flat, rows);
  throw new FitError(
    "A matrix cannot be decomposed, because it holds an infinite or undefined entry.",
  );
}

export interface Eigensystem {
  /** Largest first. */
  readonly values: Float64Array;
  readonly vectors: readonly Float64Array[];
}

/** The eigenvalues and unit eigenvectors of a symmetric matrix. */
export function symmetricEigen(flat: Float64Array, size: number): Eigensystem {
  const system = new EigenvalueDecomposition(finiteMatrix(flat, size), { assumeSymmetric: true });
  const values = system.realEigenvalues;
  const order = values.map((_, j) => j).sort((j, k) => values[k] - values[j]);
  return {
    values: Float64Array.from(order, (j) => values[j]),
    vectors: order.map((j) => Float64Array.from(system.eigenvectorMatrix.getColumn(j))),
  };
}

/** The singular values of a matrix with `rows` rows, largest first. */
export function singularValues(flat: Float64Array, rows: number): Float64Array {
  const decomposition = new SingularValueDecomposition(finiteMatrix(flat, rows), {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
    autoTranspose: true,
  });
  return Float64Array.from(decomposition.diagonal);
}
