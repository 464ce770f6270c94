// The exact posterior of a binary regression, by Metropolis-Hastings with independent proposals.
import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { backSolve, rowOf } from "../numerics/matrices.js";
import type { RandomStream } from "../numerics/random.js";
import { drawChisq } from "../numerics/samplers.js";
import { addScaled, combine, dot, scaled } from "../numerics/vectors.js";
import { binaryDeviance } from "./binary-regression.js";
import { emptyProbabilities, LINKS, type LinkName, type Probabilities } from "./links.js";
import { type Likelihood, maximiseLikelihood } from "./maximise-likelihood.js";

/** Independent normal priors on linear functions of the coefficients. */
export interface LinearPrior {
  /** For each function, its loadings on the coefficients. */
  readonly loadings: readonly Float64Array[];
  readonly means: Float64Array;
  readonly sds: Float64Array;
}

export interface BinaryModel {
  /** Independent, and on a scale near 1. */
  readonly columns: readonly Float64Array[];
  readonly y: Float64Array;
  readonly link: LinkName;
  /** Flat if absent. */
  readonly prior?: LinearPrior;
}

export interface ChainLengths {
  readonly chains: number;
  /** Kept, and discarded before them, in each chain. */
  readonly length: number;
  readonly burnIn: number;
}

/** Each row's score by its linear predictor. */
export function binaryScores(
  y: Float64Array,
  link: LinkName,
  { event, nonEvent, slope }: Probabilities,
  into: Float64Array,
): Float64Array {
  for (let i = 0; i < y.length; i++) into[i] = y[i] * nonEvent[i] - (1 - y[i]) * event[i];
  if (!LINKS[link].canonical)
    for (let i = 0; i < y.length; i++) into[i] *= slope[i] / event[i] / nonEvent[i];
  return into;
}

function logPosterior({ columns, y, link, prior }: BinaryModel): Likelihood {
  const probabilities = emptyProbabilities(y.length);
  const scratch = new Float64Array(y.length);
  const loadings = prior?.loadings.map((row, l) => scaled(row, 1 / prior.sds[l])) ?? [];
  const deviations = new Float64Array(loadings.length);
  return {
    moveTo(point: Float64Array): number {
      LINKS[link].evaluate(combine(columns, point, scratch), probabilities);
      for (let l = 0; prior && l < loadings.length; l++)
        deviations[l] = dot(loadings[l], point) - prior.means[l] / prior.sds[l];
      return -(binaryDeviance(y, probabilities) + dot(deviations, deviations)) / 2;
    },
    derivatives() {
      const { event, nonEvent, slope } = probabilities;
      const gradient = crossVector(columns, binaryScores(y, link, probabilities, scratch));
      for (let i = 0; i < y.length; i++)
        scratch[i] = (slope[i] / event[i]) * (slope[i] / nonEvent[i]);
      const information = crossProduct(columns, scratch);
      loadings.forEach((row, l) => {
        addScaled(gradient, -deviations[l], row);
        for (let j = 0; j < row.length; j++)
          addScaled(rowOf(information, j, row.length), row[j], row);
      });
      return { gradient, information };
    },
  };
}

/**
 * The proposal's tails are those of a t distribution, and so heavier than those of the log-concave
 * posterior. Its degrees of freedom grow with the dimension, lest most proposals land in them.
 */
function proposalDf(size: number): number {
  return 6 + 2 * size;
}

/**
 * Draws of the coefficients, a row for each, chain after chain. Proposals are centred at the mode
 * with the curvature there. Undefined when there is no mode, as the posterior is then improper.
 */
export function sampleBinaryPosterior(
  model: BinaryModel,
  { chains, length, burnIn }: ChainLengths,
  random: RandomStream,
): Float64Array | undefined {
  const size = model.columns.length;
  const posterior = logPosterior(model);
  const mode = maximiseLikelihood(posterior, new Float64Array(size));
  if (!mode) return undefined;
  const df = proposalDf(size);
  const draws = new Float64Array(chains * length * size);
  const noise = new Float64Array(size);
  for (let chain = 0; chain < chains; chain++) {
    let [current, logRatio] = [mode.coefficients, -Infinity];
    for (let step = -burnIn; step < length; step++) {
      const stretch = Math.sqrt(df / drawChisq(random, df));
      for (let j = 0; j < size; j++) noise[j] = stretch * random.normal();
      const proposal = backSolve(mode.lower, noise);
      addScaled(proposal, 1, mode.coefficients);
      const proposed =
        posterior.moveTo(proposal) + ((df + size) / 2) * Math.log1p(dot(noise, noise) / df);
      if (Math.log(random.uniform()) < proposed - logRatio) {
        current = proposal;
        logRatio = proposed;
      }
      if (step >= 0) draws.set(current, (chain * length + step) * size);
    }
  }
  return draws;
}
