// Margins that take a column to the copula scale and back, from rows that may be weighted.
import { type CopulaData, copulaData } from "../../numerics/copulas/uniforms.js";
import { lowerBound } from "../../numerics/order.js";
import { empiricalMargin } from "../margins.js";
import { type Grid, localDensity, plugInBandwidth, type Tally } from "./local-likelihood.js";

export interface CopulaMargin {
  /** `weights` must be 0 wherever a value is missing. */
  transform(values: Float64Array, weights: Float64Array): CopulaData;
  quantile(p: number): number;
}

export interface MarginSettings {
  readonly discrete: boolean;
  /** 0 for the empirical distribution; else the multiple of the plug-in bandwidth to smooth with. */
  readonly smoothing: number;
}

/** A discrete column with more distinct values than this has cells too narrow to matter. */
const MOST_CELLS = 20;
/** Levels are a unit apart, and a narrower kernel than this would see only the jitter. */
const LEAST_LEVEL_BANDWIDTH = 0.1;

/** Whether a column's values are few enough to be cells. A `continuous` one must also repeat them. */
export function isDiscrete(values: Float64Array, continuous: boolean): boolean {
  const seen = new Set<number>();
  let observed = 0;
  for (let i = 0; i < values.length && seen.size <= MOST_CELLS; i++) {
    if (Number.isNaN(values[i])) continue;
    seen.add(values[i]);
    observed++;
  }
  return seen.size <= MOST_CELLS && (!continuous || observed >= 2 * seen.size);
}

/** How to model a column. One of many counts or levels is ranked like a number, and never smoothed. */
export function marginSettings(
  values: Float64Array,
  continuous: boolean,
  kernel: boolean,
): MarginSettings {
  const discrete = isDiscrete(values, continuous);
  return { discrete, smoothing: +(kernel && (discrete || continuous)) };
}

function tallyOf(column: Float64Array, weights: Float64Array): Tally {
  const { sorted, rows } = empiricalMargin(column);
  const counts = new Float64Array(sorted.length);
  let size = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (weights[rows[i]] === 0) continue;
    if (size === 0 || sorted[i] !== sorted[size - 1]) sorted[size++] = sorted[i];
    counts[size - 1] += weights[rows[i]];
  }
  return { values: sorted.subarray(0, size), counts: counts.subarray(0, size) };
}

/** A distribution on the tally's values. Any other value falls between its neighbours. */
function stepMargin({ values, counts }: Tally, discrete: boolean): CopulaMargin {
  const below = new Float64Array(values.length + 1);
  for (let k = 0; k < values.length; k++) below[k + 1] = below[k] + counts[k];
  const total = below[values.length];
  return {
    transform(column, weights) {
      const upper = new Float64Array(column.length);
      const lower = discrete ? new Float64Array(column.length) : undefined;
      for (let i = 0; i < column.length; i++) {
        const k = lowerBound(values, column[i]);
        const known = values[k] === column[i];
        const top = below[known ? k + 1 : k];
        if (!lower) upper[i] = (below[k] + top + 1) / 2 / (total + 1);
        else {
          lower[i] = below[k] / (known ? total : total + 1);
          upper[i] = known ? top / total : (top + 1) / (total + 1);
        }
      }
      return copulaData(weights, upper, lower);
    },
    quantile: (p) => values[Math.min(Math.max(lowerBound(below, p * total), 1), values.length) - 1],
  };
}

/** The distribution whose density joins the grid's heights by straight lines. */
function gridMargin({ start, step, heights }: Grid): CopulaMargin {
  const last = heights.length - 1;
  const below = new Float64Array(last + 1);
  for (let k = 0; k < last; k++) below[k + 1] = below[k] + (heights[k] + heights[k + 1]) / 2;
  return {
    transform(column, weights) {
      const upper = new Float64Array(column.length);
      for (let i = 0; i < column.length; i++) {
        const place = Math.min(Math.max((column[i] - start) / step || 0, 0), last);
        const k = Math.min(Math.floor(place), last - 1);
        const s = place - k;
        const height = heights[k] + ((heights[k + 1] - heights[k]) * s) / 2;
        upper[i] = (below[k] + s * height) / below[last];
      }
      return copulaData(weights, upper);
    },
    quantile(p) {
      const k = Math.min(Math.max(lowerBound(below, p * below[last]), 1), last) - 1;
      const rest = p * below[last] - below[k];
      const square = heights[k] ** 2 + 2 * (heights[k + 1] - heights[k]) * rest;
      return start + step * (k + ((2 * rest) / (heights[k] + Math.sqrt(Math.max(square, 0))) || 0));
    },
  };
}

/** Spreads each level's rows evenly over a unit, and reads their density at the units' middles. */
function smoothedLevels({ values, counts }: Tally, smoothing: number): Tally {
  const [places, shares]: number[][] = [[], []];
  counts.forEach((count, level) => {
    const pieces = Math.ceil(count);
    for (let k = 1; k <= pieces; k++) {
      places.push(level - 0.5 + k / (pieces + 1));
      shares.push(count / pieces);
    }
  });
  const jittered = { values: Float64Array.from(places), counts: Float64Array.from(shares) };
  const bandwidth = Math.max(smoothing * plugInBandwidth(jittered), LEAST_LEVEL_BANDWIDTH);
  const { start, step, heights } = localDensity(jittered, bandwidth);
  const densities = counts.map((_, level) => {
    const place = (level - start) / step;
    const k = Math.floor(place);
    return heights[k] + (place - k) * (heights[k + 1] - heights[k]);
  });
  const scale = shares.reduce((a, b) => a + b) / densities.reduce((a, b) => a + b);
  return { values, counts: densities.map((density) => density * scale) };
}

/**
 * The margin of a column in which each row counts `weights` times; one observed row at least must
 * count. The empirical one gives rank / (n + 1), and only observed values as quantiles.
 */
export function copulaMargin(
  column: Float64Array,
  weights: Float64Array,
  { discrete, smoothing }: MarginSettings,
): CopulaMargin {
  const tally = tallyOf(column, weights);
  if (smoothing === 0 || tally.values.length < 2) return stepMargin(tally, discrete);
  if (discrete) return stepMargin(smoothedLevels(tally, smoothing), true);
  return gridMargin(localDensity(tally, smoothing * plugInBandwidth(tally)));
}
