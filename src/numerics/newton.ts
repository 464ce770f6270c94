import { solve } from "./matrices.js";
import { dot } from "./vectors.js";

export interface Equations {
  /** The left-hand sides at a point; NaN where the point is not allowed. */
  values(point: Float64Array): Float64Array;
  /** A row per equation. Central differences are used when it is absent. */
  jacobian?(point: Float64Array): Float64Array;
}

const MOST_STEPS = 100;
const MOST_HALVINGS = 40;
/** Newton converges quadratically, so the error after a step this short is far smaller still. */
const SHORT_STEP = 1e-9;
/** Near the cube root of machine precision, which balances truncation against rounding. */
const DIFFERENCE_STEP = 6e-6;

/**
 * The Jacobian by central differences. Each step is relative to its parameter; one near zero,
 * where that step would drown in rounding error, is widened until the function responds.
 */
export function numericalJacobian(
  values: (point: Float64Array) => Float64Array,
  point: Float64Array,
): Float64Array {
  const size = point.length;
  const slopes = Array.from(point, (entry, j) => {
    let step = DIFFERENCE_STEP * (Math.abs(entry) || 1e-3);
    for (;;) {
      const above = values(point.with(j, entry + step));
      const below = values(point.with(j, entry - step));
      const change = above.map((value, i) => value - below[i]);
      const next = values(point.with(j, entry + step / 2));
      const previous = values(point.with(j, entry - step / 2));
      const noise = change.map((value, i) => value - 2 * (next[i] - previous[i]));
      const clear = dot(noise, noise) < 1e-14 * dot(change, change);
      if (clear || step >= DIFFERENCE_STEP) return change.map((value) => value / (2 * step));
      step = Math.min(100 * step, DIFFERENCE_STEP);
    }
  });
  const jacobian = new Float64Array(slopes[0].length * size);
  slopes.forEach((slope, j) => {
    for (let i = 0; i < slope.length; i++) jacobian[i * size + j] = slope[i];
  });
  return jacobian;
}

/**
 * Solves as many equations as unknowns by Newton's method. A step is halved until the next
 * correction shrinks (Deuflhard's test, which ignores the equations' scales). Undefined when it
 * does not converge.
 */
export function solveEquations(
  equations: Equations,
  start: Float64Array,
): Float64Array | undefined {
  const size = start.length;
  let point = start;
  let values = equations.values(point);
  for (let step = 0; step < MOST_STEPS; step++) {
    const jacobian = equations.jacobian?.(point) ?? numericalJacobian(equations.values, point);
    const move = solve(jacobian, values, size);
    if (!move?.every(Number.isFinite)) return undefined;
    const from = point;
    if (move.every((entry, j) => Math.abs(entry) <= SHORT_STEP * (Math.abs(from[j]) + 1e-3))) {
      return from.map((entry, j) => entry - move[j]);
    }
    for (let halvings = 0; ; halvings++) {
      if (halvings > MOST_HALVINGS) return undefined;
      point = from.map((entry, j) => entry - move[j] / 2 ** halvings);
      values = equations.values(point);
      const next = solve(jacobian, values, size);
      if (next && dot(next, next) < dot(move, move)) break;
    }
  }
  return undefined;
}
