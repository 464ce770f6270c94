// The moments g = ξ (δw − 1) of Wang, Shao and Kim (2014, equation 3.3), and their two-step GMM.
import {
  type GmmFit,
  type MomentModel,
  type Moments,
  minimiseMoments,
  secondStep,
} from "../../models/gmm.js";
import { emptyProbabilities, type Link } from "../../models/links.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { FitError } from "../../numerics/errors.js";
import { cholesky, identity } from "../../numerics/matrices.js";
import { combine, dot, filled, squared, sum, times } from "../../numerics/vectors.js";
import type { InstrumentProblem } from "./instrument-model.js";

/** The moments at one value of the coefficients, on the scale of the problem's basis. */
export interface MomentState extends Moments {
  /** w = 1/π for each respondent, and its derivative by the linear predictor. */
  readonly weights: Float64Array;
  readonly slopes: Float64Array;
}

function sumAt(x: Float64Array, rows: Int32Array): number {
  let total = 0;
  for (let k = 0; k < rows.length; k++) total += x[rows[k]];
  return total;
}

/** X′y for many y. Most columns of ξ are indicators, for which it is a sum over a few rows. */
function productsWith(columns: readonly Float64Array[]): (y: Float64Array) => Float64Array {
  const ones = columns.map((column) => {
    const rows: number[] = [];
    for (let i = 0; i < column.length; i++) {
      if (column[i] === 1) rows.push(i);
      else if (column[i] !== 0) return undefined;
    }
    return new Int32Array(rows);
  });
  return (y) =>
    new Float64Array(ones.map((rows, l) => (rows ? sumAt(y, rows) : dot(columns[l], y))));
}

/** The returned state's weights and slopes are overwritten by the next call. */
function momentsOf(problem: InstrumentProblem, link: Link): (point: Float64Array) => MomentState {
  const count = problem.respondents.length;
  const targets = problem.moments.map(sum);
  const probabilities = emptyProbabilities(count);
  const { event: weights, slope: slopes, nonEvent: scratch } = probabilities;
  const predictor = new Float64Array(count);
  const products = productsWith(problem.observedMoments);
  return (point) => {
    link.evaluate(combine(problem.basis, point, predictor), probabilities);
    toWeights(weights, slopes);
    const totals = products(weights).map((total, l) => total - targets[l]);
    const gradients = problem.basis.map((column) => products(times(slopes, column, scratch)));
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

export type TwoStepFit = GmmFit<MomentState>;

export type FirstStep = "standardised" | "identity";

/** Both steps, starting from zero coefficients. */
export function fitTwoStep(
  problem: InstrumentProblem,
  link: Link,
  firstStep: FirstStep,
): TwoStepFit {
  const at = momentsOf(problem, link);
  const model: MomentModel<MomentState> = {
    at,
    keep: (state) => ({ ...state, weights: state.weights.slice(), slopes: state.slopes.slice() }),
    factorAt: (state) => momentFactor(problem, state.weights),
    failure:
      "The response model did not converge. The instrument may predict the outcome too weakly.",
  };
  let [first] = minimiseMoments(
    model,
    momentFactor(problem),
    new Float64Array(problem.basis.length),
  );
  // Columns in large units make the identity criterion a narrow valley, best entered near its floor.
  if (firstStep === "identity")
    [first] = minimiseMoments(model, identity(problem.moments.length), first.point);
  return secondStep(model, first);
}
