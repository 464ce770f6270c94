import { cholesky, choleskySolve, multiply, transpose } from "./matrices.js";
import { dot } from "./vectors.js";

/** Residuals at a point, with their Jacobian (a row per residual). */
export interface Residuals {
  readonly values: Float64Array;
  readonly jacobian: Float64Array;
}

export interface Minimum {
  readonly point: Float64Array;
  readonly sumOfSquares: number;
  readonly converged: boolean;
}

/** Shares of the Gauss-Newton step to try, with the steps allowed: large residuals make whole ones overshoot. */
const RELAXATIONS = [
  [1, 40],
  [1 / 2, 300],
  [1 / 8, 1000],
] as const;
const DAMPED_STEPS = 500;
/** For parameters of order one: a step this short changes nothing that is reported… */
const SHORT_STEP = 1e-9;
/** …and one this long has left the region where the linear model means anything. */
const LONG_STEP = 3;
/** When no step lowers the sum, the gradient must be this close to perpendicular to count. */
const FLAT_COSINE = 1e-6;

interface Linearisation {
  readonly point: Float64Array;
  readonly sumOfSquares: number;
  /** J′J and J′r. */
  readonly normal: Float64Array;
  readonly gradient: Float64Array;
}

type Linearise = (point: Float64Array) => Linearisation;

function stepFrom(
  { point, normal, gradient }: Linearisation,
  damping: number,
): Float64Array | undefined {
  const size = point.length;
  const lower = cholesky(
    normal.map((entry, k) => (k % (size + 1) === 0 ? entry + damping : entry)),
    size,
  );
  return lower && choleskySolve(lower, gradient);
}

/**
 * Plain Gauss-Newton steps, which may climb on the way. Where one residual dwarfs the others, the
 * minimum lies along a narrow curved valley that they cross quickly and downhill steps only creep along.
 */
function undamped(
  linearise: Linearise,
  start: Linearisation,
  share: number,
  steps: number,
): Minimum | undefined {
  let here = start;
  for (let step = 0; step < steps; step++) {
    const move = stepFrom(here, 0);
    if (!move?.every((entry) => Math.abs(entry) < LONG_STEP)) return undefined;
    const { point, sumOfSquares } = here;
    if (move.every((entry) => Math.abs(entry) < SHORT_STEP)) {
      return sumOfSquares <= start.sumOfSquares * (1 + 1e-9)
        ? { point, sumOfSquares, converged: true }
        : undefined;
    }
    here = linearise(point.map((entry, j) => entry - share * move[j]));
  }
  return undefined;
}

function damped(linearise: Linearise, start: Linearisation): Minimum {
  const size = start.point.length;
  const largest = Math.max(...start.normal);
  let here = start;
  let damping = 1e-3 * largest;
  for (let step = 0; step < DAMPED_STEPS; step++) {
    const { point, sumOfSquares, normal, gradient } = here;
    if (stepFrom(here, 0)?.every((entry) => Math.abs(entry) < SHORT_STEP))
      return { point, sumOfSquares, converged: true };
    const move = stepFrom(here, damping);
    const there = move && linearise(point.map((entry, j) => entry - move[j]));
    if (there && there.sumOfSquares < sumOfSquares) {
      here = there;
      damping /= 5;
      continue;
    }
    const flat = gradient.every(
      (slope, j) => slope ** 2 <= FLAT_COSINE ** 2 * normal[j * size + j] * sumOfSquares,
    );
    if (flat || !(damping < 1e12 * largest)) return { point, sumOfSquares, converged: flat };
    damping *= 4;
  }
  return { point: here.point, sumOfSquares: here.sumOfSquares, converged: false };
}

/**
 * Minimises a sum of squares by Gauss-Newton, with Levenberg-Marquardt damping if that fails.
 * Scale the parameters to order one first.
 */
export function levenbergMarquardt(
  residuals: (point: Float64Array) => Residuals,
  start: Float64Array,
): Minimum {
  const linearise: Linearise = (point) => {
    const { values, jacobian } = residuals(point);
    const transposed = transpose(jacobian, values.length);
    return {
      point,
      sumOfSquares: dot(values, values),
      normal: multiply(transposed, jacobian, point.length),
      gradient: multiply(transposed, values, point.length),
    };
  };
  const first = linearise(start);
  for (const [share, steps] of RELAXATIONS) {
    const minimum = undamped(linearise, first, share, steps);
    if (minimum) return minimum;
  }
  return damped(linearise, first);
}
