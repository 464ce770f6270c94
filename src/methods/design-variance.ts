// The variance of weighted rows under whichever method of variance the survey design asks for.
import type { Dataset } from "../data/dataset.js";
import type { DataEstimand } from "../estimands/estimand.js";
import { parse } from "../language/parse.js";
import { callsIn } from "../language/syntax.js";
import { type Diagnostic, note, warning } from "../numerics/errors.js";
import type { RandomStream } from "../numerics/random.js";
import { times } from "../numerics/vectors.js";
import type { SurveyDesign } from "../survey/design.js";
import { covarianceOfTotals } from "../survey/linearisation.js";
import {
  type ReplicateWeights,
  replicateWeights,
  usesReplicates,
} from "../survey/replicate-weights.js";
import type { Replicates, VarianceRoute, WeightedRows } from "./method.js";

/** How a method's weighted rows respond to the sampling weights. */
export interface Reweighting {
  /** From a term's derivatives by the rows' weights, each sampled unit's weighted contribution. */
  contributions(derivatives: Float64Array): Float64Array;
  /** The whole method redone under other sampling weights. Reuse `data` where it is unchanged. */
  reweigh(samplingWeights: Float64Array, index: number): WeightedRows;
}

/** Whether an estimand holds a quantile, for which the jackknife is inconsistent. */
export function hasQuantile({ text }: DataEstimand): boolean {
  const isQuantile = (name: string): boolean => name === "quantile" || name === "median";
  return /quantile|median/.test(text) && callsIn(parse(text)).some(isQuantile);
}

function cautionsOf(
  design: SurveyDesign,
  { type, count }: ReplicateWeights,
  estimand: DataEstimand,
): Diagnostic[] {
  const cautions: Diagnostic[] = [];
  if (!usesReplicates(design) && type !== "jackknife") {
    const message = `The variance comes from ${count} ${type} replicates, since deleting each of ${design.clusterCount} clusters in turn would be slow. Set the design's variance to choose.`;
    cautions.push(note("fewer-replicates", message));
  }
  if (type === "jackknife" && hasQuantile(estimand)) {
    const message = `The jackknife's standard error of ${estimand.text} is unreliable, as for any quantile. Set the design's variance to bootstrap.`;
    cautions.push(warning("jackknife-quantile", message));
  }
  return cautions;
}

/** The method redone under each of the design's replicate weights. */
export function designReplicates(
  design: SurveyDesign,
  random: RandomStream,
  reweigh: Reweighting["reweigh"],
): Replicates {
  const scheme = replicateWeights(design, random.child("replicate weights"));
  const { count, scales, centre, df, weightsAt } = scheme;
  const scratch = new Float64Array(design.weights.length);
  return {
    kind: "replicates",
    count,
    scale: scales,
    centre,
    df,
    replicate: (index) => reweigh(weightsAt(index, scratch), index),
    cautions: (estimand) => cautionsOf(design, scheme, estimand),
  };
}

/** Without a design, the `units` are independent and the variance is linearised. */
export function designVariance(
  design: SurveyDesign | undefined,
  units: number,
  random: RandomStream,
  method: Reweighting,
): VarianceRoute {
  if (design && usesReplicates(design)) return designReplicates(design, random, method.reweigh);
  const covariance = (derivatives: readonly Float64Array[]): Float64Array =>
    covarianceOfTotals(derivatives.map(method.contributions), design);
  return { kind: "linearised", df: design?.df ?? units - 1, covariance };
}

/** The variance for data that are complete as they stand. */
export function completeDataVariance(
  data: Dataset,
  design: SurveyDesign | undefined,
  random: RandomStream,
): VarianceRoute {
  if (!design) return { kind: "sample" };
  return designVariance(design, data.rowCount, random, {
    contributions: (z) => times(z, design.weights),
    reweigh: (weights) => ({ data, weights }),
  });
}
