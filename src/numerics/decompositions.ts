import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";

/** A flat row-by-row matrix as an ml-matrix `Matrix`. */
export function toMatrix(flat: Float64Array, rows: number): Matrix {
  return Matrix.from1DArray(rows, flat.length / rows, Array.from(flat));
}

export interface Eigensystem {
  /** Largest first. */
  readonly values: Float64Array;
  readonly vectors: readonly Float64Array[];
}

/** The eigenvalues and unit eigenvectors of a symmetric matrix. */
export function symmetricEigen(flat: Float64Array, size: number): Eigensystem {
  const system = new EigenvalueDecomposition(toMatrix(flat, size), { assumeSymmetric: true });
  const values = system.realEigenvalues;
  const order = values.map((_, j) => j).sort((j, k) => values[k] - values[j]);
  return {
    values: Float64Array.from(order, (j) => values[j]),
    vectors: order.map((j) => Float64Array.from(system.eigenvectorMatrix.getColumn(j))),
  };
}

/** The singular values of a matrix with `rows` rows, largest first. */
export function singularValues(flat: Float64Array, rows: number): Float64Array {
  const decomposition = new SingularValueDecomposition(toMatrix(flat, rows), {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
    autoTranspose: true,
  });
  return Float64Array.from(decomposition.diagonal);
}
