import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { levenbergMarquardt } from "../../numerics/levenberg-marquardt.js";
import { cholesky, forwardSolve, rowOf, transpose } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { dot, sum, times } from "../../numerics/vectors.js";
import { project, type StepMaker } from "./estimand-steps.js";
import type { LogisticState } from "./logistic-state.js";

/** (1 − p) / p for respondents: the excess of a weight over 1, and minus its derivative. */
function excessWeights({ y, probabilities: { event, nonEvent } }: LogisticState): Float64Array {
  const excess = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) if (y[i] === 1) excess[i] = nonEvent[i] / event[i];
  return excess;
}

/** Each row's part in the score equations (δ − p)x, then in the calibration ones (δ/p − 1)x. */
function momentColumns(state: LogisticState): Float64Array[] {
  const { columns, residuals, y } = state;
  const gaps = excessWeights(state);
  // A nonrespondent whose probability is exactly 0 is separated: nobody can stand for it.
  for (let i = 0; i < y.length; i++) if (residuals[i] < 0) gaps[i] = -1;
  return [residuals, gaps].flatMap((factor) => columns.map((x) => times(x, factor)));
}

/** The moments, and their derivatives by each coefficient, in units of their standard deviations. */
function whitened(
  state: LogisticState,
  kept: readonly number[],
  lower: Float64Array,
): [Float64Array, Float64Array[]] {
  const size = state.columns.length;
  const moments = momentColumns(state);
  const curvatures = [state.information(), crossProduct(state.columns, excessWeights(state))];
  const derivative = (j: number): Float64Array =>
    Float64Array.from(kept, (m) => -rowOf(curvatures[+(m >= size)], m % size, size)[j]);
  const totals = Float64Array.from(kept, (m) => sum(moments[m]));
  return [forwardSolve(lower, totals), state.columns.map((_, j) => forwardSolve(lower, derivative(j)))];
}

/**
 * The posterior under the score and calibration equations together (Sang, Goh and Kim 2018,
 * equation 27). The paper names no sampler; this is its normal approximation at the two-step GMM
 * estimate, with variance (G′Σ⁻¹G)⁻¹. Calibration equations that repeat the scores are left out.
 */
export const optimalStep: StepMaker = (model, estimand) => {
  const { state, estimate } = model;
  state.moveTo(estimate);
  const first = orthonormalise(momentColumns(state));
  const { point: solution, converged } = levenbergMarquardt((point) => {
    state.moveTo(point);
    const [values, slopes] = whitened(state, first.kept, first.lower);
    const byCoefficient = Float64Array.from(slopes.flatMap((slope) => [...slope]));
    return { values, jacobian: transpose(byCoefficient, point.length) };
  }, estimate);
  if (!converged) return () => undefined;
  state.moveTo(solution);
  const moments = momentColumns(state);
  const { kept, lower } = orthonormalise(moments);
  const [gaps, slopes] = whitened(state, kept, lower);
  const information = cholesky(crossProduct(slopes), slopes.length);
  if (!information) return () => undefined;
  const { values, influences } = model.weigh(estimand);
  const used = kept.map((m) => moments[m]);
  const normals = influences().map((u, term) => {
    const { loadings, rest } = project(lower, crossVector(used, u), u);
    // How the conditional mean moves with the coefficients, through the weights and the moments.
    const direct = crossVector(state.columns, times(u, state.probabilities.nonEvent));
    const gradient = direct.map((slope, j) => slope + dot(loadings, slopes[j]));
    const carried = forwardSolve(information, gradient);
    const sd = Math.sqrt(rest * rest + dot(carried, carried));
    return { mean: values[term] - dot(loadings, gaps), sd };
  });
  return (_, random) => Float64Array.from(normals, ({ mean, sd }) => mean + sd * random.normal());
};
