import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { crossVector } from "../../numerics/cross-product.js";
import { InputError } from "../../numerics/errors.js";
import { choleskySolve } from "../../numerics/matrices.js";
import { combine, dot } from "../../numerics/vectors.js";
import { covarianceOfTotals } from "../../survey/linearisation.js";
import { type Method, method } from "../method.js";
import {
  columnsOf,
  columnsOption,
  linkOption,
  predictorsOf,
  predictorsOption,
} from "../options.js";
import { requireObserved, respondentsOf } from "../respondents.js";
import { fitResponseModel, type ResponseModel } from "./response-model.js";
import { summariseWeights } from "./weight-summary.js";

const options = z.strictObject({
  response: predictorsOption
    .optional()
    .describe("Predictors of response, as in x + log(z). Default: every complete column."),
  columns: columnsOption
    .optional()
    .describe("A row responds if it is complete on these columns. Default: the estimand's."),
  link: linkOption,
});

function responseFormula(data: Dataset, response: z.infer<typeof options>["response"]): Formula {
  if (response !== undefined) {
    const formula = predictorsOf(response, data);
    const remedy = "Leave it out, or use instrument-gmm if response depends on the missing value.";
    requireObserved(data, namesInFormula(formula), "a predictor of response", remedy);
    return formula;
  }
  const incomplete = data.incompleteColumns();
  const complete = predictorsOf(
    ".",
    data.select(data.names.filter((name) => !incomplete.includes(name))),
  );
  if (complete.terms.length > 0) return complete;
  const reason = "No column is complete, so nothing can predict response.";
  throw new InputError(
    "option response of propensity",
    reason,
    "Impute instead, or set response to 1.",
  );
}

/**
 * Each unit's contribution to the estimate, including what it does through the fitted response
 * model: δ w z + d′ I⁻¹ s, where s is its score and d the estimate's derivative by the coefficients.
 */
function contributions(
  model: ResponseModel,
  rows: Int32Array,
  weights: Float64Array,
  z: Float64Array,
): Float64Array {
  const { probabilities, scores, lower } = model.fit;
  const units = scores.length;
  // The weights are scaled to a fixed sum, which amounts to centring z.
  const centre = dot(weights, z) / units;
  const byPredictor = new Float64Array(units);
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k];
    byPredictor[i] =
      (weights[k] * (centre - z[k]) * probabilities.slope[i]) / probabilities.event[i];
  }
  const direction = choleskySolve(lower, crossVector(model.columns, byPredictor));
  const result = combine(model.columns, direction, byPredictor);
  for (let i = 0; i < units; i++) result[i] *= scores[i];
  for (let k = 0; k < rows.length; k++) result[rows[k]] += weights[k] * (z[k] - centre);
  return result;
}

export const propensity: Method = method({
  name: "propensity",
  summary:
    "Weights complete rows by the inverse of their fitted probability of response, in ratio form. Assumes missingness at random and a correct response model.",
  source: "Kim and Riddles (2012)",
  revision: 1,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  check(data, { response, columns = [] }) {
    columnsOf(columns, data);
    responseFormula(data, response);
  },
  run(data, { response, columns, link }, { targets }) {
    const formula = responseFormula(data, response);
    const rows = respondentsOf(data, columns === undefined ? targets : columnsOf(columns, data));
    const units = data.rowCount;
    if (rows.length === units)
      return { shape: "weighted", data, rows, variance: { kind: "sample" } };
    const model = fitResponseModel(data, rows, formula, link);
    const { event } = model.fit.probabilities;
    const weights = new Float64Array(rows.length);
    let total = 0;
    for (let k = 0; k < rows.length; k++) total += weights[k] = 1 / event[rows[k]];
    for (let k = 0; k < rows.length; k++) weights[k] *= units / total;
    const [summary, warnings] = summariseWeights(weights);
    const covariance = (derivatives: readonly Float64Array[]): Float64Array =>
      covarianceOfTotals(derivatives.map((z) => contributions(model, rows, weights, z)));
    return {
      shape: "weighted",
      data: data.take(rows),
      rows,
      weights,
      variance: { kind: "linearised", df: units - 1, covariance },
      parameters: model.parameters && { response: model.parameters },
      details: { weights: summary },
      diagnostics: [...model.diagnostics, ...warnings],
    };
  },
});
