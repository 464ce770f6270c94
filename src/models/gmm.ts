// The generalised method of moments in two steps (Hansen 1982).
import { FitError } from "../numerics/errors.js";
import { levenbergMarquardt, type Residuals } from "../numerics/levenberg-marquardt.js";
import {
  backSolve,
  cholesky,
  choleskyInverse,
  choleskySolve,
  forwardSolve,
  multiply,
  transpose,
} from "../numerics/matrices.js";
import { dot } from "../numerics/vectors.js";

/** Moments g, summed over units, at one value of the parameters. */
export interface Moments {
  /** On a scale near 1. */
  readonly point: Float64Array;
  /** Σ g, and its derivative by each parameter. */
  readonly totals: Float64Array;
  readonly gradients: readonly Float64Array[];
}

export interface MomentModel<State extends Moments> {
  at(point: Float64Array): State;
  /** A copy that later calls of `at` leave alone, if they reuse arrays. */
  readonly keep?: (state: State) => State;
  /** The Cholesky factor of Σ g g′. */
  factorAt(state: State): Float64Array;
  /** The message when no minimum is found. */
  readonly failure: string;
}

export interface GmmFit<State extends Moments> {
  readonly first: State;
  readonly final: State;
  /** The factor of the second step's weight matrix, which comes from the first step. */
  readonly factor: Float64Array;
  /** Hansen's J: the minimum of the second step. */
  readonly overidentification: number;
}

/** The moments premultiplied by L⁻¹, so that their sum of squares is the criterion. */
function whiten(state: Moments, lower: Float64Array): Residuals {
  const size = state.point.length;
  const jacobian = new Float64Array(state.totals.length * size);
  state.gradients.forEach((gradient, j) => {
    const column = forwardSolve(lower, gradient);
    for (let l = 0; l < column.length; l++) jacobian[l * size + j] = column[l];
  });
  return { values: forwardSolve(lower, state.totals), jacobian };
}

/** Minimises Σg′ (LL′)⁻¹ Σg, returning the moments there and the minimum. */
export function minimiseMoments<State extends Moments>(
  model: MomentModel<State>,
  lower: Float64Array,
  start: Float64Array,
): [State, number] {
  const minimum = levenbergMarquardt((point) => whiten(model.at(point), lower), start);
  if (!minimum.converged) throw new FitError(model.failure);
  const state = model.at(minimum.point);
  return [model.keep?.(state) ?? state, minimum.sumOfSquares];
}

/** The efficient estimate, from the moments at any consistent one. */
export function secondStep<State extends Moments>(
  model: MomentModel<State>,
  first: State,
): GmmFit<State> {
  const factor = model.factorAt(first);
  const [final, overidentification] = minimiseMoments(model, factor, first.point);
  return { first, final, factor, overidentification };
}

/** With Γ = ∂Σg/∂θ and S = Σ g g′, the error of the estimate is −(Γ′S⁻¹Γ)⁻¹ Γ′S⁻¹ Σ g. */
export interface GmmLinearisation {
  readonly covariance: Float64Array;
  /**
   * For a total Σ h with derivatives `byParameter`, the c such that estimating the parameters
   * adds −c′Σ g to Σ (h − b′g).
   */
  throughParameters(byParameter: Float64Array, b: Float64Array): Float64Array;
}

/** Undefined when the moments do not identify the parameters. `factor` is that of S. */
export function lineariseGmm(state: Moments, factor: Float64Array): GmmLinearisation | undefined {
  const [size, count] = [state.point.length, state.totals.length];
  const { jacobian } = whiten(state, factor);
  const information = cholesky(multiply(transpose(jacobian, count), jacobian, size), size);
  if (!information) return undefined;
  return {
    covariance: choleskyInverse(information, size),
    throughParameters(byParameter: Float64Array, b: Float64Array): Float64Array {
      const net = byParameter.map((slope, j) => slope - dot(b, state.gradients[j]));
      return backSolve(factor, multiply(jacobian, choleskySolve(information, net), count));
    },
  };
}
