// Scoring rules (Gneiting and Raftery 2007) for the ensemble of a method's estimates: those of every
// completed dataset of every replicate, taken together as a forecast of the truth.
import { orderOf } from "../numerics/order.js";
import { RandomStream } from "../numerics/random.js";
import { filled, sum, variance } from "../numerics/vectors.js";
import type { MetricInput } from "./metrics.js";
import type { Measure } from "./monte-carlo.js";

/** The score of a distribution with these weights on increasing values. */
type Rule = (sorted: Float64Array, weights: Float64Array, truth: number, level: number) => number;

/** Enough for a Monte Carlo error to be within 5% of itself. */
const RESAMPLES = 200;

/** ∫ (F(x) − 1{truth ≤ x})² dx, which is E|X − truth| − E|X − X′| / 2. */
export function crps(sorted: Float64Array, weights: Float64Array, truth: number): number {
  const total = sum(weights);
  let score = 0;
  for (let i = 0, below = 0; i < sorted.length; below += weights[i++]) {
    const gap = sorted[i] - truth;
    score += 2 * weights[i] * gap * (+(gap > 0) - (below + weights[i] / 2) / total);
  }
  return score / total;
}

/** The length of the central interval, plus 2 / (1 − level) times its distance from the truth. */
export const intervalScore: Rule = (sorted, weights, truth, level) => {
  const [lower, upper] = [1 - level, 1 + level].map((twice) => {
    // The slack keeps a quantile that falls on a step from passing it through rounding.
    let left = ((sum(weights) * twice) / 2) * (1 - 1e-12);
    return sorted[weights.findIndex((weight) => (left -= weight) <= 0)];
  });
  return upper - lower + (2 / (1 - level)) * Math.max(lower - truth, truth - upper, 0);
};

/**
 * A rule as a metric. A method without several imputations brings its one estimate. Imputations of
 * one dataset are dependent, so the Monte Carlo error is from a bootstrap of whole replicates.
 */
export function ofEnsemble(rule: Rule): (input: MetricInput) => Measure {
  return ({ own: { estimate, ensemble = [] }, truth, level }) => {
    const members = Array.from(estimate, (value, i) => {
      const own = ensemble.map((column) => column[i]).filter((x) => !Number.isNaN(x));
      return own.length > 0 ? own : [value];
    });
    const { sorted, order } = orderOf(Float64Array.from(members.flat()));
    const owners = members.flatMap((own, i) => own.map(() => i));
    const weights = new Float64Array(sorted.length);
    const scoreOf = (counts: Float64Array): number => {
      for (let k = 0; k < weights.length; k++) weights[k] = counts[owners[order[k]]];
      return rule(sorted, weights, truth, level);
    };
    const random = RandomStream.from("ensemble");
    const resampled = new Float64Array(RESAMPLES).map(() => {
      const counts = new Float64Array(members.length);
      for (let i = 0; i < counts.length; i++) counts[random.index(counts.length)]++;
      return scoreOf(counts);
    });
    const mcse = members.length > 1 ? Math.sqrt(variance(resampled)) : Number.NaN;
    return { value: scoreOf(filled(members.length, 1)), mcse };
  };
}
