// The optimisers of Christoffersen et al. (2021, section 4): steps on the means and a log-Cholesky
// factor, from batches of rows, with a rescaling after each.
import { cholesky, choleskyInverse, multiply, rowOf, sandwich } from "../../numerics/matrices.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { shuffle } from "../../numerics/samplers.js";
import { addScaled, dot } from "../../numerics/vectors.js";
import type { Latents } from "./copula-rows.js";
import {
  type CopulaFit,
  type CopulaModel,
  type Limits,
  largestChange,
  logPrior,
  productOf,
  rescaled,
  rootOf,
  unitMargins,
} from "./parameters.js";
import type { Effort, LatticeScore, Score } from "./score.js";

export interface Descent extends Limits {
  readonly optimiser: "svrg" | "adam";
  readonly rate: number;
  readonly batch: number;
}

/**
 * The score of a batch plus its `share` of the prior, as a function of the latents before they are
 * rescaled. It therefore vanishes at the constrained maximum.
 */
function projected(
  model: CopulaModel,
  { mean, covariance }: Latents,
  score: Score,
  share: number,
): Score {
  const { data, standard, independent, ridge } = model;
  const { size } = data;
  const [byMean, byCovariance] = [score.byMean.slice(), score.byCovariance.slice()];
  if (ridge > 0) {
    const precision = choleskyInverse(rootOf(covariance, size), size);
    addScaled(byCovariance, share * ridge, sandwich(precision, independent.covariance, size));
    addScaled(byCovariance, -share * ridge, precision);
  }
  for (const i of standard) byMean[i] = 0;
  for (const { first, means } of unitMargins(model)) {
    let byScale = 0;
    for (let i = first; i < first + means.length; i++)
      byScale +=
        dot(rowOf(byCovariance, i, size), rowOf(covariance, i, size)) + byMean[i] * mean[i];
    byCovariance[first * (size + 1)] -= byScale;
  }
  return { ...score, byMean, byCovariance };
}

/** That score by the log-Cholesky factor, flat, and then by the means. */
export function logCholeskyGradient(
  model: CopulaModel,
  latents: Latents,
  score: Score,
  share: number,
): Float64Array {
  const { size } = model.data;
  const root = rootOf(latents.covariance, size);
  const { byMean, byCovariance } = projected(model, latents, score, share);
  const byRoot = multiply(byCovariance, root, size);
  const gradient = new Float64Array(size * size + size);
  for (let i = 0; i < size; i++)
    for (let j = 0, at = i * size; j <= i; j++, at++)
      gradient[at] = byRoot[at] * (j === i ? root[at] : 1);
  gradient.set(byMean, size * size);
  return gradient;
}

/** The size of the whole score, as the change that it would make in a step of EM. */
function impliedChange(model: CopulaModel, latents: Latents, score: Score): number {
  const { size, totalWeight } = model.data;
  const { byMean, byCovariance } = projected(model, latents, score, 1);
  const [mean, covariance] = [latents.mean.slice(), latents.covariance.slice()];
  addScaled(mean, 1 / totalWeight, multiply(latents.covariance, byMean, size));
  addScaled(covariance, 1 / totalWeight, sandwich(latents.covariance, byCovariance, size));
  return largestChange(latents, { mean, covariance });
}

/** The latents after a step in the coordinates of `logCholeskyGradient`; undefined if singular. */
export function stepped(
  model: CopulaModel,
  latents: Latents,
  step: Float64Array,
): Latents | undefined {
  const { size } = model.data;
  const root = rootOf(latents.covariance, size).map((entry, at) =>
    at % (size + 1) === 0 ? entry * Math.exp(step[at]) : entry + step[at],
  );
  const mean = latents.mean.map((value, i) => value + step[size * size + i]);
  const next = rescaled(model, { mean, covariance: productOf(root, size) });
  return cholesky(next.covariance, size) && next;
}

/** ADAM's direction for each gradient in turn, with the constants of Kingma and Ba (2015). */
function adamDirections(length: number): (gradient: Float64Array) => Float64Array {
  const [first, second] = [new Float64Array(length), new Float64Array(length)];
  let count = 0;
  return (gradient) => {
    count++;
    const [firstShare, secondShare] = [1 - 0.9 ** count, 1 - 0.999 ** count];
    return gradient.map((slope, k) => {
      first[k] += 0.1 * (slope - first[k]);
      second[k] += 0.001 * (slope * slope - second[k]);
      return first[k] / firstShare / (Math.sqrt(second[k] / secondShare) + 1e-8);
    });
  };
}

