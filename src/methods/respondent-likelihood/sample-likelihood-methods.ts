// The empirical likelihoods with which Chen (2012, section 3.2) compares the respondents' own.
import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { FitError, InputError } from "../../numerics/errors.js";
import { scaled, times } from "../../numerics/vectors.js";
import { type Method, type MethodContext, method, type WeightedResult } from "../method.js";
import { adjustedResult, unadjusted } from "../weighting/adjustment.js";
import { fitResponseModel, indicatorOf, responseFormula } from "../weighting/response-model.js";
import { sampleOf } from "../weighting/weighting-options.js";
import { auxiliariesOf } from "./calibrated-adjustment.js";
import { outcomeFormula, workingOptions } from "./options.js";
import { type Recipe, sampleLikelihoodAdjustment } from "./sample-likelihood.js";

type Options = z.infer<typeof workingOptions>;

function weighBy(
  recipe: Recipe,
  data: Dataset,
  given: Options,
  context: MethodContext,
): WeightedResult {
  const formula = responseFormula(data, given.response);
  const sample = sampleOf(data, given.columns, context);
  const { rows } = sample;
  if (rows.length === data.rowCount) return unadjusted(sample);
  const auxiliaries = auxiliariesOf(data, outcomeFormula(data, given.predictors));
  if (auxiliaries.columns.length === 0) {
    throw new InputError(
      "option predictors",
      "There is nothing to calibrate on.",
      "Name a predictor that varies, or use propensity.",
    );
  }
  const model = fitResponseModel(
    designMatrix(formula, scopeOf(data)),
    indicatorOf(rows, data.rowCount),
    given.link,
  );
  if (model.fit.separation) {
    throw new FitError(
      "Everybody responds at some values of the predictors of response, so their coefficients are infinite. Drop the predictor, or use respondent-el.",
    );
  }
  const adjustment = sampleLikelihoodAdjustment(model, rows, given.link, auxiliaries, recipe);
  const diagnostics = [...adjustment.diagnostics, ...auxiliaries.diagnostics];
  return adjustedResult(sample, () => ({ ...adjustment, diagnostics }), {
    covariates: () => auxiliaries,
  });
}

const COMMON = {
  revision: 1,
  validFor: DATA_KINDS,
  perEstimand: true,
  check(data: Dataset, { response, predictors }: Options): void {
    responseFormula(data, response);
    outcomeFormula(data, predictors);
  },
};

function each(columns: readonly Float64Array[], factor: Float64Array): Float64Array[] {
  return columns.map((column) => times(column, factor));
}

/** Equation 3.8. */
const BIASED_SAMPLE: Recipe = {
  withProbability: true,
  constraints: ({ inverse }, gaps) => each(gaps, inverse),
};

/** Equation 3.9. No unit is in both sets of constraints, so the two likelihoods are maximised as one. */
const SPLIT_SAMPLE: Recipe = {
  free: "means",
  constraints: ({ inverse, inverseAgainst }, gaps) => [
    ...each(gaps, inverse),
    ...each(gaps, inverseAgainst),
  ],
};

/** Equations 3.10 and 3.11, without the score and with it. */
const WHOLE_SAMPLE: Recipe = {
  constraints: ({ inverse }, gaps) => each(gaps, scaled(inverse, 1, -1)),
};
const WHOLE_SAMPLE_JOINT: Recipe = {
  free: "coefficients",
  constraints: (response, gaps) => [
    ...response.scores(),
    ...WHOLE_SAMPLE.constraints(response, gaps),
  ],
};

export const biasedSampleEl: Method = method({
  name: "biased-sample-el",
  summary:
    "Treats respondents as a biased sample, weighted to the whole sample's means of the outcome's predictors and of the fitted probability of response. Assumes missingness at random, and a correct response model or a linear outcome.",
  source: "Qin and Zhang (2007), as given by Chen (2012)",
  options: workingOptions,
  ...COMMON,
  run: (data, given, context) => weighBy(BIASED_SAMPLE, data, given, context),
});

export const splitSampleEl: Method = method({
  name: "split-sample-el",
  summary:
    "Gives respondents and nonrespondents an empirical likelihood each, joined by the unknown means of the outcome's predictors. Assumes missingness at random and a correct response model.",
  source: "Chen, Leung and Qin (2008), as given by Chen (2012)",
  options: workingOptions,
  ...COMMON,
  run: (data, given, context) => weighBy(SPLIT_SAMPLE, data, given, context),
});

export const wholeSampleEl: Method = method<Options & { fit: "joint" | "likelihood" }>({
  name: "whole-sample-el",
  summary:
    "One empirical likelihood on all rows, under which weighted respondents reproduce the outcome's predictors. Assumes missingness at random and a correct response model.",
  source: "Qin, Zhang and Leung (2009), as given by Chen (2012)",
  options: workingOptions.extend({
    fit: z
      .enum(["joint", "likelihood"])
      .default("joint")
      .describe(
        "Fit the response model within the empirical likelihood, which then includes its score, or beforehand by maximum likelihood.",
      ),
  }),
  ...COMMON,
  run: (data, given, context) =>
    weighBy(given.fit === "joint" ? WHOLE_SAMPLE_JOINT : WHOLE_SAMPLE, data, given, context),
});
