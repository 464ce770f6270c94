import { addScaled, dot, times } from "./vectors.js";

/** A column is aliased when less than this share of its length is new. */
const ALIASED = 1e-10;

/** X = QL′ on the kept columns, with Q orthonormal under the weights and L lower triangular. */
export interface Basis {
  readonly columns: readonly Float64Array[];
  /** L, which is also the Cholesky factor of X′WX. */
  readonly lower: Float64Array;
  /** Indices of the columns that are not combinations of earlier ones. */
  readonly kept: readonly number[];
}

function weightedSquares(x: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += weights[i] * x[i] * x[i];
  return total;
}

function scaleInPlace(x: Float64Array, factor: number): void {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
}

/**
 * A weighted QR factorisation by modified Gram-Schmidt. Fits work on this basis, so their accuracy
 * does not depend on the columns' scales or offsets. Weights must not be negative.
 */
export function orthonormalise(matrix: readonly Float64Array[], weights?: Float64Array): Basis {
  const columns: Float64Array[] = [];
  const weighted: Float64Array[] = [];
  const loadings: number[][] = [];
  const kept: number[] = [];
  const length = (x: Float64Array): number =>
    Math.sqrt(weights ? weightedSquares(x, weights) : dot(x, x));
  matrix.forEach((original, index) => {
    const rest = original.slice();
    const loading = columns.map(() => 0);
    const whole = length(rest);
    let left = whole;
    // A pass that cancels most of a column leaves rounding error behind; a second removes it.
    for (let pass = 0; pass < 2 && columns.length > 0; pass++) {
      columns.forEach((earlier, k) => {
        const projection = dot(weighted[k], rest);
        loading[k] += projection;
        if (projection !== 0) addScaled(rest, -projection, earlier);
      });
      left = length(rest);
      if (left > 0.01 * whole) break;
    }
    if (!(left > ALIASED * whole)) return;
    scaleInPlace(rest, 1 / left);
    columns.push(rest);
    weighted.push(weights ? times(rest, weights) : rest);
    loadings.push([...loading, left]);
    kept.push(index);
  });
  const lower = new Float64Array(kept.length ** 2);
  loadings.forEach((loading, j) => {
    lower.set(loading, j * kept.length);
  });
  return { columns, lower, kept };
}
