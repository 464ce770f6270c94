// How far to move a rule's intercept. Its predictions are cut off at limits afterwards, and a shift
// that ignored those would overestimate any outcome that rests on its lower limit, such as a count.
import { orderOf } from "../../numerics/order.js";
import { findRoot } from "../../numerics/roots.js";
import { dot, sum } from "../../numerics/vectors.js";
import { NEGLIGIBLE } from "./node-model.js";

type Limits = readonly [number, number];

export function rangeOf(values: Float64Array): Limits {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

/** The shift that leaves the weighted residuals a mean of 0. */
export function meanShift(
  values: Float64Array,
  y: Float64Array,
  weights: Float64Array,
  [least, most]: Limits,
): number {
  const total = sum(weights);
  const wanted = dot(y, weights) / total;
  const plain = wanted - dot(values, weights) / total;
  const excess = (shift: number): number => {
    let reached = 0;
    for (let i = 0; i < values.length; i++)
      reached += weights[i] * Math.min(Math.max(values[i] + shift, least), most);
    return reached / total - wanted;
  };
  // A committee's adjusted outcome can have a mean beyond the limits, which no shift reaches.
  const reachable = wanted > least + NEGLIGIBLE && wanted < most - NEGLIGIBLE;
  if (!reachable || Math.abs(excess(plain)) <= NEGLIGIBLE) return plain;
  const [low, high] = rangeOf(values);
  return findRoot(excess, least - high, most - low);
}

/**
 * The shift with the least absolute error, which is the median residual where no limit acts. A row's
 * error falls from where its prediction leaves the lower limit until it meets the outcome, and then
 * rises up to the upper limit. Where the least error holds over a range, this is its middle.
 */
export function medianShift(
  values: Float64Array,
  y: Float64Array,
  weights: Float64Array,
  [least, most]: Limits,
): number {
  const bends = new Float64Array(3 * values.length);
  for (let i = 0; i < values.length; i++) {
    bends[3 * i] = least - values[i];
    bends[3 * i + 1] = Math.min(Math.max(y[i], least), most) - values[i];
    bends[3 * i + 2] = most - values[i];
  }
  const { sorted, order } = orderOf(bends);
  const slack = NEGLIGIBLE * values.length;
  let [error, lowest, slope, first, last] = [0, 0, 0, 0, 0];
  for (let k = 1; k < sorted.length; k++) {
    const bend = order[k - 1];
    slope += (bend % 3 === 1 ? 2 : -1) * weights[(bend / 3) | 0];
    error += slope * (sorted[k] - sorted[k - 1]);
    if (error < lowest - slack) [lowest, first, last] = [error, k, k];
    else if (error <= lowest + slack && last === k - 1) last = k;
  }
  return (sorted[first] + sorted[last]) / 2;
}
