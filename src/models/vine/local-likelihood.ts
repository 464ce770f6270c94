// Density estimation by local log-quadratic likelihood with a Gaussian kernel, which has a closed
// form (Hjort and Jones 1996), and the plug-in bandwidth that the kde1d package defines for it.
import { dnorm } from "../../numerics/normal.js";
import { dot, sum } from "../../numerics/vectors.js";

/** Distinct values in increasing order, and how often each occurs. */
export interface Tally {
  readonly values: Float64Array;
  readonly counts: Float64Array;
}

/** Numbers at the points `start`, `start + step`, and so on. */
export interface Grid {
  readonly start: number;
  readonly step: number;
  readonly heights: Float64Array;
}

/** Grid points to a bandwidth, and in all. */
const FINENESS = 10;
const MOST_POINTS = 4096;
/** The estimate ends this many bandwidths beyond the data. */
const REACH = 4;

/** Each value's share, split between the two nearest grid points. */
function binned({ values, counts }: Tally, margin: number, wanted: number): Grid {
  const start = values[0] - margin;
  const width = values[values.length - 1] + margin - start;
  const step = Math.max(wanted, width / MOST_POINTS);
  const heights = new Float64Array(Math.floor(width / step) + 2);
  const total = sum(counts);
  for (let i = 0; i < values.length; i++) {
    const place = (values[i] - start) / step;
    const k = Math.min(Math.floor(place), heights.length - 2);
    heights[k] += (counts[i] / total) * (k + 1 - place);
    heights[k + 1] += (counts[i] / total) * (place - k);
  }
  return { start, step, heights };
}

/** The derivative of the normal density of this order, by the recursion of Hermite's polynomials. */
function kernelDerivative(x: number, order: number): number {
  let before = 0;
  let now = dnorm(x);
  for (let k = 0; k < order; k++) {
    const next = -x * now - k * before;
    before = now;
    now = next;
  }
  return now;
}

/** A derivative of the kernel estimate at the grid points, with the bandwidth as the unit of length. */
function smoothed({ step, heights }: Grid, bandwidth: number, order: number): Float64Array {
  const reach = Math.min(Math.ceil(((5 + order / 4) * bandwidth) / step), heights.length);
  const kernel = new Float64Array(2 * reach + 1);
  for (let k = 0; k <= reach; k++) {
    kernel[reach + k] = kernelDerivative((k * step) / bandwidth, order);
    kernel[reach - k] = order % 2 === 0 ? kernel[reach + k] : -kernel[reach + k];
  }
  const result = new Float64Array(heights.length);
  for (let j = 0; j < heights.length; j++) {
    const share = heights[j];
    if (share === 0) continue;
    const last = Math.min(j + reach, heights.length - 1);
    for (let i = Math.max(j - reach, 0); i <= last; i++) result[i] += share * kernel[reach + i - j];
  }
  return result;
}

/** The smaller of the standard deviation and the quartiles' equivalent, unless that is zero. */
function scaleOf({ values, counts }: Tally): number {
  const total = sum(counts);
  const centre = dot(values, counts) / total;
  const at = (rank: number): number => {
    let k = 0;
    for (let passed = counts[0]; passed <= rank && k + 1 < counts.length; ) passed += counts[++k];
    return values[k];
  };
  const quantile = (p: number): number => {
    const rank = (total - 1) * p;
    return at(Math.floor(rank)) + (rank % 1) * (at(Math.ceil(rank)) - at(Math.floor(rank)));
  };
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += counts[i] * (values[i] - centre) ** 2;
  const sd = Math.sqrt(squares / (total - 1));
  return Math.min((quantile(0.75) - quantile(0.25)) / 1.349 || sd, sd);
}

/** ∫ f⁽¹²⁾ f for the standard normal density: 12! / (2¹³ 6! √π). */
const NORMAL_TWELFTH = 665_280 / (8192 * Math.sqrt(Math.PI));
/** The estimate's integrated variance, times the sample size and the bandwidth. */
const ROUGHNESS = 27 / (32 * Math.sqrt(Math.PI));

/**
 * Minimises the asymptotic integrated squared error, whose bias term is
 * h⁴ (f⁗ − 3 f″² / f + 2 f′⁴ / f³) / 8. Those derivatives are estimated at a pilot bandwidth found
 * in two stages from the normal density. The tally needs two distinct values.
 */
export function plugInBandwidth(tally: Tally): number {
  const [n, scale] = [sum(tally.counts), scaleOf(tally)];
  const grid = binned(tally, 0, scale / FINENESS);
  const first = scale * ((-2 * kernelDerivative(0, 10)) / (NORMAL_TWELFTH * n)) ** (1 / 13);
  const tenth = dot(grid.heights, smoothed(grid, first, 10));
  const pilot = first * ((-2 * kernelDerivative(0, 8)) / (tenth * n)) ** (1 / 11);
  const [f, f1, f2, f4] = [0, 1, 2, 4].map((order) => smoothed(grid, pilot || first, order));
  let bias = 0;
  for (let i = 0; i < f.length; i++) {
    if (grid.heights[i] === 0) continue;
    const slope = (f1[i] * f1[i]) / f[i];
    const term = (f4[i] + (2 * slope * slope - 3 * f2[i] * f2[i]) / f[i]) / 8;
    bias += (grid.heights[i] * term * term) / f[i];
  }
  const bandwidth = pilot * (ROUGHNESS / (8 * n * bias)) ** (1 / 9);
  // Exactly normal data have no bias to balance, and get a wide multiple of the usual rule.
  return Number.isFinite(bandwidth) ? bandwidth : 4.24 * scale * n ** (-1 / 9);
}

/**
 * The density on a grid, up to a factor near 1 / bandwidth. At each point it is the kernel estimate
 * tilted by the normal density that has the local mean and variance of the data.
 */
export function localDensity(tally: Tally, bandwidth: number): Grid {
  const grid = binned(tally, REACH * bandwidth, bandwidth / FINENESS);
  const [f, f1, f2] = [0, 1, 2].map((order) => smoothed(grid, bandwidth, order));
  // An isolated value has no local variance, and would be a spike too narrow for the grid.
  const least = (grid.step / bandwidth) ** 2 / 2;
  for (let i = 0; i < f.length; i++) {
    if (f[i] === 0) continue;
    const shift = f1[i] / f[i];
    const spread = Math.max(1 + f2[i] / f[i] - shift * shift, least);
    f[i] *= Math.exp((-shift * shift) / (2 * spread)) / Math.sqrt(spread);
  }
  return { start: grid.start, step: grid.step, heights: f };
}
