import { cholesky, choleskySolve } from "../numerics/matrices.js";
import { dot } from "../numerics/vectors.js";

/** A concave log likelihood. */
export interface Likelihood {
  /** Moves to a point and returns the log likelihood there; −∞ or NaN where it is not allowed. */
  moveTo(point: Float64Array): number;
  /** At the last point moved to. Only the lower triangle of the information is read. */
  derivatives(): { readonly gradient: Float64Array; readonly information: Float64Array };
}

export interface Maximum {
  readonly coefficients: Float64Array;
  /** The Cholesky factor of the information matrix. */
  readonly lower: Float64Array;
  readonly logLikelihood: number;
}

const MOST_STEPS = 100;
const MOST_HALVINGS = 30;
/** The Newton decrement is the squared distance to the maximum, in standard errors. */
const CONVERGED = 1e-7;
/** Separation: the likelihood is flat, yet coefficients keep moving by DRIFT, step after step. */
const DRIFT = 1e-3;
const DRIFTING_STEPS = 3;
/** A log likelihood summed over many rows is only known to about this share of itself. */
const ROUNDING = 1e-12;

/**
 * Newton's method with step halving, for predictors on a scale near 1. Undefined when the
 * likelihood has no single finite maximum, as under separation or collinearity.
 */
export function maximiseLikelihood(model: Likelihood, start: Float64Array): Maximum | undefined {
  let point = start;
  let value = model.moveTo(point);
  let drifting = 0;
  for (let count = 0; count < MOST_STEPS && drifting < DRIFTING_STEPS; count++) {
    const { gradient, information } = model.derivatives();
    const lower = cholesky(information, point.length);
    if (!lower) return undefined;
    const step = choleskySolve(lower, gradient);
    const decrement = dot(gradient, step);
    const from = point;
    const along = (share: number): Float64Array => from.map((entry, j) => entry + share * step[j]);
    if (decrement < CONVERGED && step.every((entry) => Math.abs(entry) < DRIFT)) {
      return { coefficients: along(1), lower, logLikelihood: value + decrement / 2 };
    }
    drifting = decrement < CONVERGED ? drifting + 1 : 0;
    const least = value - ROUNDING * Math.abs(value);
    for (let halvings = 0; ; halvings++) {
      if (halvings > MOST_HALVINGS) return undefined;
      point = along(2 ** -halvings);
      value = model.moveTo(point);
      if (value >= least) break;
    }
  }
  return undefined;
}
