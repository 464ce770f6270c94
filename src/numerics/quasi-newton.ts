// Maximises a log likelihood by BFGS, freely or on the surface where some constraints are zero.
// Lengths are measured by the inverse information, so every tolerance is in standard errors.
import { cholesky, choleskySolve, multiply, sandwich, transpose } from "./matrices.js";
import { addScaled, dot, scaled } from "./vectors.js";

export interface Slope {
  /** −∞ or NaN where the point is not allowed. */
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface Constraint {
  values(point: Float64Array): Float64Array;
  /** A row per constraint. */
  jacobian(point: Float64Array): Float64Array;
}

export interface Summit {
  readonly point: Float64Array;
  readonly value: number;
  /** The final approximation to the inverse information, with which to start a nearby search. */
  readonly inverse: Float64Array;
  /** How fast the maximum rises as each constraint's zero is raised. */
  readonly multipliers: Float64Array;
}

const MOST_STEPS = 300;
const MOST_HALVINGS = 40;
const MOST_PROJECTIONS = 80;
/** The squared distance to the maximum from which one last step is taken unchecked. */
const CONVERGED = 1e-7;
/** The squared distance that is accepted when rounding error hides any further gain. */
const STALLED = 1e-4;
/** The same two, for the distance to the constraints. */
const FEASIBLE = 1e-18;
const NEARLY_FEASIBLE = 1e-10;
/** The share of the promised gain that a step must deliver. */
const SUFFICIENT_GAIN = 1e-4;

export function moved(point: Float64Array, share: number, step: Float64Array): Float64Array {
  const result = point.slice();
  addScaled(result, share, step);
  return result;
}

/** The Jacobian by central differences with the given steps, for when their scale is known. */
export function differences(
  values: (point: Float64Array) => Float64Array,
  point: Float64Array,
  steps: Float64Array,
): Float64Array {
  const size = point.length;
  let jacobian = new Float64Array(0);
  for (let j = 0; j < size; j++) {
    const [high, low] = [point[j] + steps[j], point[j] - steps[j]];
    const above = values(point.with(j, high));
    const below = values(point.with(j, low));
    if (j === 0) jacobian = new Float64Array(above.length * size);
    for (let i = 0; i < above.length; i++)
      jacobian[i * size + j] = (above[i] - below[i]) / (high - low);
  }
  return jacobian;
}

/** The constraints near a point: C′, and the Cholesky factor of C V C′. */
interface Tangent {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
  readonly lower: Float64Array;
}

function tangentOf(rows: Float64Array, inverse: Float64Array, size: number): Tangent | undefined {
  const count = rows.length / size;
  const lower = cholesky(sandwich(rows, inverse, count), count);
  return lower && { rows, columns: transpose(rows, count), lower };
}

/** A point near `start` that meets the constraints; undefined if none is found. */
export function project(
  constraint: Constraint,
  start: Float64Array,
  inverse: Float64Array,
  jacobian?: Float64Array,
): Float64Array | undefined {
  const size = start.length;
  let point = start;
  let misses = constraint.values(point);
  let fresh = !jacobian;
  let tangent = tangentOf(jacobian ?? constraint.jacobian(point), inverse, size);
  for (let count = 0; tangent && count < MOST_PROJECTIONS; count++) {
    const { lower, columns } = tangent;
    const distanceOf = (gaps: Float64Array): number => dot(gaps, choleskySolve(lower, gaps));
    const distance = distanceOf(misses);
    if (distance < FEASIBLE) return point;
    const step = multiply(inverse, multiply(columns, choleskySolve(lower, misses), size), size);
    let left = Number.NaN;
    for (let halvings = 0; halvings < (fresh ? MOST_HALVINGS : 1); halvings++) {
      const next = moved(point, -(2 ** -halvings), step);
      const gaps = constraint.values(next);
      left = distanceOf(gaps);
      if (!(left < distance)) continue;
      [point, misses] = [next, gaps];
      break;
    }
    if (!(left < distance) && fresh) return distance < NEARLY_FEASIBLE ? point : undefined;
    // An old Jacobian serves for as long as each step gains two digits.
    fresh = !(left < 1e-4 * distance);
    if (fresh) tangent = tangentOf(constraint.jacobian(point), inverse, size);
  }
  return undefined;
}

/** The BFGS update of an inverse information, after a `step` over which the gradient fell by `fall`. */
function updated(inverse: Float64Array, step: Float64Array, fall: Float64Array): Float64Array {
  const size = step.length;
  const bend = dot(step, fall);
  if (!(bend > 0)) return inverse;
  const image = multiply(inverse, fall, size);
  const factor = 1 + dot(fall, image) / bend;
  const result = inverse.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      result[i * size + j] +=
        (factor * step[i] * step[j] - step[i] * image[j] - image[i] * step[j]) / bend;
    }
  }
  return result;
}

/**
 * Climbs from `start`, which must meet the constraints, with `inverse` as a first guess at the
 * inverse information. Undefined when it does not converge.
 */
export function maximise(
  surface: (point: Float64Array) => Slope,
  start: Float64Array,
  guess: Float64Array,
  constraint?: Constraint,
): Summit | undefined {
  const size = start.length;
  let [point, inverse, here] = [start, guess, surface(start)];
  let jacobian = constraint?.jacobian(point);
  for (let count = 0; count < MOST_STEPS && Number.isFinite(here.value); count++) {
    let multipliers: Float64Array = new Float64Array(0);
    const free = (gradient: Float64Array, rows?: Float64Array): Float64Array =>
      rows ? moved(gradient, -1, multiply(multipliers, rows, 1)) : gradient;
    if (jacobian) {
      const tangent = tangentOf(jacobian, inverse, size);
      if (!tangent) return undefined;
      const pull = multiply(inverse, here.gradient, size);
      multipliers = choleskySolve(tangent.lower, multiply(jacobian, pull, jacobian.length / size));
    }
    const gradient = free(here.gradient, jacobian);
    const step = multiply(inverse, gradient, size);
    const gain = dot(gradient, step);
    if (!Number.isFinite(gain)) return undefined;
    if (gain < CONVERGED)
      return { point: moved(point, 1, step), value: here.value + gain / 2, inverse, multipliers };
    let next: [Float64Array, Slope] | undefined;
    for (let halvings = 0; !next && halvings < MOST_HALVINGS; halvings++) {
      const share = 2 ** -halvings;
      const loose = moved(point, share, step);
      const trial = constraint ? project(constraint, loose, inverse, jacobian) : loose;
      if (!trial) continue;
      const there = surface(trial);
      const rises = there.value > here.value + SUFFICIENT_GAIN * share * gain;
      if (rises && there.gradient.every(Number.isFinite)) next = [trial, there];
    }
    if (!next)
      return gain < STALLED ? { point, value: here.value, inverse, multipliers } : undefined;
    jacobian = constraint?.jacobian(next[0]);
    const fall = moved(gradient, -1, free(next[1].gradient, jacobian));
    inverse = updated(inverse, moved(next[0], -1, point), fall);
    [point, here] = next;
  }
  return undefined;
}

/** Minus the Hessian, by central differences of the gradient. */
export function informationAt(
  surface: (point: Float64Array) => Slope,
  point: Float64Array,
  steps: Float64Array,
): Float64Array {
  const hessian = differences((at) => surface(at).gradient, point, steps);
  return scaled(moved(hessian, 1, transpose(hessian, point.length)), -0.5);
}
