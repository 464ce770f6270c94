// The outcome model's coefficients that minimise the estimator's variance when only the response
// model is right (Cao, Tsiatis and Davidian 2009; Kim and Riddles 2012, remark 1).
import { type Likelihood, maximiseLikelihood } from "../../models/maximise-likelihood.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { warning } from "../../numerics/errors.js";
import { backSolve, cholesky, solve } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { addScaled, combine, dot, filled, gather, scaled, times } from "../../numerics/vectors.js";
import { meansAt, type Outcome, type OutcomeModel, residualsOf } from "./outcome-model.js";
import type { ResponseModel } from "./response-model.js";

/** Q = Σ w v (My)², where M removes the regression on p h under the weights v = w(1 − p)/p². */
interface Criterion {
  /** p h, on the respondents. */
  readonly scores: readonly Float64Array[];
  readonly v: Float64Array;
  residualise(y: Float64Array): Float64Array;
}

function criterionOf(
  { fit, columns }: ResponseModel,
  rows: Int32Array,
  weights?: Float64Array,
): Criterion {
  const { event, nonEvent, slope } = fit.probabilities;
  const [v, tilt] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  rows.forEach((i, k) => {
    v[k] = (Math.abs(weights?.[i] ?? 1) * nonEvent[i]) / event[i] ** 2;
    tilt[k] = slope[i] / nonEvent[i];
  });
  const scores = orthonormalise(
    columns.map((column) => times(gather(column, rows), tilt)),
    v,
  ).columns;
  const weighted = scores.map((column) => times(column, v));
  const residualise = (y: Float64Array): Float64Array => {
    for (let j = 0; j < scores.length; j++) addScaled(y, -dot(weighted[j], y), scores[j]);
    return y;
  };
  return { scores, v, residualise };
}

/** Directions for the coefficients, on all units, in which a step of 1 is large but not huge. */
function directionsOf(
  { values, logistic }: Outcome,
  { columns, fitted }: OutcomeModel,
  rows: Int32Array,
): Float64Array[] {
  const { lower, kept } = orthonormalise(columns.map((column) => gather(column, rows)));
  const residuals = residualsOf(values, fitted, rows);
  const size = Math.sqrt(logistic ? rows.length : dot(residuals, residuals));
  const used = kept.map((j) => columns[j]);
  return kept.map((_, j) =>
    combine(used, backSolve(lower, new Float64Array(kept.length).with(j, size))),
  );
}

/** The move along `directions` that minimises Q; undefined if Q falls for ever along one. */
function minimise(
  { values, logistic }: Outcome,
  { v, residualise }: Criterion,
  w: Float64Array,
  offset: Float64Array,
  directions: readonly Float64Array[],
): Float64Array | undefined {
  const size = directions.length;
  const squares = times(v, w);
  const [predictor, errors, scratch] = [0, 1, 2].map(() => new Float64Array(w.length));
  let at = meansAt(offset, logistic);
  const criterionAt = (point: Float64Array): number => {
    addScaled(combine(directions, point, predictor), 1, offset);
    at = meansAt(predictor, logistic);
    for (let k = 0; k < errors.length; k++) errors[k] = values[k] - at.means[k];
    return dot(times(residualise(errors), errors, scratch), squares);
  };
  const origin = new Float64Array(size);
  // Over its mean per row, −Q/2 is on the scale of a log likelihood.
  const unit = criterionAt(origin) / w.length;
  if (!(unit > 0)) return origin;
  const derivatives = (): ReturnType<Likelihood["derivatives"]> => {
    const tangents = directions.map((x) => residualise(times(x, at.slopes)));
    const outer = scaled(crossProduct(tangents, squares), 1 / unit);
    const pulls = times(residualise(times(errors, w, scratch)), v, scratch);
    for (let k = 0; k < pulls.length; k++) pulls[k] *= at.slopes[k] / unit;
    const gradient = crossVector(directions, pulls);
    if (!logistic) return { gradient, information: outer };
    for (let k = 0; k < pulls.length; k++) pulls[k] *= 2 * at.means[k] - 1;
    const hessian = crossProduct(directions, pulls);
    addScaled(hessian, 1, outer);
    const information = cholesky(hessian, size) ? hessian : outer;
    // Keeps steps within length 1, lest they leap past the minimum to where m is flat at 0 or 1.
    const ridge = Math.sqrt(dot(gradient, gradient));
    for (let j = 0; j < size; j++) information[j * (size + 1)] += ridge;
    return { gradient, information };
  };
  const moveTo = (point: Float64Array): number => -criterionAt(point) / (2 * unit);
  return maximiseLikelihood({ moveTo, derivatives }, origin)?.coefficients;
}

/**
 * Moves `start`, the fit by likelihood, to the minimum of Q. Q holds the sampling weights squared:
 * once as the `weights` that sum over the sample, which replicates vary, and once as `designWeights`.
 */
export function leastVarianceModel(
  outcome: Outcome,
  start: OutcomeModel,
  response: ResponseModel,
  rows: Int32Array,
  weights?: Float64Array,
  designWeights?: Float64Array,
): Omit<OutcomeModel, "columns" | "coefficients"> {
  const criterion = criterionOf(response, rows, weights);
  const { scores, v, residualise } = criterion;
  const w = designWeights ? gather(designWeights, rows) : filled(rows.length, 1);
  const origin = combine(start.columns, start.coefficients);
  const offset = gather(origin, rows);
  const all = directionsOf(outcome, start, rows);
  const initial = meansAt(offset, outcome.logistic).slopes;
  // Q is flat in any direction that the scores already span.
  const free = orthonormalise([...scores, ...all.map((x) => times(gather(x, rows), initial))], v)
    .kept.slice(scores.length)
    .map((j) => all[j - scores.length]);
  if (free.length === 0) return start;
  const observed = free.map((column) => gather(column, rows));
  const point = minimise(outcome, criterion, w, offset, observed);
  if (!point) {
    const message = `No minimum of the variance was found in the coefficients of the model of ${outcome.name}, so that model was fitted by likelihood.`;
    const fallback = warning("likelihood-fallback", message, outcome.name);
    return { ...start, diagnostics: [...start.diagnostics, fallback] };
  }
  addScaled(origin, 1, combine(free, point));
  const { means, slopes } = meansAt(origin, outcome.logistic);

  // The minimum solves Σ v G (y − m) = 0 with G = M(w M ∂m). Derivatives of v and G are left out:
  // they vanish if the outcome model is right, and the whole term does if the response model is.
  const influence = (a: Float64Array): Float64Array => {
    const tangents = observed.map((column) => times(column, gather(slopes, rows)));
    const g = tangents.map((x) => times(residualise(times(residualise(scaled(x, 1)), w)), v));
    const matrix = Float64Array.from(tangents.flatMap((x) => [...crossVector(g, x)]));
    const direction = solve(matrix, crossVector(free, times(a, slopes)), free.length);
    if (!direction) return new Float64Array(rows.length);
    const effects = times(combine(g, direction), residualsOf(outcome.values, means, rows));
    return weights ? effects.map((effect, k) => effect / weights[rows[k]] || 0) : effects;
  };
  return { fitted: means, influence, diagnostics: start.diagnostics };
}
