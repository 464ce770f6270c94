// Distribution functions under R's names and parameter order. `upper` asks for P(X > x).
import { pnorm, qnorm } from "./normal.js";
import { findPositiveRoot } from "./roots.js";
import { betaTails, gammaTails, logBeta, type Tails } from "./special.js";

/** Beyond this many degrees of freedom, series in 1/df beat the continued fraction. */
const LARGE_DF = 1e7;

/** Beyond this the t tail is a pure power, and squaring would soon overflow. */
const POWER_TAIL = 1e100;

function pick(tails: Tails, upper: boolean): number {
  return upper ? tails.upper : tails.lower;
}

export function pgamma(x: number, shape: number, upper: boolean = false): number {
  return pick(gammaTails(x, shape), upper);
}

export function pbeta(x: number, a: number, b: number, upper: boolean = false): number {
  return pick(betaTails(x, a, b), upper);
}

export function pchisq(x: number, df: number, upper: boolean = false): number {
  return pgamma(x / 2, df / 2, upper);
}

/** The F distribution; either number of degrees of freedom may be infinite. */
export function pf(x: number, df1: number, df2: number, upper: boolean = false): number {
  if (Number.isNaN(x) || !(df1 > 0 && df2 > 0)) return Number.NaN;
  if (x <= 0 || x === Infinity) return +(x > 0 !== upper);
  if (df1 === Infinity) {
    return df2 === Infinity
      ? (1 + Math.sign(upper ? 1 - x : x - 1)) / 2
      : pchisq(df2 / x, df2, !upper);
  }
  if (df2 > 1e4 * LARGE_DF || x * df1 === Infinity) return pchisq(x * df1, df1, upper);
  const total = df1 * x + df2;
  return pick(betaTails((df1 * x) / total, df1 / 2, df2 / 2, df2 / total), upper);
}

/** Student's t; `df` may be fractional or infinite. */
export function pt(t: number, df: number, upper: boolean = false): number {
  const x = upper ? -t : t;
  if (!(df > 0)) return Number.NaN;
  if (!Number.isFinite(x) || df === Infinity) return pnorm(x);
  if (Math.abs(x) > POWER_TAIL) {
    const logPower = df * (0.5 * Math.log(df) - Math.log(Math.abs(x)));
    const far = Math.exp(logPower - logBeta(df / 2, 0.5)) / df;
    return x < 0 ? far : 1 - far;
  }
  if (df > LARGE_DF) return pnorm((x * (1 - 0.25 / df)) / Math.sqrt(1 + (x * x) / (2 * df)));
  const tail = pf(x * x, 1, df, true) / 2;
  return x < 0 ? tail : 1 - tail;
}

export function qgamma(p: number, shape: number): number {
  if (!(shape > 0)) return Number.NaN;
  if (!(p > 0 && p < 1)) return p === 0 ? 0 : p === 1 ? Infinity : Number.NaN;
  const gap = (x: number): number =>
    p < 0.5 ? pgamma(x, shape) - p : 1 - p - pgamma(x, shape, true);
  return findPositiveRoot(gap, shape);
}

export function qchisq(p: number, df: number): number {
  return 2 * qgamma(p, df / 2);
}

/** Fisher's (1925) expansion of the t quantile about the normal quantile z, to 1/df⁴. */
function expandedT(z: number, df: number): number {
  const s = z * z;
  const first = (s + 1) / 4;
  const second = ((5 * s + 16) * s + 3) / 96;
  const third = (((3 * s + 19) * s + 17) * s - 15) / 384;
  const fourth = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
  return z * (1 + (first + (second + (third + fourth / df) / df) / df) / df);
}

/** The t quantile. Every interval needs one, so the usual case takes one to three steps. */
export function qt(p: number, df: number): number {
  if (!(df > 0)) return Number.NaN;
  if (p > 0.5) return -qt(1 - p, df);
  const z = qnorm(p);
  if (z === 0 || !Number.isFinite(z)) return z;
  let t = expandedT(z, df);
  if (df > 60 * (z * z + 1)) return t;
  const excess = (x: number): number => Math.log(pt(x, df) / p);
  let before = t * 1.0001;
  let excessBefore = excess(before);
  for (let step = 0; step < 8 && t < 0; step++) {
    const now = excess(t);
    if (Math.abs(now) < 1e-13) return t;
    [before, excessBefore, t] = [t, now, t - (now * (t - before)) / (now - excessBefore)];
  }
  return -findPositiveRoot((x) => p - pt(-x, df), -z);
}
