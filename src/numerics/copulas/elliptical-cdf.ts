import { EDGE, type Uniforms } from "./uniforms.js";

// The positive half of the eight-point Gauss-Legendre rule.
const NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const WEIGHTS = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763];
/** Each panel is this many times nearer to perfect correlation than the one before. */
const SHRINK = 3;
const PANELS = 22;
/** The panels that are left hold less than this, and are ignored. */
const NEGLIGIBLE = 1e-11;

/** For each node, at an angle t from perfect correlation: 1 / sin² t, 2 / (1 + cos t), its weight. */
function ruleUpTo(angle: number): Float64Array {
  const rule = new Float64Array(24 * PANELS);
  for (let k = 0; k < 8 * PANELS; k++) {
    const top = angle / SHRINK ** (k >> 3);
    const half = (top - top / SHRINK) / 2;
    const j = k & 7;
    const t = top - half + half * (j < 4 ? NODES[3 - j] : -NODES[j - 4]);
    rule[3 * k] = 1 / Math.sin(t) ** 2;
    rule[3 * k + 1] = 2 / (1 + Math.cos(t));
    rule[3 * k + 2] = (half * WEIGHTS[j < 4 ? 3 - j : j - 4]) / (2 * Math.PI);
  }
  return rule;
}

function kernel(square: number, df: number): number {
  if (df === Infinity) return Math.exp(-square / 2);
  let base = 1 / Math.sqrt(1 + square / df);
  if (!Number.isInteger(df)) return base ** df;
  let power = 1;
  for (let bits = df; bits > 0; bits >>= 1, base *= base) if (bits & 1) power *= base;
  return power;
}

let latest: { rho: number; rule: Float64Array } | undefined;

/**
 * Writes the Gaussian or t copula and its derivative by ρ for the rows from `from` on. That
 * derivative has a closed form, which is integrated from perfect correlation, where the copula is
 * min(u, v) (Genz 2004). The integrand turns sharply at an angle near |x − y|, hence the panels.
 */
export function ellipticalCdf(
  rho: number,
  df: number,
  [a, b]: readonly [Uniforms, Uniforms],
  from: number,
  cdf: Float64Array,
  slope: Float64Array,
): void {
  const [size, sign] = [Math.abs(rho), rho < 0 ? -1 : 1];
  if (latest?.rho !== size) latest = { rho: size, rule: ruleUpTo(Math.acos(size)) };
  const { rule } = latest;
  const [xs, ys] = [a.scores(df), b.scores(df)];
  const rest = 1 - rho * rho;
  for (let i = 0; i < cdf.length; i++) {
    const u = a.values[from + i];
    const v = b.values[from + i];
    cdf[i] = u * v;
    slope[i] = 0;
    // On an edge every copula is the same, which spares three corners in four of binary data.
    if (Math.min(u, v, 1 - u, 1 - v) < 2 * EDGE) continue;
    const x = xs[from + i];
    const y = sign * ys[from + i];
    const gap = (x - y) * (x - y);
    let integral = 0;
    for (let k = 0; k < rule.length; k += 3) {
      const part = rule[k + 2] * kernel(gap * rule[k] + x * y * rule[k + 1], df);
      integral += part;
      if (k % 24 === 21 && part < NEGLIGIBLE / 16 && gap * rule[k] > Math.abs(x * y)) break;
    }
    cdf[i] = rho < 0 ? Math.max(u + v - 1, 0) + integral : Math.min(u, v) - integral;
    slope[i] = kernel(gap / rest + (2 * x * y) / (1 + size), df) / (2 * Math.PI * Math.sqrt(rest));
  }
}
