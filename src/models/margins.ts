// Empirical margins, which tie a column to a standard normal latent value. NaN is missing throughout.
import { pnorm, qnorm } from "../numerics/normal.js";
import { orderOf } from "../numerics/order.js";

export interface EmpiricalMargin {
  /** The observed values, in increasing order. */
  readonly sorted: Float64Array;
  /** The row of each sorted value. */
  readonly rows: Int32Array;
}

/** The observed values of a column in order, with their rows. */
export function empiricalMargin(values: Float64Array): EmpiricalMargin {
  const observed = new Float64Array(values.length);
  const from = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    observed[count] = values[i];
    from[count] = i;
    count += +!Number.isNaN(values[i]);
  }
  const { sorted, order } = orderOf(observed.subarray(0, count));
  for (let k = 0; k < count; k++) order[k] = from[order[k]];
  return { sorted, rows: order };
}

/**
 * Φ⁻¹(rank / (n + 1)) among the n observed values. Tied values share their middle rank.
 *
 * @example
 * normalScores(Float64Array.of(7, NaN, 1, 3)); // 0.674, NaN, -0.674, 0
 */
export function normalScores(
  values: Float64Array,
  { sorted, rows }: EmpiricalMargin = empiricalMargin(values),
): Float64Array {
  const scores = new Float64Array(values.length).fill(Number.NaN);
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && sorted[end] === sorted[start]) end++;
    const score = qnorm((start + 1 + end) / 2 / (sorted.length + 1));
    for (let k = start; k < end; k++) scores[rows[k]] = score;
  }
  return scores;
}

/** The observed value at a latent one: the empirical quantile at Φ(latent). It undoes `normalScores`. */
export function observedValueAt({ sorted }: EmpiricalMargin, latent: number): number {
  if (Number.isNaN(latent) || sorted.length === 0) return Number.NaN;
  return sorted[Math.min(Math.floor(pnorm(latent) * sorted.length), sorted.length - 1)];
}

/** As `observedValueAt`, but on the line between neighbouring values, and never beyond their range. */
export function interpolatedValueAt({ sorted }: EmpiricalMargin, latent: number): number {
  if (Number.isNaN(latent) || sorted.length === 0) return Number.NaN;
  const last = sorted.length - 1;
  const position = Math.max(0, Math.min(pnorm(latent) * (last + 2) - 1, last));
  const below = Math.floor(position);
  if (below === last) return sorted[last];
  return sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

/**
 * The `levels` + 1 limits, from −∞ to ∞, that give each code 0, 1, … its observed share of a
 * standard normal: code k lies between entries k and k + 1. A level that nobody has gets no width.
 * At least one code must be observed.
 */
export function cutPoints(codes: Float64Array, levels: number): Float64Array {
  const below = new Float64Array(levels + 1);
  for (let i = 0; i < codes.length; i++) if (!Number.isNaN(codes[i])) below[codes[i] + 1]++;
  for (let k = 1; k <= levels; k++) below[k] += below[k - 1];
  return below.map((count) => qnorm(count / below[levels]));
}

/** The code k with cuts[k] < latent ≤ cuts[k + 1], for a finite latent value. */
export function levelAt(cuts: Float64Array, latent: number): number {
  let low = 0;
  for (let high = cuts.length - 2; low < high; ) {
    const middle = (low + high) >> 1;
    if (latent > cuts[middle + 1]) low = middle + 1;
    else high = middle;
  }
  return low;
}
