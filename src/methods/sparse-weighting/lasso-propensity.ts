import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { crossValidateLasso, drawFolds } from "../../models/lasso/cross-validate.js";
import { FitError, note } from "../../numerics/errors.js";
import { type Method, method } from "../method.js";
import { columnsOf } from "../options.js";
import { unadjusted } from "../weighting/adjustment.js";
import { varianceOption, weightByResponseModel } from "../weighting/likelihood-adjustment.js";
import { indicatorOf, responseFormula } from "../weighting/response-model.js";
import { responseOptions, sampleOf } from "../weighting/weighting-options.js";
import { describeSelection, requireCandidates } from "./candidates.js";

const options = responseOptions.omit({ link: true }).extend({
  folds: z.int().min(3).max(1000).default(10).describe("Folds of the cross-validation."),
  rule: z
    .enum(["minimum", "one-se"])
    .default("minimum")
    .describe(
      "Take the penalty with the least held-out deviance, or the largest within one standard error of that.",
    ),
  variance: varianceOption,
});

/** With fewer, some fold would be fitted to one respondent or nonrespondent, or none. */
const LEAST_ROWS = 3;

export const lassoPropensity: Method = method({
  name: "lasso-propensity",
  summary:
    "Selects the predictors of response by cross-validated lasso, then weights by the unpenalised logistic fit on those. Assumes missingness at random and few relevant covariates; the variance ignores the selection.",
  source: "Tibshirani (1996); Sang, Goh and Kim (2018)",
  revision: 2,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  survey: "weighted",
  check(data, { response, columns = [] }) {
    columnsOf(columns, data);
    requireCandidates(responseFormula(data, response));
  },
  run(data, { response, columns, folds, rule, variance }, context) {
    const formula = requireCandidates(responseFormula(data, response, context.design));
    const sample = sampleOf(data, columns, context);
    const absent = data.rowCount - sample.rows.length;
    if (absent === 0) return unadjusted(sample);
    if (Math.min(absent, sample.rows.length) < LEAST_ROWS) {
      throw new FitError(
        `Cross-validation needs ${LEAST_ROWS} respondents and ${LEAST_ROWS} nonrespondents, but there are ${sample.rows.length} and ${absent}. Use propensity with a few predictors.`,
      );
    }
    const design = designMatrix(formula, scopeOf(data));
    const responded = indicatorOf(sample.rows, data.rowCount);
    const validation = crossValidateLasso(design.columns, responded, {
      family: "logistic",
      weights: context.design?.weights,
      folds: drawFolds(context.random.child("folds"), responded, folds),
    });
    const { coefficients, lambda } = rule === "minimum" ? validation.minimum : validation.oneSe;
    const kept = [...design.names.keys()].filter((j) => j === 0 || coefficients[j] !== 0);
    const names = kept.map((j) => design.names[j]);
    const result = weightByResponseModel(
      sample,
      { names, columns: kept.map((j) => design.columns[j]), diagnostics: design.diagnostics },
      { link: "logit", variance, covariates: () => design },
    );
    const [selection, inclusion] = describeSelection(
      design.names,
      new Map(names.map((name) => [name, 1])),
    );
    const message = `The lasso kept ${kept.length - 1} of ${design.names.length - 1} candidates. Standard errors take that choice as given.`;
    return {
      ...result,
      parameters: { ...result.parameters, selection },
      details: Object.assign(result.details ?? {}, { inclusion, lambda }),
      diagnostics: [note("selection", message), ...(result.diagnostics ?? [])],
    };
  },
});
