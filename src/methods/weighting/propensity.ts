import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { InputError } from "../../numerics/errors.js";
import { type Method, type MethodContext, method, type WeightedResult } from "../method.js";
import { type Adjustment, adjustedResult, unadjusted } from "./adjustment.js";
import { attritionAdjustment } from "./attrition-adjustment.js";
import { calibrationAdjustment } from "./calibration-adjustment.js";
import { knownAdjustment, probabilityNode } from "./known-adjustment.js";
import {
  likelihoodAdjustment,
  varianceOption,
  weightByResponseModel,
} from "./likelihood-adjustment.js";
import {
  completePredictors,
  fitResponseModel,
  indicatorOf,
  type Predictors,
  responseFormula,
} from "./response-model.js";
import { omittedResponseVariance } from "./response-variance.js";
import { baselineCovariates, inWave, panelFormula, panelOf, type Wave } from "./waves.js";
import { fixedResponseOption, formOption, panelOptions, sampleOf } from "./weighting-options.js";

const options = panelOptions.extend({
  fit: z
    .enum(["likelihood", "calibration"])
    .default("likelihood")
    .describe(
      "Fit the response model by maximum likelihood, or so that the weights reproduce the sample's totals of its predictors.",
    ),
  probability: z
    .union([z.string(), z.number()])
    .optional()
    .describe("Known probabilities of response, as a column or an expression; nothing is fitted."),
  form: formOption,
  variance: varianceOption,
  fixed_response: fixedResponseOption,
});
type Options = z.infer<typeof options>;

function refuseConflicts({ probability, response, waves, fit, variance }: Options): void {
  const refuse = (option: string, other: string): never => {
    const place = `option ${option} of propensity`;
    throw new InputError(place, `It cannot be combined with ${other}.`, "Leave one of them out.");
  };
  if (probability !== undefined) {
    if (response !== undefined) refuse("response", "known probabilities");
    if (waves !== undefined) refuse("waves", "known probabilities");
    if (fit !== "likelihood") refuse("fit", "known probabilities");
    if (variance === "outer-product") refuse("variance", "known probabilities");
  }
  if (fit === "calibration" && variance === "outer-product") refuse("variance", "calibration");
  if (waves !== undefined && fit === "calibration") refuse("waves", "calibration");
}

function byKnownProbability(
  data: Dataset,
  probability: string | number,
  { columns, form, fixed_response: fixedResponse }: Options,
  context: MethodContext,
): WeightedResult {
  const sample = sampleOf(data, columns, context);
  if (sample.rows.length === data.rowCount) return unadjusted(sample);
  const adjustment = knownAdjustment(sample, probability);
  const covariates = (): Predictors => {
    const numeric = data.columns.filter(({ type }) => type !== "nominal").map(({ name }) => name);
    return designMatrix(completePredictors(data.select(numeric), context.design), scopeOf(data));
  };
  return adjustedResult(sample, () => adjustment, { covariates, form, fixedResponse });
}

function byResponseModel(data: Dataset, given: Options, context: MethodContext): WeightedResult {
  const { link, form, variance, fixed_response: fixedResponse } = given;
  const formula = responseFormula(data, given.response, context.design);
  const sample = sampleOf(data, given.columns, context);
  const { rows } = sample;
  if (rows.length === data.rowCount) return unadjusted(sample);
  const predictors = designMatrix(formula, scopeOf(data));
  if (given.fit === "likelihood")
    return weightByResponseModel(sample, predictors, { link, form, variance, fixedResponse });
  const responded = indicatorOf(rows, data.rowCount);
  const adjust = (weights?: Float64Array): Adjustment =>
    calibrationAdjustment(
      fitResponseModel(predictors, responded, link, weights),
      rows,
      link,
      weights,
    );
  return adjustedResult(sample, adjust, { covariates: () => predictors, form, fixedResponse });
}

function byWave(data: Dataset, given: Options, context: MethodContext): WeightedResult {
  const { link, form, variance, fixed_response: fixedResponse } = given;
  const panel = panelOf(data, given, context);
  const { sample, waves } = panel;
  if (waves.length === 0) return unadjusted(sample);
  const adjustWave = (wave: Wave, weights?: Float64Array): Adjustment => {
    const model = inWave(wave, () =>
      fitResponseModel(wave.predictors, wave.responded, link, weights),
    );
    return likelihoodAdjustment(model, wave.stayers, variance, weights);
  };
  const result = adjustedResult(
    sample,
    (weights) => attritionAdjustment(sample, waves, adjustWave, weights),
    {
      covariates: () => baselineCovariates(panel),
      form,
      fixedResponse,
      asymptotic: variance === "outer-product",
    },
  );
  const omitted = sample.design && !fixedResponse ? omittedResponseVariance(sample.design) : [];
  return {
    ...result,
    diagnostics: [...panel.diagnostics, ...(result.diagnostics ?? []), ...omitted],
  };
}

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
  check(data, given) {
    refuseConflicts(given);
    if (given.probability === undefined) panelFormula(data, given);
    else probabilityNode(given.probability, data);
  },
  run(data, given, context) {
    refuseConflicts(given);
    if (given.probability !== undefined)
      return byKnownProbability(data, given.probability, given, context);
    return (given.waves === undefined ? byResponseModel : byWave)(data, given, context);
  },
});
