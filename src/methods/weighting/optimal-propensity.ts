// Two-step GMM on the scores, the weighted and unweighted means of the auxiliary variables, and the
// weighted estimand (Sang 2018, section 2.6). The last has a parameter of its own, so it leaves the
// others' estimates unchanged, and the result can be written as weights that serve any estimand.
import { DATA_KINDS, type ParameterBlock } from "../../estimands/estimand.js";
import { type GmmFit, lineariseGmm, type Moments, secondStep } from "../../models/gmm.js";
import { LINKS } from "../../models/links.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { pchisq } from "../../numerics/distributions.js";
import { type Diagnostic, FitError, warning } from "../../numerics/errors.js";
import { cholesky, choleskySolve, sandwich, transpose } from "../../numerics/matrices.js";
import { addScaled, combine, dot, gather, scaled, sum, times } from "../../numerics/vectors.js";
import { type Method, method } from "../method.js";
import { predictorsOption } from "../options.js";
import { type Adjustment, adjustedResult, unadjusted } from "./adjustment.js";
import {
  auxiliaryFormula,
  coefficientMap,
  coefficientsAt,
  type PanelModel,
  type PanelState,
  panelEvaluator,
  panelModel,
} from "./panel-moments.js";
import { panelFormula, panelOf } from "./waves.js";
import { panelOptions } from "./weighting-options.js";

const options = panelOptions.extend({
  auxiliary: predictorsOption
    .optional()
    .describe("Complete variables that predict the outcome. Default: the predictors of response."),
});

/** `point` holds the coefficients, then the auxiliary means; `moments` ends with each x − μ. */
type State = Moments & PanelState;

const MISFIT_P = 0.01;

/** The derivatives of Σ z/π over the respondents by the parameters. */
function weightedGradient(model: PanelModel, state: PanelState, z: Float64Array): Float64Array {
  const gradient = new Float64Array(model.terms.length + model.auxiliary.length);
  model.waves.forEach(({ wave: { stayers }, basis, offset }, t) => {
    const scores = state.scores[t];
    const byPredictor = new Float64Array(scores.length);
    for (let k = 0; k < stayers.length; k++)
      byPredictor[stayers[k]] = -z[k] * state.factors[k] * scores[stayers[k]];
    gradient.set(crossVector(basis, byPredictor), offset);
  });
  return gradient;
}

function momentsOf(model: PanelModel): (point: Float64Array) => State {
  const { units, rows, waves, auxiliary } = model;
  const [size, extra] = [model.terms.length, auxiliary.length];
  const evaluate = panelEvaluator(model);
  const { curvature } = LINKS[model.link];
  return (point) => {
    const state = evaluate(point);
    const centred = auxiliary.map((x, j) => scaled(x, 1, -point[size + j]));
    const moments = [...state.moments, ...centred];
    const gradients = Array.from(point, () => new Float64Array(moments.length));
    waves.forEach(({ basis, offset }, t) => {
      const [scores, predictor] = [state.scores[t], state.predictors[t]];
      const bends = new Float64Array(scores.length);
      for (let i = 0; i < bends.length; i++)
        bends[i] = scores[i] * (curvature(predictor[i]) - scores[i]);
      const [hessian, width] = [crossProduct(basis, bends), basis.length];
      for (let j = 0; j < width; j++)
        gradients[offset + j].set(hessian.subarray(j * width, (j + 1) * width), offset);
    });
    centred.forEach((x, l) => {
      const gradient = weightedGradient(model, state, gather(x, rows));
      for (let j = 0; j < size; j++) gradients[j][size + l] = gradient[j];
      gradients[size + l][size + l] = units - sum(state.factors);
      gradients[size + l][size + extra + l] = -units;
    });
    return { ...state, moments, point, totals: Float64Array.from(moments, sum), gradients };
  };
}

function factorAt({ moments }: State): Float64Array {
  const lower = cholesky(crossProduct(moments), moments.length);
  if (lower) return lower;
  throw new FitError("The moments are linearly dependent. Use fewer auxiliary variables.");
}

