// The step of each sampler that draws the estimand, given a model. The papers write it for an
// estimating function U; an estimand's derivatives by the weights play that part here, which is
// exact for a mean and right to first order for any other.
import type { BoundEstimand } from "../../estimands/estimand.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { cholesky, choleskySolve, forwardSolve, multiply } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { addScaled, dot, times } from "../../numerics/vectors.js";
import type { FittedModel } from "./fitted-model.js";

/** Draws every term, given the chain's coefficients. Undefined if the equations have no solution. */
export type Step = (coefficients: Float64Array, random: RandomStream) => Float64Array | undefined;
export type StepMaker = (model: FittedModel, estimand: BoundEstimand) => Step;

/** The regression of an influence on moments whose outer product has the factor `lower`. */
export interface Projection {
  /** L⁻¹Σ₁₂. */
  readonly loadings: Float64Array;
  /** The root of Σ₂₂ − Σ₂₁Σ₁₁⁻¹Σ₁₂. */
  readonly rest: number;
}

export function project(
  lower: Float64Array,
  products: Float64Array,
  influence: Float64Array,
): Projection {
  const loadings = forwardSolve(lower, products);
  const rest = dot(influence, influence) - dot(loadings, loadings);
  return { loadings, rest: Math.sqrt(Math.max(rest, 0)) };
}

/** The factor of the scores' outer product, and each influence's regression on the scores. */
function projectOnScores(
  { state: { columns, residuals } }: FittedModel,
  influences: readonly Float64Array[],
  scratch: Float64Array,
): [Float64Array, Projection[]] | undefined {
  const outer = crossProduct(columns, times(residuals, residuals, scratch));
  const lower = cholesky(outer, columns.length);
  const productsOf = (u: Float64Array): Float64Array =>
    crossVector(columns, times(u, residuals, scratch));
  return lower && [lower, influences.map((u) => project(lower, productsOf(u), u))];
}

/**
 * The normal law of the estimating function given the score, at the chain's own coefficients
 * (Sang, Goh and Kim 2018, equation 32). Their covariance is taken where that function is zero.
 */
export const conditionalStep: StepMaker = (model, estimand) => {
  const scratch = new Float64Array(model.state.y.length);
  const buffers: Float64Array[] = [];
  return (coefficients, random) => {
    model.moveToDraw(coefficients);
    const { values, influences } = model.weigh(estimand, buffers);
    const regression = projectOnScores(model, influences(), scratch);
    if (!regression) return undefined;
    const [lower, projections] = regression;
    const score = forwardSolve(lower, model.state.score());
    const draw = values.slice();
    projections.forEach(({ loadings, rest }, term) => {
      draw[term] += rest * random.normal() - dot(loadings, score);
    });
    return draw;
  };
};

const MOST_STEPS = 30;
/** The Newton decrement within a hundredth of a standard error of the root. */
const SOLVED = 1e-4;

/** Moves the model to where its score equals `target`, if there is such a place. */
function solveScore({ state }: FittedModel, start: Float64Array, target: Float64Array): boolean {
  for (let count = 0; count < MOST_STEPS; count++) {
    state.moveTo(start);
    const gap = state.score();
    addScaled(gap, -1, target);
    const lower = cholesky(state.information(), start.length);
    if (!lower) return false;
    const step = choleskySolve(lower, gap);
    if (dot(step, gap) < SOLVED) return true;
    addScaled(start, 1, step);
  }
  return false;
}

/**
 * Sets the score and the estimating function equal to normal noise with their estimated covariance,
 * and solves (Sang 2018, section 3.3). It does not use the chain's coefficients.
 */
export const perturbedStep: StepMaker = (model, estimand) => {
  const { estimate, state, fit } = model;
  state.moveTo(estimate);
  const influences = model.weigh(estimand).influences();
  const regression = projectOnScores(model, influences, new Float64Array(state.y.length));
  if (!regression) return () => undefined;
  const [lower, projections] = regression;
  const { total } = model;
  return (_, random) => {
    const noise = random.normals(estimate.length);
    const target = multiply(lower, noise, noise.length);
    const start = estimate.slice();
    addScaled(start, -1, choleskySolve(fit.lower, target));
    if (!solveScore(model, start, target)) return undefined;
    const draw = model.weigh(estimand).values.slice();
    projections.forEach(({ loadings, rest }, term) => {
      draw[term] -= ((dot(loadings, noise) + rest * random.normal()) * total) / model.total;
    });
    return draw;
  };
};
