// The moments g = ξ (δw − 1) of Wang, Shao and Kim (2014, equation 3.3), and their two-step GMM.
import { emptyProbabilities, type Link } from "../../models/links.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { FitError } from "../../numerics/errors.js";
import { levenbergMarquardt, type Residuals } from "../../numerics/levenberg-marquardt.js";
import { cholesky, forwardSolve, identity } from "../../numerics/matrices.js";
import { combine, filled, squared, sum, times } from "../../numerics/vectors.js";
import type { InstrumentProblem } from "./instrument-model.js";

/** The moments at one value of the coefficients. */
export interface MomentState {
  /** On the scale of the problem's basis. */
  readonly point: Float64Array;
  /** w = 1/π for each respondent, and its derivative by the linear predictor. */
  readonly weights: Float64Array;
  readonly slopes: Float64Array;
  /** Σ g, and its derivative by each coefficient. */
  readonly totals: Float64Array;
  readonly gradients: readonly Float64Array[];
}

/** The returned state's weights and slopes are overwritten by the next call. */
function momentsOf(problem: InstrumentProblem, link: Link): (point: Float64Array) => MomentState {
  const count = problem.respondents.length;
  const targets = problem.moments.map(sum);
  const probabilities = emptyProbabilities(count);
  const { event: weights, slope: slopes, nonEvent: scratch } = probabilities;
  const predictor = new Float64Array(count);
  return (point) => {
    link.evaluate(combine(problem.basis, point, predictor), probabilities);
    toWeights(weights, slopes);
    const totals = crossVector(problem.observedMoments, weights).map(
      (total, l) => total - targets[l],
    );
    const gradients = problem.basis.map((column) =>
      crossVector(problem.observedMoments, times(slopes, column, scratch)),
    );
    return { point, weights, slopes, totals, gradients };
  };
}

/** In place, from π and π′ to w = 1/π and w′. */
function toWeights(event: Float64Array, slope: Float64Array): void {
  for (let k = 0; k < event.length; k++) {
    const weight = 1 / event[k];
    event[k] = weight;
    slope[k] *= -weight * weight;
  }
}

/** δw − 1 for every unit. */
export function shortfalls(problem: InstrumentProblem, weights: Float64Array): Float64Array {
  const result = filled(problem.units, -1);
  for (let k = 0; k < weights.length; k++) result[problem.respondents[k]] += weights[k];
  return result;
}

/** The Cholesky factor of Σ g g′, which is not centred; without weights, of Σ ξ ξ′. */
export function momentFactor(problem: InstrumentProblem, weights?: Float64Array): Float64Array {
  const squares = weights && squared(shortfalls(problem, weights));
  const lower = cholesky(crossProduct(problem.moments, squares), problem.moments.length);
  if (lower) return lower;
  throw new FitError(
    "The moments are linearly dependent. Merge small categories of the instrument.",
  );
}

/** The moments premultiplied by L⁻¹, so that their sum of squares is the GMM criterion. */
export function whiten(state: MomentState, lower: Float64Array): Residuals {
  const size = state.point.length;
  const jacobian = new Float64Array(state.totals.length * size);
  state.gradients.forEach((gradient, j) => {
    const column = forwardSolve(lower, gradient);
    for (let l = 0; l < column.length; l++) jacobian[l * size + j] = column[l];
  });
  return { values: forwardSolve(lower, state.totals), jacobian };
}

export interface TwoStepFit {
  readonly first: MomentState;
  readonly final: MomentState;
  /** The factor of the second step's weight matrix, which comes from the first step. */
  readonly factor: Float64Array;
  /** Hansen's (1982) J: the minimum of the second step. */
  readonly overidentification: number;
}

export type FirstStep = "standardised" | "identity";

/** Both steps, starting from zero coefficients. */
export function fitTwoStep(
  problem: InstrumentProblem,
  link: Link,
  firstStep: FirstStep,
): TwoStepFit {
  const at = momentsOf(problem, link);
  const minimise = (lower: Float64Array, start: Float64Array): [MomentState, number] => {
    const minimum = levenbergMarquardt((point) => whiten(at(point), lower), start);
    if (minimum.converged) {
      const state = at(minimum.point);
      return [
        { ...state, weights: state.weights.slice(), slopes: state.slopes.slice() },
        minimum.sumOfSquares,
      ];
    }
    throw new FitError(
      "The response model did not converge. The instrument may predict the outcome too weakly.",
    );
  };
  let [first] = minimise(momentFactor(problem), new Float64Array(problem.basis.length));
  // Columns in large units make the identity criterion a narrow valley, best entered near its floor.
  if (firstStep === "identity") [first] = minimise(identity(problem.moments.length), first.point);
  const factor = momentFactor(problem, first.weights);
  const [final, overidentification] = minimise(factor, first.point);
  return { first, final, factor, overidentification };
}
