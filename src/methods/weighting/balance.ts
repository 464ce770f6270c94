import type { Diagnostic } from "../../numerics/errors.js";
import { dot, filled, gather, scaled, squared, sum } from "../../numerics/vectors.js";
import type { Predictors } from "./response-model.js";
import { summariseWeights, type WeightSummary } from "./weight-summary.js";

/** How far the respondents' mean of a covariate lies from the whole sample's. */
export interface Balance {
  readonly covariate: string;
  /** Means in the whole sample, among respondents, and among weighted respondents. */
  readonly sample: number;
  readonly respondents: number;
  readonly weighted: number;
  /** The last two less the first, in standard deviations of the whole sample. */
  readonly before: number;
  readonly after: number;
}

/** The `details` that every weighting method has. */
export type WeightingDetails = {
  readonly weights: WeightSummary;
  readonly balance: readonly Balance[];
};

function balanceOf(
  { names, columns }: Predictors,
  rows: Int32Array,
  weights: Float64Array,
  samplingWeights?: Float64Array,
): Balance[] {
  const average = (x: Float64Array, by: Float64Array): number => dot(x, by) / sum(by);
  return columns.flatMap((column, j) => {
    if (names.indexOf(names[j]) < j || column.every((x) => x === column[0])) return [];
    const all = samplingWeights ?? filled(column.length, 1);
    const sample = average(column, all);
    const sd = Math.sqrt(average(squared(scaled(column, 1, -sample)), all));
    const own = gather(column, rows);
    const respondents = average(own, gather(all, rows));
    const weighted = average(own, weights);
    const [before, after] = [(respondents - sample) / sd, (weighted - sample) / sd];
    return { covariate: names[j], sample, respondents, weighted, before, after };
  });
}

/**
 * The details of `weights` on `rows`, joined to a method's `own`, with warnings of extreme weights.
 * Studies never read the balance, so it is computed on first access: do not spread the details.
 */
export function describeWeights(
  covariates: () => Predictors,
  rows: Int32Array,
  weights: Float64Array,
  samplingWeights?: Float64Array,
  own?: Readonly<Record<string, unknown>>,
): [WeightingDetails, Diagnostic[]] {
  const [summary, warnings] = summariseWeights(weights);
  let balance: Balance[] | undefined;
  const details = {
    weights: summary,
    get balance(): Balance[] {
      balance ??= balanceOf(covariates(), rows, weights, samplingWeights);
      return balance;
    },
  };
  return [Object.assign(details, own), warnings];
}
