// The pair of models, of response and of the outcomes, behind the doubly robust methods.
import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { type Diagnostic, InputError } from "../../numerics/errors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { columnsOf, predictorsOf, predictorsOption } from "../options.js";
import { requireObserved } from "../respondents.js";
import type { Adjustment, Sample } from "./adjustment.js";
import { leastVarianceModel } from "./least-variance.js";
import { likelihoodAdjustment } from "./likelihood-adjustment.js";
import { fitOutcomeModel, type Outcome, type OutcomeModel } from "./outcome-model.js";
import {
  completePredictors,
  fitResponseModel,
  indicatorOf,
  type Predictors,
  responseFormula,
} from "./response-model.js";
import { fixedResponseOption, formOption, responseOptions } from "./weighting-options.js";

export const workingOptions = responseOptions.extend({
  predictors: predictorsOption
    .optional()
    .describe("Predictors of the outcome. Default: every complete column outside the design."),
  outcome_model: z
    .enum(["linear", "logistic"])
    .optional()
    .describe("Default: logistic for an outcome of zeros and ones, else linear."),
  outcome_fit: z
    .enum(["likelihood", "least-variance"])
    .default("likelihood")
    .describe(
      "Fit the outcome model by weighted likelihood, or so as to minimise the variance when only the response model is right (Cao, Tsiatis and Davidian 2009).",
    ),
  form: formOption,
  variance: z
    .enum(["sandwich", "pseudo-values"])
    .default("sandwich")
    .describe(
      "sandwich holds if either model is right; pseudo-values is the shorter formula that takes the working models on trust.",
    ),
  fixed_response: fixedResponseOption,
});
export type WorkingOptions = z.infer<typeof workingOptions>;

/** Checks the options against the columns, and gives the formulas of response and outcome. */
export function workingFormulas(
  data: Dataset,
  { response, predictors, columns = [] }: WorkingOptions,
  design?: SurveyDesign,
): [Formula, Formula] {
  columnsOf(columns, data);
  const outcome =
    predictors === undefined ? completePredictors(data, design) : predictorsOf(predictors, data);
  const remedy = "Leave it out, or impute instead.";
  requireObserved(data, namesInFormula(outcome), "a predictor of the outcome", remedy);
  if (!outcome.intercept && outcome.terms.length === 0)
    throw new InputError("option predictors", "The model has no terms.", "Keep the intercept.");
  return [responseFormula(data, response, design), outcome];
}

export function outcomeOf(
  name: string,
  values: Float64Array,
  { outcome_model: model }: WorkingOptions,
): Outcome {
  const binary = values.every((y) => y === 0 || y === 1);
  if (model === "logistic" && !binary) {
    const reason = `${name} takes values other than 0 and 1.`;
    throw new InputError("option outcome_model", reason, "Use linear.");
  }
  // Logistic regression has no fit to a constant, which least squares reproduces.
  const logistic = binary && model !== "linear" && values.some((y) => y !== values[0]);
  return { name, values, logistic };
}

export interface WorkingFits {
  readonly response: Adjustment;
  readonly outcomes: readonly Pick<OutcomeModel, "fitted" | "influence">[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface WorkingModels {
  /** The predictors of either model. */
  covariates(): Predictors;
  fit(samplingWeights?: Float64Array): WorkingFits;
}

export function workingModels(
  { data, rows, design }: Sample,
  outcomes: readonly Outcome[],
  options: WorkingOptions,
): WorkingModels {
  const scope = scopeOf(data);
  const [ofResponse, ofOutcome] = workingFormulas(data, options, design).map((formula) =>
    designMatrix(formula, scope),
  );
  const responded = indicatorOf(rows, data.rowCount);
  return {
    covariates: () => ({
      names: [...ofResponse.names, ...ofOutcome.names],
      columns: [...ofResponse.columns, ...ofOutcome.columns],
    }),
    fit(weights?: Float64Array): WorkingFits {
      const model = fitResponseModel(ofResponse, responded, options.link, weights);
      const fits = outcomes.map((outcome) => {
        const start = fitOutcomeModel(outcome, ofOutcome, rows, weights);
        if (options.outcome_fit === "likelihood") return start;
        return leastVarianceModel(outcome, start, model, rows, weights, design?.weights);
      });
      return {
        response: likelihoodAdjustment(model, rows, options.variance, weights),
        outcomes: fits,
        diagnostics: [
          ...model.diagnostics,
          ...ofOutcome.diagnostics,
          ...fits.flatMap((fit) => fit.diagnostics),
        ],
      };
    },
  };
}
