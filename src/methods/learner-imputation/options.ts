import { z } from "zod";
import { resamplesOption } from "../imputation/single-imputation.js";
import { learnerName, learnerOptions } from "../learners.js";
import { predictorsOption } from "../options.js";

export const options = z.strictObject({
  learner: learnerName
    .default("boosting")
    .describe("What predicts each incomplete column: a built-in learner, or one of your own."),
  predictors: predictorsOption
    .optional()
    .describe(
      "Fully observed predictors, as in x + log(z). Default: every complete column that does not describe the design.",
    ),
  noise: z
    .enum(["residual", "donor", "none"])
    .default("residual")
    .describe(
      "For a numeric column: add a respondent's residual to the prediction, take a donor's value from the class or leaf, or impute the prediction itself, which suits only means and totals.",
    ),
  residuals: z
    .enum(["cross-validated", "fitted"])
    .default("cross-validated")
    .describe(
      "Where residuals come from. Those of the fit itself are too small for a flexible learner.",
    ),
  residual_classes: z
    .int()
    .min(1)
    .max(10_000)
    .default(1)
    .describe(
      "Classes of similar predictions within which residuals are drawn; use several if the spread changes with the mean.",
    ),
  indicators: z
    .enum(["binary", "numeric"])
    .default("binary")
    .describe(
      "How the learner takes a categorical column's levels: as binary outcomes, or as numbers whose predictions are cut off at 0 and 1.",
    ),
  weighted: z
    .boolean()
    .default(true)
    .describe("Fit the learner, and draw residuals and donors, by the sampling weights."),
  variance: z
    .enum(["half-sample", "bootstrap", "none"])
    .default("half-sample")
    .describe(
      "A bootstrap that refits and re-imputes: of repeated half-samples, or of n − 1 clusters. With none there is no standard error.",
    ),
  resamples: resamplesOption,
  ...learnerOptions,
});

export type Settings = z.infer<typeof options>;
