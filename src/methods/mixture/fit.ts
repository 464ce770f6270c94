// Chooses and fits the mixture for coded columns, and refits it under other weights.
import { type BlockedRows, blockedRows } from "../../models/mixture/blocked-rows.js";
import {
  choosePenalty,
  type PenaltyChoice,
  pilotPenalty,
} from "../../models/mixture/choose-penalty.js";
import { MixtureEm, type MixtureFit } from "../../models/mixture/em.js";
import { Posterior } from "../../models/mixture/posterior.js";
import { type Selection, selectMixture, shake } from "../../models/mixture/select.js";
import { FitError } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { gather, mean } from "../../numerics/vectors.js";
import { type Coding, mixtureData } from "./coding.js";
import { type MixtureOptions, sizesOf } from "./options.js";

export type FitOptions = MixtureOptions & { readonly penalty?: number | "cross-validated" };

export interface FittedMixture {
  readonly coding: Coding;
  /** The rows that inform the fit, and their weights, which average 1. */
  readonly rows: BlockedRows;
  readonly weights: Float64Array;
  readonly fit: MixtureFit;
  readonly selection: Selection;
  readonly crossValidation?: PenaltyChoice;
  /** Over the rows that have a hole. */
  readonly posterior: Posterior;
  /** The same mixture under other sampling weights, started from `fit`. */
  refit(samplingWeights: Float64Array): MixtureFit;
  /** Whether a refit has slipped to a maximum that suits the full sample better than `fit`. */
  isSurpassedBy(other: MixtureFit): boolean;
}

/**
 * In squared standard errors. The jackknife multiplies any distance left to the maximum by the
 * number of replicates, so the full fit goes much closer than they need to.
 */
const FINAL_TOLERANCE = 1e-8;
/** A replicate stops when its step is a hundredth as long as its first. */
const REPLICATE_LIMITS = { tolerance: 1e-7, relative: 1e-4 };
/** Only a refit of more iterations than this is checked for a gain of this much log likelihood. */
const LONG_CLIMB = 15;
const OTHER_MAXIMUM = 2;
const SHARED = { separate: [false], shared: [true], either: [false, true] } as const;

export function fitMixture(
  coding: Coding,
  samplingWeights: Float64Array,
  options: FitOptions,
  random: RandomStream,
): FittedMixture {
  const { starts, iterations, penalty = 0 } = options;
  const data = mixtureData(coding);
  const columns = [...data.outcomes, ...data.categories.map(({ codes }) => codes)];
  const holes = new Int32Array(samplingWeights.length);
  for (const column of columns)
    for (let i = 0; i < holes.length; i++) holes[i] += +Number.isNaN(column[i]);
  // A row with no outcome adds nothing to the likelihood, and would only slow EM down.
  const used = indices(holes.length).filter(
    (i) => holes[i] < columns.length && samplingWeights[i] > 0,
  );
  const rows = blockedRows(data, used);
  const unit = 1 / mean(gather(samplingWeights, used));
  const sorted = (all: Float64Array): Float64Array => {
    const own = gather(all, rows.source);
    // Negative replicate weights, which some published files have, would break the likelihood.
    for (let i = 0; i < own.length; i++) own[i] = Math.max(0, unit * own[i]);
    return own;
  };
  const weights = sorted(samplingWeights);
  const search = {
    components: sizesOf(options.components),
    shared: data.outcomes.length > 0 ? SHARED[options.covariance] : [false],
    penalty: typeof penalty === "number" ? penalty : pilotPenalty(used.length),
    starts,
    iterations,
  };
  const selection = selectMixture(rows, weights, search, random.child("starts"));
  const { best } = selection;
  const crossValidation =
    penalty === "cross-validated"
      ? choosePenalty(rows, weights, best, iterations, random.child("folds"))
      : undefined;
  const em = new MixtureEm(rows, { ...best, penalty: crossValidation?.penalty ?? best.penalty });
  const start =
    best.components > 1
      ? shake(em, best.parameters, weights, options, random.child("shakes"))
      : best.parameters;
  const fit = em.fit(start, weights, { tolerance: FINAL_TOLERANCE, iterations });
  if (!Number.isFinite(fit.logLikelihood) || !fit.parameters.every(Number.isFinite))
    throw new FitError("The mixture's likelihood overflowed. Transform the most extreme columns.");
  const incomplete = indices(holes.length).filter((i) => holes[i] > 0);
  return {
    coding,
    rows,
    weights,
    fit,
    selection,
    crossValidation,
    posterior: new Posterior(blockedRows(data, incomplete), fit),
    refit: (other) => em.fit(fit.parameters, sorted(other), { ...REPLICATE_LIMITS, iterations }),
    isSurpassedBy: (other) =>
      other.iterations > LONG_CLIMB &&
      em.sums.logLikelihood(other.parameters, weights) > fit.logLikelihood + OTHER_MAXIMUM,
  };
}
