import { FitError } from "./errors.js";

/** Enough halvings to exhaust the range of a double. */
const MOST_STEPS = 2200;

/**
 * The root of a function that changes sign between `low` and `high`, to full precision. It
 * alternates false position with bisection, so it is fast near the root and never stalls.
 */
export function findRoot(f: (x: number) => number, low: number, high: number): number {
  let [a, b, atA, atB] = [low, high, f(low), f(high)];
  if (atA === 0) return a;
  if (atB === 0) return b;
  if (!(Math.sign(atA) * Math.sign(atB) < 0)) {
    throw new FitError(`No root lies between ${low} and ${high}: the sign does not change.`);
  }
  for (let step = 0; step < MOST_STEPS; step++) {
    const middle = a + (b - a) / 2;
    if (middle === a || middle === b) break;
    const secant = a - (atA * (b - a)) / (atB - atA);
    const x = step % 2 === 0 && (secant - a) * (b - secant) > 0 ? secant : middle;
    const atX = f(x);
    if (atX === 0) return x;
    if (Number.isNaN(atX))
      throw new FitError(`No root was found: the function is undefined at ${x}.`);
    if (atX < 0 === atA < 0) [a, atA] = [x, atX];
    else [b, atB] = [x, atX];
  }
  return Math.abs(atA) < Math.abs(atB) ? a : b;
}

/** The root on (0, ∞) of an increasing function, bracketed by scaling a first guess. */
export function findPositiveRoot(f: (x: number) => number, guess: number): number {
  let [low, high] = [guess, guess];
  while (low > 0 && f(low) > 0) [low, high] = [low / 16, low];
  while (high < Infinity && f(high) < 0) [low, high] = [high, high * 16];
  if (low === 0) return 0;
  return high === Infinity || low === high ? high : findRoot(f, low, high);
}
