import { FitError } from "./errors.js";

const HALF_LOG_TWO_PI = 0.9189385332046728;
/** From here up, seven terms of Stirling's series are exact to double precision. */
const STIRLING_FROM = 12;
/** Continued fractions need about the square root of their largest argument in terms. */
const MOST_TERMS = 1_000_000;
const TINY = 1e-300;

/** The logistic function. */
export function expit(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

/** The log odds. */
export function logit(p: number): number {
  return Math.log(p / (1 - p));
}

/** log(1 + exp(x)) without overflow. */
export function log1pExp(x: number): number {
  return x > 0 ? x + Math.log1p(Math.exp(-x)) : Math.log1p(Math.exp(x));
}

/** What Stirling's formula leaves out of log Γ(x), for x ≥ STIRLING_FROM. */
function stirlingRemainder(x: number): number {
  const s = 1 / (x * x);
  const late = 1 / 1188 - s * (691 / 360360 - s / 156);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s * late)))) / x;
}

/** log Γ(x) for x > 0. */
export function logGamma(x: number): number {
  if (!(x > 0)) return Number.NaN;
  if (x === Infinity) return x;
  let product = 1;
  let y = x;
  while (y < STIRLING_FROM) product *= y++;
  return (y - 0.5) * Math.log(y) - y + HALF_LOG_TWO_PI + stirlingRemainder(y) - Math.log(product);
}

/** log B(a, b), arranged so that a large argument cancels analytically. */
export function logBeta(a: number, b: number): number {
  const small = Math.min(a, b);
  const large = Math.max(a, b);
  if (large < STIRLING_FROM) return logGamma(a) + logGamma(b) - logGamma(a + b);
  const remainder = stirlingRemainder(large) - stirlingRemainder(a + b);
  const logRatio = small - small * Math.log(a + b) - (large - 0.5) * Math.log1p(small / large);
  return logGamma(small) + logRatio + remainder;
}

/** 1 / (b0 + a1 / (b1 + a2 / (b2 + …))) by Lentz's method. */
function continuedFraction(b0: number, a: (k: number) => number, b: (k: number) => number): number {
  let value = b0 || TINY;
  let c = value;
  let d = 0;
  for (let k = 1; k < MOST_TERMS; k++) {
    const top = a(k);
    const bottom = b(k);
    d = 1 / (bottom + top * d || TINY);
    c = bottom + top / c || TINY;
    value *= c * d;
    if (!(Math.abs(c * d - 1) > Number.EPSILON)) return 1 / value;
  }
  throw new FitError("A tail probability did not converge: its parameters are too large.");
}

/** Both tails of a distribution; the smaller is computed directly, so it keeps its digits. */
export interface Tails {
  readonly lower: number;
  readonly upper: number;
}

/** log(x^shape exp(−x) / Γ(shape)); for a large shape, its huge terms cancel analytically. */
function logGammaKernel(x: number, shape: number): number {
  if (shape < STIRLING_FROM) return shape * Math.log(x) - x - logGamma(shape);
  const gap = (x - shape) / shape;
  const logRatio = gap > -0.5 ? Math.log1p(gap) : Math.log(x / shape);
  return (
    shape * (logRatio - gap) + 0.5 * Math.log(shape) - HALF_LOG_TWO_PI - stirlingRemainder(shape)
  );
}

const UNDEFINED_TAILS: Tails = { lower: Number.NaN, upper: Number.NaN };

/** The regularised incomplete gamma functions P(shape, x) and Q(shape, x). */
export function gammaTails(x: number, shape: number): Tails {
  if (Number.isNaN(x) || !(shape > 0)) return UNDEFINED_TAILS;
  if (x === Infinity) return { lower: 1, upper: 0 };
  if (x <= 0 || shape === Infinity) return { lower: 0, upper: 1 };
  const front = Math.exp(logGammaKernel(x, shape));
  if (x < shape + 1) {
    let term = 1 / shape;
    let sum = term;
    for (let k = 1; term > sum * Number.EPSILON; k++) {
      term *= x / (shape + k);
      sum += term;
    }
    return { lower: front * sum, upper: 1 - front * sum };
  }
  const fraction = continuedFraction(
    x + 1 - shape,
    (k) => k * (shape - k),
    (k) => x + 1 - shape + 2 * k,
  );
  return { lower: 1 - front * fraction, upper: front * fraction };
}

/** The regularised incomplete beta function; pass `rest` = 1 − x when it is known more exactly. */
export function betaTails(x: number, a: number, b: number, rest: number = 1 - x): Tails {
  if (Number.isNaN(x) || !(a > 0 && b > 0)) return UNDEFINED_TAILS;
  if (x <= 0) return { lower: 0, upper: 1 };
  if (rest <= 0) return { lower: 1, upper: 0 };
  if (x * (b + 1) <= rest * (a + 1)) {
    const lower = smallerBetaTail(x, rest, a, b);
    return { lower, upper: 1 - lower };
  }
  const upper = smallerBetaTail(rest, x, b, a);
  return { lower: 1 - upper, upper };
}

function smallerBetaTail(x: number, rest: number, a: number, b: number): number {
  const logX = x < 0.5 ? Math.log(x) : Math.log1p(-rest);
  const logRest = x < 0.5 ? Math.log1p(-x) : Math.log(rest);
  const numerator = (k: number): number => {
    const m = k >> 1;
    const top = k % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    return (top * x) / ((a + k - 1) * (a + k));
  };
  const front = Math.exp(a * logX + b * logRest - logBeta(a, b)) / a;
  return front * continuedFraction(1, numerator, () => 1);
}
