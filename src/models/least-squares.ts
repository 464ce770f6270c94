import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { FitError } from "../numerics/errors.js";
import { backSolve, cholesky, choleskySolve, multiply } from "../numerics/matrices.js";
import { orthonormalise } from "../numerics/orthonormalise.js";
import { combine, dot, times } from "../numerics/vectors.js";

/** What every regression returns. Columns that repeat earlier ones are left out of it. */
export interface Regression {
  /** Indices of the columns used; the other fields follow their order. */
  readonly kept: readonly number[];
  readonly coefficients: Float64Array;
  /** The Cholesky factor of the information matrix, which is X′WX for least squares. */
  readonly lower: Float64Array;
}

export interface LeastSquaresFit extends Regression {
  readonly residuals: Float64Array;
  readonly residualSumOfSquares: number;
}

/** Weighted least squares by QR. Calibration can make a few weights negative, which is allowed. */
export function fitLeastSquares(
  columns: readonly Float64Array[],
  y: Float64Array,
  weights?: Float64Array,
): LeastSquaresFit {
  const signed = weights?.some((weight) => weight < 0);
  const basis = orthonormalise(columns, signed ? weights?.map(Math.abs) : weights);
  const size = basis.kept.length;
  let loadings = crossVector(basis.columns, weights ? times(y, weights) : y);
  let { lower } = basis;
  if (signed) {
    const inner = cholesky(crossProduct(basis.columns, weights), size);
    if (!inner) throw new FitError("Negative weights leave the regression without a minimum.");
    loadings = choleskySolve(inner, loadings);
    lower = multiply(lower, inner, size);
  }
  const residuals = combine(basis.columns, loadings, new Float64Array(y.length));
  for (let i = 0; i < y.length; i++) residuals[i] = y[i] - residuals[i];
  return {
    kept: basis.kept,
    coefficients: backSolve(basis.lower, loadings),
    lower,
    residuals,
    residualSumOfSquares: dot(residuals, weights ? times(residuals, weights) : residuals),
  };
}
