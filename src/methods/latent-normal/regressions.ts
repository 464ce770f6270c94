// The joint model as a sequence of regressions, and their posterior draws (Robbins 2020, section 3.2).
import { FitError } from "../../numerics/errors.js";
import { cholesky } from "../../numerics/matrices.js";
import { drawChisq } from "../../numerics/samplers.js";
import type { LatentState } from "./latent-state.js";

/**
 * Added to each variable's sum of squares: a hundredth of a row. It gives coefficients a prior
 * standard deviation of ten residual ones, so that separation and duplicates leave the posterior proper.
 */
export const RIDGE = 0.01;

export interface SequentialRegression {
  /** The number of the latent variable. */
  readonly latent: number;
  /** Increasing numbers of earlier variables, the intercept being 0. */
  readonly predictors: Int32Array;
}

export function factorOf(matrix: Float64Array, size: number): Float64Array {
  const lower = cholesky(matrix, size);
  if (lower) return lower;
  throw new FitError(
    "The covariance of the latent variables became singular. Leave out columns that repeat others or have very few observed values.",
  );
}

/** The cross-products of a chain's variables with the ridge, and their Cholesky factor. */
export interface Products {
  readonly matrix: Float64Array;
  readonly lower: Float64Array;
}

export function productsOf(state: LatentState): Products {
  const { width } = state;
  const matrix = state.products();
  for (let v = 0; v < width; v++) matrix[v * width + v] += RIDGE;
  return { matrix, lower: factorOf(matrix, width) };
}

/** Solves L′x = b in place, for the leading `count` rows of a factor that has `size`. */
export function solveLeading(
  lower: Float64Array,
  size: number,
  b: Float64Array,
  count: number,
): void {
  for (let i = count - 1; i >= 0; i--) {
    const x = b[i] / lower[i * size + i];
    b[i] = x;
    for (let k = 0; k < i; k++) b[k] -= x * lower[i * size + k];
  }
}

function subMatrix(matrix: Float64Array, width: number, picked: readonly number[]): Float64Array {
  const size = picked.length;
  const part = new Float64Array(size * size);
  for (let a = 0; a < size; a++)
    for (let b = 0; b <= a; b++) part[a * size + b] = matrix[picked[a] * width + picked[b]];
  return part;
}

/**
 * Draws each regression's variance and coefficients (equations 7 and 8), and adds what they give to
 * the precision. One Cholesky factor serves every regression on a leading set of the variables, as
 * the paper's sweep operator does.
 */
export function addRegressions(
  precision: Float64Array,
  regressions: readonly SequentialRegression[],
  state: LatentState,
  products: Products,
): void {
  const { given, width, random } = state;
  const beta = new Float64Array(width);
  for (const { latent, predictors } of regressions) {
    const own = given + latent;
    const count = predictors.length;
    const leading = predictors[count - 1] === count - 1;
    const size = leading ? width : count + 1;
    const last = leading ? own : count;
    const lower = leading
      ? products.lower
      : factorOf(subMatrix(products.matrix, width, [...predictors, own]), size);
    let squares = 0;
    for (let k = count; k <= last; k++) squares += lower[last * size + k] ** 2;
    const fixed = state.latents[latent].kind === "sign";
    const variance = fixed ? 1 : squares / drawChisq(random, state.rowCount - count);
    const sd = Math.sqrt(variance);
    for (let k = 0; k < count; k++) beta[k] = lower[last * size + k] + sd * random.normal();
    solveLeading(lower, size, beta, count);
    // The residual is the latent variable less β′x, and its square enters the log density.
    beta[count] = -1;
    for (let a = 0; a <= count; a++) {
      const row = (a < count ? predictors[a] : own) - given;
      if (row < 0) continue;
      const weight = beta[a] / variance;
      for (let k = 0; k < count; k++) precision[row * width + predictors[k]] += weight * beta[k];
      precision[row * width + own] -= weight;
    }
  }
}
