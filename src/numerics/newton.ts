import { identity, multiply, solve } from "./matrices.js";
import { dot } from "./vectors.js";

export interface Equations {
  /** The left-hand sides at a point; NaN where the point is not allowed. */
  values(point: Float64Array): Float64Array;
  /** A row per equation. Central differences are used when it is absent. */
  jacobian?(point: Float64Array): Float64Array;
  /** Where each equation is a sum, the sum of its terms' sizes. It frees convergence from units. */
  magnitudes?(point: Float64Array): Float64Array;
}

const MOST_STEPS = 100;
const MOST_HALVINGS = 40;
/** Newton converges quadratically, so the error after a step this short is far smaller still. */
const SHORT_STEP = 1e-9;
/** Near the cube root of machine precision, which balances truncation against rounding. */
const DIFFERENCE_STEP = 6e-6;

/** Multiples of that step to try: wider ones escape rounding error, narrower ones curvature. */
const STEP_FACTORS = [1, 1e2, 1e-2, 1e4, 1e-4, 1e6, 1e-6, 1e8, 1e-8, 1e10, 1e12, 1e14, 1e16];
/** A second step checks the first. Their ratio is irrational, so rounding errors cannot agree. */
const CHECKING_SHARE = Math.SQRT1_2;
/** The relative disagreement between the two that ends the search, and the most that is usable. */
const CLEAR = 1e-8;
const USABLE = 1e-3;
/** Shares of a parameter's spread, and of its size, below which a step is the last. */
const SHORT_BY_SPREAD = 1e-7;
const ROUNDING = 1e-14;

function slopesBy(values: Equations["values"], point: Float64Array, j: number): Float64Array {
  const difference = (step: number): Float64Array => {
    const [high, low] = [point[j] + step, point[j] - step];
    const below = values(point.with(j, low));
    return values(point.with(j, high)).map((value, i) => (value - below[i]) / (high - low));
  };
  const usual = DIFFERENCE_STEP * (Math.abs(point[j]) || 1e-3);
  let best: Float64Array | undefined;
  let least = USABLE;
  for (const factor of STEP_FACTORS) {
    const slopes = difference(factor * usual);
    const gap = difference(CHECKING_SHARE * factor * usual).map((slope, i) => slope - slopes[i]);
    const disagreement = Math.sqrt(dot(gap, gap) / dot(slopes, slopes));
    if (disagreement < CLEAR) return slopes;
    if (disagreement < least) [best, least] = [slopes, disagreement];
  }
  return best ?? difference(usual);
}

/**
 * The Jacobian by central differences. Each step starts relative to its parameter, and is widened
 * or narrowed until two steps agree, so the parameter's units and origin do not matter.
 */
export function numericalJacobian(
  values: (point: Float64Array) => Float64Array,
  point: Float64Array,
): Float64Array {
  const size = point.length;
  const slopes = Array.from(point, (_, j) => slopesBy(values, point, j));
  const jacobian = new Float64Array(slopes[0].length * size);
  slopes.forEach((slope, j) => {
    for (let i = 0; i < slope.length; i++) jacobian[i * size + j] = slope[i];
  });
  return jacobian;
}

/** For each parameter, the move that is short enough to be the last. */
function tolerances(
  equations: Equations,
  point: Float64Array,
  jacobian: Float64Array,
): Float64Array {
  const size = point.length;
  const magnitudes = equations.magnitudes?.(point);
  const inverse = magnitudes && solve(jacobian, identity(size), size);
  if (!magnitudes || !inverse) return point.map((entry) => SHORT_STEP * (Math.abs(entry) + 1e-3));
  const spreads = multiply(inverse.map(Math.abs), magnitudes, size);
  return point.map((entry, j) => SHORT_BY_SPREAD * spreads[j] + ROUNDING * Math.abs(entry));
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
    const short = tolerances(equations, from, jacobian);
    if (move.every((entry, j) => Math.abs(entry) <= short[j])) {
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
