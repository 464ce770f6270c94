// The options that the calibrated methods share, and the models that they name.
import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import {
  type Constraints,
  parseConstraints,
} from "../../models/empirical-likelihood/constraints.js";
import { InputError } from "../../numerics/errors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { constraintsOption, predictorsOf, predictorsOption } from "../options.js";
import { requireObserved } from "../respondents.js";
import type { Adjuster, Sample } from "../weighting/adjustment.js";
import { calibrationAdjustment } from "../weighting/calibration-adjustment.js";
import { knownAdjustment, probabilityNode } from "../weighting/known-adjustment.js";
import { likelihoodAdjustment } from "../weighting/likelihood-adjustment.js";
import {
  completePredictors,
  fitResponseModel,
  indicatorOf,
  responseFormula,
} from "../weighting/response-model.js";
import { fixedResponseOption, responseOptions } from "../weighting/weighting-options.js";
import { bandwidthOption, kernelAdjuster } from "./kernel-adjustment.js";

export const workingOptions = responseOptions.extend({
  predictors: predictorsOption
    .optional()
    .describe(
      "Predictors of the outcome, on which respondents are calibrated; 1 for none. Default: every complete column outside the design.",
    ),
});

export const calibratedOptions = workingOptions.extend({
  probability: z
    .union([z.string(), z.number()])
    .optional()
    .describe(
      "Known probabilities of response or of the second phase, as a column or an expression.",
    ),
  fit: z
    .enum(["likelihood", "calibration", "kernel"])
    .default("likelihood")
    .describe(
      "Estimate the probability of response by maximum likelihood, so as to reproduce the sample's totals of its predictors, or by kernel regression.",
    ),
  bandwidth: bandwidthOption
    .optional()
    .describe(
      "The standard deviation of the kernel fit: by the normal reference rule (the default), by cross-validation, one number, or one for each continuous predictor.",
    ),
  constraints: constraintsOption.optional(),
  fixed_response: fixedResponseOption,
});
export type CalibratedOptions = z.infer<typeof calibratedOptions>;

export function outcomeFormula(
  data: Dataset,
  outcome: CalibratedOptions["predictors"],
  design?: SurveyDesign,
): Formula {
  if (outcome === undefined) return completePredictors(data, design);
  const formula = predictorsOf(outcome, data);
  requireObserved(
    data,
    namesInFormula(formula),
    "a predictor of the outcome",
    "Leave it out, or impute it first.",
  );
  return formula;
}

export function knownMeans(
  data: Dataset,
  { constraints }: CalibratedOptions,
): Constraints | undefined {
  if (constraints === undefined) return undefined;
  const parsed = parseConstraints(constraints, data);
  requireObserved(
    data,
    parsed.columns,
    "in a constraint",
    "Leave the constraint out, or use kernel-imputation.",
  );
  return parsed;
}

export function checkCalibrated(name: string, data: Dataset, given: CalibratedOptions): void {
  const { probability, response, fit, bandwidth } = given;
  const refuse = (option: string, reason: string, remedy: string): never => {
    throw new InputError(`option ${option} of ${name}`, reason, remedy);
  };
  if (bandwidth !== undefined && fit !== "kernel")
    refuse("bandwidth", "Only the kernel fit has one.", "Set fit to kernel, or leave it out.");
  if (probability !== undefined && (response !== undefined || fit !== "likelihood")) {
    const option = response === undefined ? "fit" : "response";
    refuse(option, "It cannot be combined with known probabilities.", "Leave one of them out.");
  }
  if (probability === undefined) responseFormula(data, response);
  else probabilityNode(probability, data);
  outcomeFormula(data, given.predictors);
  knownMeans(data, given);
}

/** The inverse probabilities of response that the options ask for, under any sampling weights. */
export function inverseProbabilities(sample: Sample, given: CalibratedOptions): Adjuster {
  const { data, rows, design } = sample;
  const { link, fit, bandwidth = "reference" } = given;
  const probability = given.probability ?? (rows.length === data.rowCount ? 1 : undefined);
  if (probability !== undefined) {
    const known = knownAdjustment(sample, probability);
    return () => known;
  }
  const predictors = designMatrix(responseFormula(data, given.response, design), scopeOf(data));
  if (fit === "kernel") return kernelAdjuster(sample, predictors, bandwidth);
  const responded = indicatorOf(rows, data.rowCount);
  return (weights) => {
    const model = fitResponseModel(predictors, responded, link, weights);
    return fit === "likelihood"
      ? likelihoodAdjustment(model, rows, "sandwich", weights)
      : calibrationAdjustment(model, rows, link, weights);
  };
}
