import { type LassoFit, type LassoOptions, LassoSolver } from "./lasso-solver.js";

export interface LassoPathOptions extends LassoOptions {
  /** Falling penalties, all of which are fitted. Default: glmnet's grid, left once the fit is. */
  readonly lambdas?: readonly number[];
}

// The default grid and where it is left are glmnet's, so that the two choose among the same fits.
const GRID_SIZE = 100;
const LEAST_FITS = 5;
const SATURATED = 0.999;
const LEAST_GAIN = 1e-5;

function grid(largest: number, rows: number, columns: number): number[] {
  const span = rows < columns ? 1e-2 : 1e-4;
  if (largest === 0) return [0];
  return Array.from({ length: GRID_SIZE }, (_, k) => largest * span ** (k / (GRID_SIZE - 1)));
}

/**
 * The lasso's fits as the penalty falls (Friedman, Hastie and Tibshirani 2010), each computed when
 * it is asked for. The intercept is implied and unpenalised; a constant column's coefficient is 0.
 *
 * @example
 * const fits = [...lassoPath([x1, x2], y, { family: "logistic" })];
 */
export function* lassoPath(
  columns: readonly Float64Array[],
  y: Float64Array,
  options: LassoPathOptions = {},
): Generator<LassoFit, void> {
  const solver = new LassoSolver(columns, y, options);
  const lambdas = options.lambdas ?? grid(solver.largestLambda, y.length, columns.length);
  let explained = 0;
  for (const [k, lambda] of lambdas.entries()) {
    const fit = solver.fit(lambda);
    yield fit;
    const least = options.family === "logistic" ? LEAST_GAIN : LEAST_GAIN * fit.explained;
    const finished = fit.explained > SATURATED || fit.explained - explained < least;
    if (finished && !options.lambdas && k + 1 >= LEAST_FITS) return;
    explained = fit.explained;
  }
}
