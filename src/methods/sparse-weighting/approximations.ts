// Normal approximations to the posterior of the response coefficients, given a model.
import { fitBinary } from "../../models/binary-regression.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { FitError } from "../../numerics/errors.js";
import { cholesky, choleskySolve, forwardSolve, multiply, rowOf } from "../../numerics/matrices.js";
import { addScaled, dot, squared } from "../../numerics/vectors.js";
import type { Candidates } from "./candidates.js";
import { LogisticState } from "./logistic-state.js";

/** A normal distribution by its mean and the Cholesky factor of its precision. */
export interface Normal {
  readonly mean: Float64Array;
  readonly lower: Float64Array;
}

/** From each coefficient's prior precision to their posterior. */
export type Approximation = (precisions: Float64Array) => Normal;

const MOST_STEPS = 200;
/** The Newton decrement at which the mode is within a hundredth of a standard deviation. */
const CONVERGED = 1e-4;
const SHORTEST_STEP = 1e-9;
/** A decrement this large beside the last shows that the information is out of date. */
const SLOW = 0.2;

/** The Cholesky factor of `information` plus the prior's precision. */
export function factorWithPrior(information: Float64Array, precisions: Float64Array): Float64Array {
  const size = precisions.length;
  // The diagonal is changed and put back, since a copy would cost half as much as the factor.
  const diagonal = precisions.map((_, j) => information[j * (size + 1)]);
  for (let j = 0; j < size; j++) information[j * (size + 1)] += precisions[j];
  const lower = cholesky(information, size);
  for (let j = 0; j < size; j++) information[j * (size + 1)] = diagonal[j];
  if (lower) return lower;
  throw new FitError("Some covariates repeat others. Remove the repeats, or lower slab.");
}

/** Laplace's, at each model's own mode (Sang, Goh and Kim 2018, equations 30 and 31). */
export function laplaceApproximation({ columns, responded }: Candidates): Approximation {
  const state = new LogisticState(columns, responded);
  // Successive models differ little, so each search starts from the last mode and its information.
  const mode = new Float64Array(columns.length);
  state.moveTo(mode);
  let information = state.information();
  return (precisions) => {
    const objective = (): number => state.deviance() + dot(precisions, squared(mode));
    let lower = factorWithPrior(information, precisions);
    let last = Infinity;
    for (let count = 0; count < MOST_STEPS; count++) {
      const gradient = state.score();
      for (let j = 0; j < mode.length; j++) gradient[j] -= precisions[j] * mode[j];
      let step = choleskySolve(lower, gradient);
      let decrement = dot(step, gradient);
      if (decrement < CONVERGED || decrement > SLOW * last) {
        information = state.information();
        lower = factorWithPrior(information, precisions);
        step = choleskySolve(lower, gradient);
        decrement = dot(step, gradient);
        if (decrement < CONVERGED) return { mean: mode.slice(), lower };
      }
      const before = objective();
      addScaled(mode, 1, step);
      state.moveTo(mode);
      for (let share = 0.5; objective() > before && share > SHORTEST_STEP; share /= 2) {
        addScaled(mode, -share, step);
        state.moveTo(mode);
      }
      last = decrement;
    }
    throw new FitError("The response model's posterior mode was not found. Lower slab.");
  };
}

/**
 * The likelihood is replaced by the normal law of the full model's estimate, with its sandwich
 * variance A⁻¹BA⁻¹ (Sang 2018, equation 3.15). That estimate must exist.
 */
export function asymptoticApproximation({ names, columns, responded }: Candidates): Approximation {
  const size = columns.length;
  const { kept, separation, coefficients, scores, probabilities } = fitBinary(columns, responded);
  const refuse = (reason: string, culprits: readonly number[]): FitError =>
    new FitError(
      `The asymptotic sampler needs the fit on all covariates, but ${reason} ${culprits.map((j) => names[j]).join(", ")}. Use the laplace sampler, or leave those out.`,
    );
  if (separation) throw refuse("response is predicted perfectly by", separation.columns);
  const repeats = [...names.keys()].filter((j) => !kept.includes(j));
  if (repeats.length > 0) throw refuse("others already determine", repeats);
  const bread = crossProduct(columns, probabilities.slope);
  const meat = cholesky(crossProduct(columns, squared(scores)), size);
  if (!meat) throw new FitError("The scores of the full response model are collinear.");
  const precision = crossProduct(columns.map((_, j) => forwardSolve(meat, rowOf(bread, j, size))));
  const pull = multiply(precision, coefficients, size);
  return (precisions) => {
    const lower = factorWithPrior(precision, precisions);
    return { mean: choleskySolve(lower, pull), lower };
  };
}
