// The standard normal distribution restricted to an interval. For N(mean, sd²), standardise the
// limits and scale the answer back.
import { dnorm, inverseMills, logPnorm, pnorm } from "./normal.js";
import {
  FEWEST_STRIPS,
  STRIP_CORES,
  STRIP_COUNT,
  STRIP_EDGES,
  STRIP_SLOPES,
  stripAtOrAfter,
  stripAtOrBefore,
  TAIL_EDGE,
  TAIL_SHARE,
} from "./normal-strips.js";
import type { RandomStream } from "./random.js";

/** For a positive `low`: rejection from the Rayleigh distribution (Marsaglia 1964). */
function drawFromTail(random: RandomStream, low: number, high: number): number {
  const reach = Math.expm1(-0.5 * (high - low) * (high + low));
  for (;;) {
    const excess = -2 * Math.log1p(random.uniform() * reach);
    // The root of low² + excess, written so that it neither overflows nor cancels.
    const x = low + excess / (low + Math.sqrt(low * low + excess));
    if (random.uniform() * x <= low) return Math.min(x, high);
  }
}

/** An interval that is short or far out. */
function drawFromSliver(random: RandomStream, low: number, high: number): number {
  if (!(low < high)) return low === high ? low : Number.NaN;
  if (low > 1) return drawFromTail(random, low, high);
  if (high < -1) return -drawFromTail(random, -high, -low);
  const peak = Math.max(low, Math.min(high, 0));
  for (;;) {
    const x = low + random.uniform() * (high - low);
    if (random.uniform() <= Math.exp(0.5 * (peak - x) * (peak + x))) return x;
  }
}

/** A point at a height above the strip's core, or NaN if it is above the curve too. */
function drawAboveCore(random: RandomStream, strip: number, height: number): number {
  if (strip === 0 || strip === STRIP_COUNT - 1) {
    if (height > TAIL_SHARE) return Number.NaN;
    return (strip === 0 ? -1 : 1) * drawFromTail(random, TAIL_EDGE, Infinity);
  }
  const left = STRIP_EDGES[strip];
  const right = STRIP_EDGES[strip + 1];
  const inner = left < 0 ? right : left;
  const x = left + random.uniform() * (right - left);
  return height <= Math.exp(0.5 * (inner - x) * (inner + x)) ? x : Number.NaN;
}

/**
 * The same draw as `drawTruncatedNormal`, for loops that make their uniform numbers in bulk:
 * `uniform` in [0, 1) is the first one, and `random` is used only when that does not settle it.
 */
export function truncatedNormalFrom(
  uniform: number,
  random: RandomStream,
  low: number,
  high: number,
): number {
  const first = stripAtOrBefore(low);
  const count = stripAtOrAfter(high) - first + 1;
  if (count < FEWEST_STRIPS || !(low < high)) return drawFromSliver(random, low, high);
  for (let position = uniform * count; ; position = random.uniform() * count) {
    const strip = first + (position | 0);
    const height = position - (position | 0);
    const x =
      height < STRIP_CORES[strip]
        ? STRIP_EDGES[strip] + height * STRIP_SLOPES[strip]
        : drawAboveCore(random, strip, height);
    if (x >= low && x <= high) return x;
  }
}

/**
 * An exact standard normal draw between two limits, either of which may be infinite (Chopin 2011).
 * Nearly always it costs one uniform number and no special function, so without limits it is also
 * faster than `random.normal()`. Equal limits give that value, and disordered ones NaN.
 *
 * @example
 * mean + sd * drawTruncatedNormal(random, (0 - mean) / sd, Infinity); // a positive draw
 */
export function drawTruncatedNormal(random: RandomStream, low: number, high: number): number {
  return truncatedNormalFrom(random.uniform(), random, low, high);
}

export interface TruncatedMoments {
  readonly mean: number;
  readonly variance: number;
  /** log P(low < Z < high), finite where the probability itself underflows. */
  readonly logProbability: number;
}

// The positive half of the eight-point Gauss-Legendre rule.
const NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const WEIGHTS = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763];

/** By quadrature about the midpoint, where the closed forms would cancel. */
function shortMoments(low: number, high: number): TruncatedMoments {
  const middle = (low + high) / 2;
  const half = (high - low) / 2;
  let mass = 0;
  let first = 0;
  let second = 0;
  for (let k = 0; k < NODES.length; k++) {
    const t = half * NODES[k];
    const weight = WEIGHTS[k] * Math.exp(-0.5 * t * t);
    const even = 2 * weight * Math.cosh(middle * t);
    mass += even;
    first -= 2 * weight * Math.sinh(middle * t) * t;
    second += even * t * t;
  }
  return {
    mean: middle + first / mass,
    variance: second / mass - (first / mass) ** 2,
    logProbability: Math.log(half * mass * dnorm(0)) - 0.5 * middle * middle,
  };
}

/** From here on, this many terms of Laplace's continued fraction reach rounding error. */
const FAR = 5;
const FRACTION_TERMS = 40;

/** E(Z − x) and E(Z − x)² given Z > x, for x beyond `FAR`. */
function excessMoments(x: number): [number, number] {
  let rest = 0;
  for (let k = FRACTION_TERMS; k >= 2; k--) rest = k / (x + rest);
  return [1 / (x + rest), rest / (x + rest)];
}

/** Moments about `low`: those of its tail, less those of the tail beyond `high`. */
function farMoments(low: number, high: number): TruncatedMoments {
  let [first, second] = excessMoments(low);
  const width = high - low;
  const fall = Math.exp(-0.5 * width * (high + low));
  const beyond = fall > 0 ? (fall * inverseMills(-low)) / inverseMills(-high) : 0;
  if (beyond > 0) {
    const [outer, outerSecond] = excessMoments(high);
    first = (first - beyond * (outer + width)) / (1 - beyond);
    second = (second - beyond * (outerSecond + width * (2 * outer + width))) / (1 - beyond);
  }
  const logProbability = logPnorm(-low) + Math.log1p(-beyond);
  return { mean: low + first, variance: second - first * first, logProbability };
}

/**
 * The mean, variance and log probability of a standard normal between two limits, accurate for
 * short intervals and far tails too.
 *
 * @example
 * truncatedNormalMoments(0, Infinity).mean; // √(2/π)
 */
export function truncatedNormalMoments(low: number, high: number): TruncatedMoments {
  if (!(low <= high)) return { mean: Number.NaN, variance: Number.NaN, logProbability: Number.NaN };
  if (low + high < 0) {
    const { mean, variance, logProbability } = truncatedNormalMoments(-high, -low);
    return { mean: -mean, variance, logProbability };
  }
  if ((high - low) * Math.max(high, 2) < 1) return shortMoments(low, high);
  if (low > FAR) return farMoments(low, high);
  const mass = pnorm(-low) - pnorm(-high);
  const atLow = dnorm(low) / mass;
  const atHigh = dnorm(high) / mass;
  const mean = atLow - atHigh;
  const spread = (atLow > 0 ? low * atLow : 0) - (atHigh > 0 ? high * atHigh : 0);
  return { mean, variance: 1 + spread - mean * mean, logProbability: Math.log(mass) };
}
