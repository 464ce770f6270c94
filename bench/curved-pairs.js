// The S-shaped design of Berg and Yu (2022).
import { RandomStream } from "../build/numerics/random.js";

function curve(x) {
  if (x < 2) return 2 * Math.exp(-2) - Math.exp(-2 * (x - 1));
  return x < 4 ? Math.exp(2 * (x - 3)) : 2 * Math.exp(2) - Math.exp(-2 * (x - 5));
}

export function curvedPairs(rows) {
  const random = RandomStream.from("curved pairs");
  const x = random.uniforms(rows).map((u) => 6 * u);
  return {
    x,
    y: x.map((value) => curve(value) + 1.25 * (1 + value) * (0.8 - random.uniform() ** 0.25)),
  };
}

/** Deletes x or y from some rows, with odds that depend on both. */
export function deleted({ x, y }) {
  const random = RandomStream.from("deleted pairs");
  const kept = { x: x.slice(), y: y.slice() };
  for (let i = 0; i < x.length; i++) {
    const oddsY = Math.exp(-1 + x[i] / 30 + 0.12 * y[i]);
    const u = random.uniform() * (1 + oddsY + Math.exp(-0.8 + 0.1 * x[i] + y[i] / 30));
    if (u < oddsY) kept.y[i] = Number.NaN;
    else if (u > 1 + oddsY) kept.x[i] = Number.NaN;
  }
  return kept;
}