function fitMoments(model: PanelModel): GmmFit<State> {
  const separated = model.diagnostics.find(({ code }) => code === "separation");
  if (separated)
    throw new FitError(
      `${separated.message} GMM has no estimate then: merge levels, or use propensity.`,
    );
  const start = new Float64Array(model.terms.length + model.auxiliary.length);
  start.set(model.start);
  const failure = "The GMM fit did not converge. Use fewer auxiliary variables, or propensity.";
  // Each evaluator has arrays of its own, so the first step's outlive the second.
  return secondStep({ at: momentsOf(model), factorAt, failure }, momentsOf(model)(start));
}

/** 1/π̂ − (a − ā)/π₁, where a = g(θ₁)′ (Σ g g′)⁻¹ Σ g(θ̂) and θ₁ is the first step. */
function efficientFactors(rows: Int32Array, { first, final, factor }: GmmFit<State>): Float64Array {
  const a = gather(combine(first.moments, choleskySolve(factor, final.totals)), rows);
  const centre = dot(a, first.factors) / sum(first.factors);
  return final.factors.map((f, k) => f - first.factors[k] * (a[k] - centre));
}

function cautions(factors: Float64Array, statistic: number, df: number, p: number): Diagnostic[] {
  const found: Diagnostic[] = [];
  if (p < MISFIT_P) {
    const test = `J = ${statistic.toFixed(1)} on ${df} df, p = ${p.toPrecision(2)}`;
    const message = `The weights do not balance the auxiliary variables (${test}), so the response model may be wrong.`;
    found.push(warning("overidentification", message));
  }
  const negative = factors.reduce((count, f) => count + +(f < 0), 0);
  const message = `${negative} of the weights are negative. Use fewer auxiliary variables, or augmented-propensity.`;
  return negative > 0 ? [...found, warning("negative-weights", message)] : found;
}

function optimalAdjustment(model: PanelModel): [Adjustment, ParameterBlock] {
  const { units, rows, terms } = model;
  const fit = fitMoments(model);
  const { final, overidentification: statistic } = fit;
  const factor = factorAt(final);
  const linear = lineariseGmm(final, factor);
  if (!linear) throw new FitError("The moments do not identify the response model.");
  const factors = efficientFactors(rows, fit);
  const df = model.auxiliary.length;
  const pValue = df > 0 ? pchisq(statistic, df, true) : 1;
  const adjustment = {
    factors,
    pseudoValues(z: Float64Array) {
      const values = new Float64Array(units);
      const own = times(final.factors, z);
      for (let k = 0; k < rows.length; k++) values[rows[k]] = own[k];
      const b = choleskySolve(factor, crossVector(final.moments, values));
      addScaled(b, 1, linear.throughParameters(weightedGradient(model, final, z), b));
      addScaled(values, -1, combine(final.moments, b));
      return { values };
    },
    details: df > 0 ? { overidentification: { statistic, df, pValue } } : undefined,
    diagnostics: [...model.diagnostics, ...cautions(factors, statistic, df, pValue)],
  };
  const map = new Float64Array(final.point.length * terms.length);
  map.set(coefficientMap(model).flatMap((column) => [...column]));
  const covariance = sandwich(transpose(map, final.point.length), linear.covariance, terms.length);
  return [adjustment, { terms, values: coefficientsAt(model, final.point), covariance }];
}

export const optimalPropensity: Method = method({
  name: "optimal-propensity",
  summary:
    "Propensity weights made more efficient, by GMM, with the whole sample's means of auxiliary variables. Assumes missingness at random and a correct response model.",
  source: "Zhou and Kim (2012); Sang (2018)",
  revision: 1,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  check(data, given) {
    panelFormula(data, given);
    auxiliaryFormula(data, given.auxiliary ?? 1);
  },
  run(data, given, context) {
    const panel = panelOf(data, given, context);
    const auxiliary =
      given.auxiliary === undefined ? panel.formula : auxiliaryFormula(data, given.auxiliary);
    if (panel.waves.length === 0) return unadjusted(panel.sample);
    const model = panelModel(panel, given.link, auxiliary);
    const [adjustment, response] = optimalAdjustment(model);
    const settings = { covariates: model.covariates, asymptotic: true };
    return {
      ...adjustedResult(panel.sample, () => adjustment, settings),
      parameters: { response },
    };
  },
});
