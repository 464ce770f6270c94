// How each column is tied to latent normal values (Christoffersen et al. 2021, sections 3 and 5).
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { dnorm, pnorm, qnorm } from "../../numerics/normal.js";
import { lowerBound } from "../../numerics/order.js";
import { sum } from "../../numerics/vectors.js";
import { type EmpiricalMargin, empiricalMargin } from "../margins.js";

/** Observed values that the model does not tell apart. All but a pool of rare levels hold one. */
export interface Category {
  readonly values: readonly number[];
  readonly weights: Float64Array;
}

interface Placed {
  readonly column: ModelledColumn;
  /** Its latents are numbers `first` to `first + means.length − 1`. */
  readonly first: number;
  /** The latents' means that give the observed margin. */
  readonly means: readonly number[];
}

/** Each row's latent lies between its two limits, which are equal unless its value is heavily tied. */
export interface ContinuousMargin extends Placed, EmpiricalMargin {
  readonly kind: "continuous";
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The weight up to and including each sorted value, scaled to end at their number. */
  readonly cumulative: Float64Array;
}

/**
 * An ordinal or binary column takes category k when its latent is between cuts k and k + 1. A nominal
 * one takes category k when latent k − 1 is the largest and positive, and category 0 if none is.
 */
export interface DiscreteMargin extends Placed {
  readonly kind: "ordinal" | "binary" | "nominal";
  readonly categories: readonly Category[];
  /** Each row's category, or −1. */
  readonly codes: Int32Array;
  readonly cuts: Float64Array;
}

export type Margin = ContinuousMargin | DiscreteMargin;

export const TIES = ["interval", "midrank"] as const;
export type Ties = (typeof TIES)[number];

/** Fewer rows than this say next to nothing of a level's latent, or of whether a value is an atom. */
export const FEWEST_ROWS = 5;
/** A tie among a smaller share of the rows spans so short an interval that its middle will do. */
const HEAVY_TIE = 0.05;

/** Rows `start` to `end` − 1 in sorted order share a value. */
interface Run {
  readonly start: number;
  readonly end: number;
  readonly before: number;
  readonly weight: number;
}

function runsOf(sorted: Float64Array, cumulative: Float64Array): Run[] {
  const runs: Run[] = [];
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && sorted[end] === sorted[start]) end++;
    const before = start > 0 ? cumulative[start - 1] : 0;
    runs.push({ start, end, before, weight: cumulative[end - 1] - before });
  }
  return runs;
}

function limitsOf(
  rowCount: number,
  rows: Int32Array,
  runs: readonly Run[],
  ties: Ties,
): Pick<ContinuousMargin, "lower" | "upper"> {
  const lower = new Float64Array(rowCount).fill(Number.NaN);
  const upper = lower.slice();
  const count = rows.length;
  for (const { start, end, before, weight } of runs) {
    const heavy = ties === "interval" && end - start >= Math.max(FEWEST_ROWS, HEAVY_TIE * count);
    // With equal weights the point is Φ⁻¹(middle rank / (n + 1)).
    const low = qnorm(heavy ? before / count : (before + (weight + 1) / 2) / (count + 1));
    const high = !heavy ? low : end === count ? Infinity : qnorm((before + weight) / count);
    for (let k = start; k < end; k++) {
      lower[rows[k]] = low;
      upper[rows[k]] = high;
    }
  }
  return { lower, upper };
}

/** The commonest levels first, since the first two fix the latents' origin and scale; then the rare. */
function pooled(runs: readonly Run[]): Run[][] {
  const bySize = runs.toSorted((a, b) => b.end - b.start - (a.end - a.start));
  const common = bySize.filter(({ start, end }) => end - start >= FEWEST_ROWS);
  const rare = bySize.slice(common.length);
  return [...common.map((run) => [run]), ...(rare.length > 0 ? [rare] : [])];
}

/** Means that give the categories these shares if their utilities are independent with variance ½. */
function nominalMeans(shares: readonly number[]): number[] {
  if (shares.length === 1) return [];
  const grid = Array.from({ length: 33 }, (_, k) => (k - 16) / 2);
  let utilities = shares.map((share) => qnorm(share) / 2);
  for (let step = 0; step < 8; step++) {
    const centre = Math.max(...utilities);
    const chances = shares.map(() => 0);
    for (const x of grid) {
      const below = utilities.map((utility) => pnorm(x + centre - utility));
      const all = below.reduce((product, p) => product * p, 1);
      for (const [k, utility] of utilities.entries())
        chances[k] += (0.5 * dnorm(x + centre - utility) * all) / below[k];
    }
    utilities = utilities.map(
      (utility, k) => utility + 0.75 * (qnorm(shares[k]) - qnorm(chances[k])),
    );
  }
  return utilities.slice(1).map((utility) => (utility - utilities[0]) * Math.SQRT1_2);
}

function discreteMargin(
  column: ModelledColumn,
  first: number,
  { sorted, rows }: EmpiricalMargin,
  runs: readonly Run[],
): DiscreteMargin {
  const kind = runs.length === 2 ? "binary" : column.type === "nominal" ? "nominal" : "ordinal";
  const groups = kind === "nominal" ? pooled(runs) : runs.map((run) => [run]);
  const codes = new Int32Array(column.values.length).fill(-1);
  const categories = groups.map((group, code) => {
    for (const { start, end } of group) for (let k = start; k < end; k++) codes[rows[k]] = code;
    const weights = Float64Array.from(group, ({ weight }) => weight);
    return { values: group.map(({ start }) => sorted[start]), weights };
  });
  const shares = categories.map(({ weights }) => sum(weights) / rows.length);
  const own = { column, first, kind, categories, codes } as const;
  if (kind === "nominal") return { ...own, means: nominalMeans(shares), cuts: new Float64Array(0) };
  if (kind === "binary")
    return { ...own, means: [qnorm(shares[1])], cuts: Float64Array.of(-Infinity, 0, Infinity) };
  const cuts = Float64Array.of(...runs.map(({ before }) => qnorm(before / rows.length)), Infinity);
  return { ...own, means: [0], cuts };
}

/** The margins of columns that each take at least two values, under positive weights by row. */
export function fitMargins(
  columns: readonly ModelledColumn[],
  ties: Ties,
  weights?: Float64Array,
): Margin[] {
  let next = 0;
  return columns.map((column) => {
    const empirical = empiricalMargin(column.values);
    const { sorted, rows } = empirical;
    let total = 0;
    const running = sorted.map((_, k) => (total += weights ? weights[rows[k]] : 1));
    const cumulative = running.map((weight) => weight * (rows.length / total));
    const runs = runsOf(sorted, cumulative);
    const margin: Margin =
      isCategorical(column) || runs.length === 2
        ? discreteMargin(column, next, empirical, runs)
        : {
            kind: "continuous",
            column,
            first: next,
            means: [0],
            cumulative,
            ...empirical,
            ...limitsOf(column.values.length, rows, runs, ties),
          };
    next += margin.means.length;
    return margin;
  });
}

/** The observed value whose normal score is nearest in rank to `latent`. */
export function valueAt({ sorted, cumulative }: ContinuousMargin, latent: number): number {
  const position = pnorm(latent) * (sorted.length + 1) - 0.5;
  return sorted[Math.min(lowerBound(cumulative, position), sorted.length - 1)];
}

/** The value of a category; in a pool of rare levels, the commonest. */
export function likeliestValue({ values, weights }: Category): number {
  return values.length === 1 ? values[0] : values[weights.indexOf(Math.max(...weights))];
}
