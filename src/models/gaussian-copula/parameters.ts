// Which parameters of the latents are free, where a fit starts, and what every optimiser shares.
import { FitError } from "../../numerics/errors.js";
import { cholesky, choleskyInverse, identity } from "../../numerics/matrices.js";
import { dot } from "../../numerics/vectors.js";
import type { CopulaRows, Latents } from "./copula-rows.js";
import type { Margin } from "./margin.js";

export interface CopulaModel {
  readonly data: CopulaRows;
  /** Independent columns with their observed margins. */
  readonly independent: Latents;
  /** The latents held at mean 0 and variance 1. */
  readonly standard: readonly number[];
  /** A prior worth this many rows drawn from `independent`. */
  readonly ridge: number;
}

export interface CopulaFit extends Latents {
  readonly converged: boolean;
  /** It ended short of the tolerance, where small steps followed only the integrals' error. */
  readonly stalled?: boolean;
  /** How many times the optimiser went through the rows. */
  readonly passes: number;
}

export interface Limits {
  /** Of `largestChange` in one step of EM. */
  readonly tolerance: number;
  readonly iterations: number;
}

/** The data cannot show the scale of such a column's latents, so its first has variance 1. */
export function isScaleFree({ kind }: Margin): boolean {
  return kind === "binary" || kind === "nominal";
}

/** With `adjusted`, continuous and ordinal columns' latents have a free mean and variance. */
export function copulaModel(data: CopulaRows, adjusted: boolean, ridge: number): CopulaModel {
  const { margins, size } = data;
  const covariance = identity(size);
  // Differences of independent utilities from that of the first category have correlation ½.
  for (const { first, means } of margins)
    for (let i = first; i < first + means.length; i++)
      for (let j = first; j < i; j++) covariance[i * size + j] = covariance[j * size + i] = 0.5;
  const mean = Float64Array.from(margins.flatMap(({ means }) => means));
  const standard = margins
    .filter((margin) => !adjusted && !isScaleFree(margin))
    .map(({ first }) => first);
  return { data, independent: { mean, covariance }, standard, ridge };
}

/** The margins whose first latent must have variance 1. */
export function unitMargins({ data, standard }: CopulaModel): Margin[] {
  return data.margins.filter(
    (margin) => margin.means.length > 0 && (isScaleFree(margin) || standard.includes(margin.first)),
  );
}

/** Scales the latents of `unitMargins`. Only for the `standard` ones does it change the likelihood. */
export function rescaled(model: CopulaModel, { mean, covariance }: Latents): Latents {
  const { size } = model.data;
  const scales = new Float64Array(size).fill(1);
  for (const { first, means } of unitMargins(model))
    scales.fill(1 / Math.sqrt(covariance[first * (size + 1)]), first, first + means.length);
  const scaled = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++)
      scaled[i * size + j] = covariance[i * size + j] * (scales[i] * scales[j]);
  return { mean: mean.map((value, i) => value * scales[i]), covariance: scaled };
}

/** The Cholesky factor, nudged if rounding has made the covariance singular. */
export function rootOf(covariance: Float64Array, size: number): Float64Array {
  const root =
    cholesky(covariance, size) ??
    cholesky(
      covariance.map((entry, k) => (k % (size + 1) === 0 ? entry * (1 + 1e-5) : entry)),
      size,
    );
  if (root) return root;
  throw new FitError(
    "The copula's covariance is singular. Raise option ridge, or leave columns out.",
  );
}

export function productOf(root: Float64Array, size: number): Float64Array {
  const covariance = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let entry = 0;
      for (let k = 0; k <= j; k++) entry += root[i * size + k] * root[j * size + k];
      covariance[i * size + j] = covariance[j * size + i] = entry;
    }
  }
  return covariance;
}

/** The log of the prior that `ridge` stands for, up to a constant. */
export function logPrior(
  { data, independent, ridge }: CopulaModel,
  { covariance }: Latents,
): number {
  if (ridge === 0) return 0;
  const root = rootOf(covariance, data.size);
  let total = 0.5 * dot(choleskyInverse(root, data.size), independent.covariance);
  for (let i = 0; i < data.size; i++) total += Math.log(root[i * (data.size + 1)]);
  return -ridge * total;
}

/** The largest change in a mean or covariance, in units of the latents' standard deviations. */
export function largestChange(from: Latents, to: Latents): number {
  const size = from.mean.length;
  const sd = from.mean.map((_, i) => Math.sqrt(from.covariance[i * (size + 1)]));
  let most = 0;
  for (let i = 0; i < size; i++) {
    most = Math.max(most, Math.abs(to.mean[i] - from.mean[i]) / sd[i]);
    for (let j = 0, at = i * size; j <= i; j++, at++)
      most = Math.max(most, Math.abs(to.covariance[at] - from.covariance[at]) / (sd[i] * sd[j]));
  }
  return most;
}