function sumOf(scores: readonly Score[]): Score {
  const [byMean, byCovariance] = [scores[0].byMean.slice(), scores[0].byCovariance.slice()];
  for (const score of scores.slice(1)) {
    addScaled(byMean, 1, score.byMean);
    addScaled(byCovariance, 1, score.byCovariance);
  }
  const logLikelihood = scores.reduce((total, score) => total + score.logLikelihood, 0);
  return { logLikelihood, byMean, byCovariance };
}

/** A point at which every batch was scored; `change` is what a step of EM would make there. */
interface Anchor {
  readonly at: Latents;
  readonly scores: readonly Score[];
  readonly value: number;
  readonly change: number;
}

/** Each batch's gradient is stored, so there are no more batches than this. */
const MOST_BATCHES = 200;
/** The rows' orders and points are chosen afresh in this many first epochs, and then kept. */
const PLANNING_EPOCHS = 4;

function batchesOf(rowCount: number, batch: number, random: RandomStream): Int32Array[] {
  const rows = indices(rowCount);
  shuffle(random, rows);
  const count = Math.min(Math.ceil(rowCount / batch), MOST_BATCHES);
  const edge = (b: number): number => Math.floor((b * rowCount) / count);
  return Array.from({ length: count }, (_, b) => rows.subarray(edge(b), edge(b + 1)));
}

/**
 * SVRG (Johnson and Zhang 2013) or ADAM. Each epoch starts with a pass over all rows, which judges
 * convergence as EM does. An epoch that brings no progress is undone, and the rate halved.
 */
export function fitByDescent(
  model: CopulaModel,
  score: LatticeScore,
  effort: Effort,
  { optimiser, batch, tolerance, iterations, ...settings }: Descent,
  random: RandomStream,
  start: Latents = model.independent,
): CopulaFit {
  const batches = batchesOf(model.data.rows.length, batch, random);
  const gradientOf = (at: Latents, own: Score): Float64Array =>
    logCholeskyGradient(model, at, own, 1 / batches.length).map(
      (slope) => (slope * batches.length) / model.data.totalWeight,
    );
  let passes = 0;
  const survey = (at: Latents, plan?: Effort): Anchor => {
    const scores = batches.map((rows) => score.at(at, plan, rows));
    passes++;
    const whole = sumOf(scores);
    const change = impliedChange(model, at, whole);
    return { at, scores, change, value: whole.logLikelihood + logPrior(model, at) };
  };
  const adam = adamDirections(start.mean.length + start.covariance.length);
  const turns = indices(batches.length);
  let { rate } = settings;
  let anchor = survey(start, effort);
  for (let epoch = 0; ; epoch++) {
    const { at: from, scores } = anchor;
    const converged = anchor.change <= tolerance;
    if (converged || passes >= iterations) return { ...from, converged, passes };
    const stored = optimiser === "svrg" ? scores.map((own) => gradientOf(from, own)) : [];
    const whole = new Float64Array(start.mean.length + start.covariance.length);
    for (const gradient of stored) addScaled(whole, 1 / stored.length, gradient);
    let at: Latents | undefined = from;
    shuffle(random, turns);
    for (let k = 0; at && k < turns.length; k++) {
      const gradient = gradientOf(at, score.at(at, undefined, batches[turns[k]]));
      const direction =
        optimiser === "adam"
          ? adam(gradient)
          : gradient.map((slope, i) => slope - stored[turns[k]][i] + whole[i]);
      at = stepped(
        model,
        at,
        direction.map((slope) => rate * slope),
      );
    }
    passes++;
    const next = at && survey(at);
    // Near the maximum the integrals' error can outweigh a gain in likelihood, but not in the score.
    if (next && (next.value >= anchor.value || next.change < anchor.change))
      anchor = epoch < PLANNING_EPOCHS ? survey(next.at, effort) : next;
    else rate /= 2;
  }
}
