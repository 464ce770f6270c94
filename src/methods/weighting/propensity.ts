import { DATA_KINDS } from "../../estimands/estimand.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Method, method } from "../method.js";
import { columnsOf } from "../options.js";
import { unadjusted } from "./adjustment.js";
import { varianceOption, weightByResponseModel } from "./likelihood-adjustment.js";
import { responseFormula } from "./response-model.js";
import { fixedResponseOption, formOption, responseOptions, sampleOf } from "./weighting-options.js";

const options = responseOptions.extend({
  form: formOption,
  variance: varianceOption,
  fixed_response: fixedResponseOption,
});

export const propensity: Method = method({
  name: "propensity",
  summary:
    "Weights complete rows by the inverse of their probability of response. Assumes missingness at random and a correct response model.",
  source: "Kim and Riddles (2012)",
  revision: 1,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  survey: "weighted",
  check(data, { response, columns = [] }) {
    columnsOf(columns, data);
    responseFormula(data, response);
  },
  run(data, { response, columns, link, form, variance, fixed_response }, context) {
    const formula = responseFormula(data, response, context.design);
    const sample = sampleOf(data, columns, context);
    if (sample.rows.length === data.rowCount) return unadjusted(sample);
    const settings = { link, form, variance, fixedResponse: fixed_response };
    return weightByResponseModel(sample, designMatrix(formula, scopeOf(data)), settings);
  },
});
