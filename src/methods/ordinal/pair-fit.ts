import { type Diagnostic, FitError, warning } from "../../numerics/errors.js";
import { cholesky, choleskySolve } from "../../numerics/matrices.js";
import { scaled, sum } from "../../numerics/vectors.js";
import { PairLikelihood } from "./pair-likelihood.js";
import type { PairModel } from "./pair-rows.js";

export const REFITS = ["full", "one-step"] as const;

/** The maximum likelihood fit, and the means to redo it under replicate weights. */
export interface PairFit {
  readonly point: Float64Array;
  /** The Cholesky factor of the observed information, under the weights times `unit`. */
  readonly lower: Float64Array;
  /** What the sampling weights were multiplied by to average 1. */
  readonly unit: number;
  readonly logLikelihood: number;
  /** Remembered by `index`, so that all estimands share it. */
  refit(weights: Float64Array, index: number, how: (typeof REFITS)[number]): Float64Array;
  /** What happened in the refits so far. */
  refitDiagnostics(): Diagnostic[];
}

/** Enough to bring any finite step back among ordered thresholds. */
const MOST_HALVINGS = 60;

function noMaximum({ items: [a, b] }: PairModel): FitError {
  return new FitError(
    `The models for ${a.name} and ${b.name} have no single finite fit: a predictor, or a level of ${a.name}, may separate the levels of an item, or never occur where it is observed. Merge rare levels or use fewer predictors.`,
  );
}

export function fitPair(model: PairModel, samplingWeights: Float64Array): PairFit {
  const likelihood = new PairLikelihood(model);
  const unit = samplingWeights.length / sum(samplingWeights);
  const whole = scaled(samplingWeights, unit);
  const point = likelihood.maximise(whole, likelihood.start(whole));
  if (!point) throw noMaximum(model);
  const logLikelihood = likelihood.moveTo(point, whole);
  const lower = cholesky(likelihood.derivatives(whole).information, point.length);
  if (!lower) throw noMaximum(model);

  const counts = { unconverged: 0, guarded: 0 };
  /** She and Wu (2019, section 3.5), guarded where that step is undefined or leaves the model. */
  const oneStep = (weights: Float64Array): Float64Array => {
    likelihood.moveTo(point, weights);
    const { gradient, information } = likelihood.derivatives(weights);
    const along = (factor: Float64Array, share: number): Float64Array | undefined => {
      const next = choleskySolve(factor, gradient).map((step, j) => point[j] + share * step);
      return isOrdered(model, next) ? next : undefined;
    };
    const own = cholesky(information, point.length);
    let next = own && along(own, 1);
    if (!next) counts.guarded++;
    for (let k = 0; !next && k < MOST_HALVINGS; k++) next = along(lower, 2 ** -k);
    if (next) return next;
    throw noMaximum(model);
  };
  const refits = new Map<number, Float64Array>();
  return {
    point,
    lower,
    unit,
    logLikelihood,
    refit(replicate, index, how) {
      const known = refits.get(index);
      if (known) return known;
      const weights = scaled(replicate, unit);
      const full = how === "full" ? likelihood.maximise(weights, point) : undefined;
      if (how === "full" && !full) counts.unconverged++;
      const found = full ?? oneStep(weights);
      refits.set(index, found);
      return found;
    },
    refitDiagnostics() {
      const say = (count: number, code: string, what: string): Diagnostic[] =>
        count > 0 ? [warning(code, `In ${count} of ${refits.size} replicates ${what}.`)] : [];
      return [
        ...say(
          counts.unconverged,
          "one-step-replicates",
          "the models had no finite fit, so they took one Newton step from the sample's fit",
        ),
        ...say(
          counts.guarded,
          "guarded-step",
          "the Newton step was undefined or put thresholds out of order, so it used the whole sample's information, halved as needed",
        ),
      ];
    },
  };
}

function isOrdered({ items: [a, b], covariates }: PairModel, point: Float64Array): boolean {
  const increasing = (from: number, count: number): boolean =>
    point.subarray(from, from + count).every((x, k, all) => k === 0 || x > all[k - 1]);
  const cuts = a.levels.length - 1;
  return increasing(0, cuts) && increasing(cuts + covariates.length, b.levels.length - 1);
}
