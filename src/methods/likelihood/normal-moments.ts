// Proper imputation of a bivariate normal, on sufficient statistics alone: the sums that a set of
// imputed rows would give are drawn from their exact distribution, so no cost grows with the rows.
import type { RandomStream } from "../../numerics/random.js";
import { drawChisq } from "../../numerics/samplers.js";

/** Means, and sums of squares and products about them, of a leading column x and another, y. */
export interface Moments {
  readonly n: number;
  readonly x: number;
  readonly y: number;
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

export const NO_ROWS: Moments = { n: 0, x: 0, y: 0, xx: 0, xy: 0, yy: 0 };

export function merged(a: Moments, b: Moments): Moments {
  if (b.n === 0) return a;
  const n = a.n + b.n;
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const between = (a.n * b.n) / n;
  return {
    n,
    x: a.x + (dx * b.n) / n,
    y: a.y + (dy * b.n) / n,
    xx: a.xx + b.xx + between * dx * dx,
    xy: a.xy + b.xy + between * dx * dy,
    yy: a.yy + b.yy + between * dy * dy,
  };
}

export function swapped({ n, x, y, xx, xy, yy }: Moments): Moments {
  return { n, x: y, y: x, xx: yy, xy, yy: xx };
}

/** Completes rows that have only x, from the normal with the moments of one row, `model`. */
function imputed({ n, x, xx }: Moments, model: Moments, random: RandomStream): Moments {
  if (n === 0) return NO_ROWS;
  const slope = model.xy / model.xx;
  const variance = model.yy - slope * model.xy;
  const sd = Math.sqrt(variance);
  const y = model.y + slope * (x - model.x) + (sd * random.normal()) / Math.sqrt(n);
  // The imputed values split into their mean, a component along x, and the rest.
  const along = xx > 0 ? slope * Math.sqrt(xx) + sd * random.normal() : 0;
  const df = n - (xx > 0 ? 2 : 1);
  const rest = df > 0 ? variance * drawChisq(random, df) : 0;
  return { n, x, y, xx, xy: along * Math.sqrt(xx), yy: along * along + rest };
}

/** A draw from the posterior under Jeffreys' prior, given complete rows and rows with only x. */
function posterior(complete: Moments, onlyX: Moments, random: RandomStream): Moments {
  const all = merged(complete, onlyX);
  const xx = all.xx / drawChisq(random, all.n - 2);
  const x = all.x + Math.sqrt(xx / all.n) * random.normal();
  const fitted = complete.xy / complete.xx;
  const variance = (complete.yy - fitted * complete.xy) / drawChisq(random, complete.n - 1);
  const slope = fitted + Math.sqrt(variance / complete.xx) * random.normal();
  const level = complete.y + Math.sqrt(variance / complete.n) * random.normal();
  const y = level + slope * (x - complete.x);
  return { n: 1, x, y, xx, xy: slope * xx, yy: variance + slope * slope * xx };
}

/**
 * The moments of `m` completed datasets. If only one column has holes they are independent;
 * otherwise `iterations` steps of monotone data augmentation (Schafer 1997) separate them.
 */
export function completedMoments(
  [complete, onlyX, onlyY]: readonly Moments[],
  { m, iterations }: { readonly m: number; readonly iterations: number },
  random: RandomStream,
): Moments[] {
  if (onlyY.n > onlyX.n) {
    const mirror = [complete, onlyY, onlyX].map(swapped);
    return completedMoments(mirror, { m, iterations }, random).map(swapped);
  }
  let monotone = complete;
  return Array.from({ length: m }, () => {
    for (let step = 0; onlyY.n > 0 && step < iterations; step++) {
      const model = swapped(posterior(monotone, onlyX, random));
      monotone = merged(complete, swapped(imputed(swapped(onlyY), model, random)));
    }
    return merged(monotone, imputed(onlyX, posterior(monotone, onlyX, random), random));
  });
}
