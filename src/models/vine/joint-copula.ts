// One copula for any number of variables, seen through the coordinates that each row observes.
import { Uniforms } from "../../numerics/copulas/uniforms.js";
import { pt, qt } from "../../numerics/distributions.js";
import { FitError } from "../../numerics/errors.js";
import { cholesky, forwardSolve } from "../../numerics/matrices.js";
import { pnorm, qnorm } from "../../numerics/normal.js";
import { logGamma } from "../../numerics/special.js";
import { dot } from "../../numerics/vectors.js";

/** Weighted rows on the copula scale, in groups that observe the same coordinates. */
export interface JointSample {
  readonly size: number;
  /** Row by row. */
  readonly u: Float64Array;
  readonly weights: Float64Array;
  readonly groups: readonly {
    readonly from: number;
    readonly to: number;
    readonly observed: readonly number[];
  }[];
}

export interface Conditional {
  cdf(u: number): number;
  quantile(p: number): number;
}

/** For any row, the distribution of coordinate `j` given its values at `given`. */
export type JointCopula = (
  j: number,
  given: readonly number[],
) => (row: Float64Array) => Conditional;

function rootAt(correlation: Float64Array, size: number, at: readonly number[]): Float64Array {
  const part = new Float64Array(at.length ** 2);
  for (let a = 0; a < at.length; a++)
    for (let b = 0; b < at.length; b++) part[a * at.length + b] = correlation[at[a] * size + at[b]];
  const lower = cholesky(part, at.length);
  if (lower) return lower;
  throw new FitError("The copula's correlation matrix is singular. Leave some columns out.");
}

/** Up to a constant for each, the log density of `count` uncorrelated scores from their sum of squares. */
function logKernel(df: number, count: number): (square: number) => number {
  if (df === Infinity) return (square) => -square / 2;
  const constant = logGamma((df + count) / 2) - logGamma(df / 2);
  return (square) => constant - ((df + count) / 2) * Math.log1p(square / df);
}

/** The log-likelihood of a t copula by its correlation matrix; of the Gaussian for infinite `df`. */
export function ellipticalLikelihood(
  { size, u, weights, groups }: JointSample,
  df: number,
): (correlation: Float64Array) => number {
  const scores = new Uniforms(u.slice()).scores(df);
  const single = logKernel(df, 1);
  let margins = 0;
  for (const { from, to, observed } of groups)
    for (let i = from; i < to; i++)
      for (const j of observed) margins += weights[i] * single(scores[i * size + j] ** 2);
  const residuals = new Float64Array(size);
  return (correlation) => {
    let total = -margins;
    for (const { from, to, observed } of groups) {
      const count = observed.length;
      const [lower, joint] = [rootAt(correlation, size, observed), logKernel(df, count)];
      const logRoot = observed.reduce((all, _, k) => all + Math.log(lower[k * (count + 1)]), 0);
      for (let i = from; i < to; i++) {
        let square = 0;
        for (let k = 0; k < count; k++) {
          let rest = scores[i * size + observed[k]];
          for (let l = 0; l < k; l++) rest -= lower[k * count + l] * residuals[l];
          residuals[k] = rest / lower[k * (count + 1)];
          square += residuals[k] * residuals[k];
        }
        total += weights[i] * (joint(square) - logRoot);
      }
    }
    return total;
  };
}

export function ellipticalCopula(correlation: Float64Array, size: number, df: number): JointCopula {
  const normal = df === Infinity;
  const scoreOf = (u: number): number => (normal ? qnorm(u) : qt(u, df));
  return (j, given) => {
    const count = given.length;
    const lower = rootAt(correlation, size, [...given, j]);
    const slopes = lower.subarray(count * (count + 1));
    const x = new Float64Array(count + 1);
    return (row) => {
      for (let k = 0; k < count; k++) x[k] = scoreOf(row[given[k]]);
      const residuals = forwardSolve(lower, x).fill(0, count);
      const centre = dot(slopes, residuals);
      const widening = normal ? 1 : (df + dot(residuals, residuals)) / (df + count);
      const scale = slopes[count] * Math.sqrt(widening);
      return {
        cdf: (u) => pt((scoreOf(u) - centre) / scale, df + count),
        quantile: (p) =>
          normal ? pnorm(centre + scale * qnorm(p)) : pt(centre + scale * qt(p, df + count), df),
      };
    };
  };
}
