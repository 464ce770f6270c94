// Near-exact relations among columns. Where related columns are missing together, drawing each
// given the others would only hand their starting values back and forth.
import { choleskyInverse, choleskySolve } from "../../numerics/matrices.js";
import { dot } from "../../numerics/vectors.js";
import { association, measureOf, thinned } from "./association.js";
import { centred, factorise } from "./design.js";
import { gramOf } from "./terms.js";
import type { Variable } from "./variable.js";

/** At this correlation, columns that are missing together forget 10% of their start per iteration. */
const TWIN_CORRELATION = 0.95;
const GLANCE_ROWS = 300;
const GLANCE_CORRELATION = 0.6;
/** With fewer spare rows, chance alone gives a close relation too often. */
const LEAST_ROWS = 8;
/** A column is a combination of others when they leave this share of its variance. */
const UNEXPLAINED = 0.02;
/** A column belongs to a combination if leaving it out adds this share, or doubles the error. */
const NEGLIGIBLE = 1e-6;
/** The search takes time in the cube of the number of columns. */
const MOST_COLUMNS = 500;

/** Whether one column is nearly a copy of the other. */
export function areTwins(a: Variable, b: Variable): boolean {
  const rows = a.observed.length < b.observed.length ? a.observed : b.observed;
  const among = (most?: number): number =>
    association(measureOf(a), measureOf(b), thinned(rows, most));
  if (rows.length < LEAST_ROWS) return false;
  // A glance rules most pairs out. It gives 0 where it cannot tell, as when a level is rare.
  const glance = among(GLANCE_ROWS);
  return (glance === 0 || glance > GLANCE_CORRELATION) && among() > TWIN_CORRELATION;
}

/**
 * Sets of three or more variables in which one is nearly a linear combination of the others, such
 * as items and their total, as far as the complete rows show. Indices are in increasing order.
 */
export function linearRelations(
  variables: readonly Variable[],
  candidates: readonly Variable[],
): number[][] {
  const size = candidates.length;
  if (size < 3 || size > MOST_COLUMNS) return [];
  let complete = candidates[0].observed;
  for (const { values, missing } of candidates) {
    if (missing.length > 0) complete = complete.filter((row) => !Number.isNaN(values[row]));
  }
  if (complete.length < size + LEAST_ROWS) return [];
  const terms = candidates.map(({ value }) => value);
  const frame = variables.map(({ values }) => values);
  const moments = centred(terms, gramOf(frame, terms, thinned(complete)));
  const { kept, lower } = factorise(moments, size, size, UNEXPLAINED);
  if (kept.length === size) return [];
  const inverse = choleskyInverse(lower, kept.length);
  return candidates.flatMap(({ index }, j) => {
    if (kept.includes(j)) return [];
    const whole = moments.scatter[j * (size + 1)];
    const products = Float64Array.from(kept, (k) => moments.scatter[j * size + k]);
    const slopes = choleskySolve(lower, products);
    const least = Math.max(whole - dot(slopes, products), NEGLIGIBLE * whole);
    const parts = kept.filter((_, k) => slopes[k] ** 2 / inverse[k * (kept.length + 1)] > least);
    return parts.length < 2
      ? []
      : [[index, ...parts.map((k) => candidates[k].index)].sort((a, b) => a - b)];
  });
}
