import { z } from "zod";
import { FAMILY_NAMES } from "../../numerics/copulas/pair-copula.js";
import { learnerName, nestedLearnerOptions } from "../learners.js";
import { columnsOption, predictorsOption } from "../options.js";
import { IMPUTER_NAMES } from "./imputers/index.js";

const imputerName = z.enum(IMPUTER_NAMES);
const limit = z.number().nullable();

/** Settings keyed by column. zod would drop the key `__proto__` without a word, so it is refused. */
export function byColumn<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  return z.preprocess(
    (given, context) => {
      if (Object.hasOwn(Object(given), "__proto__")) {
        context.addIssue({
          code: "custom",
          message: "Rename the column __proto__ to give it a setting of its own.",
        });
      }
      return given;
    },
    z.record(z.string(), value),
  );
}

export const chainedOptions = z.strictObject({
  m: z.int().min(1).max(10_000).default(5).describe("Number of imputations, one from each chain."),
  iterations: z
    .int()
    .min(1)
    .max(100_000)
    .default(10)
    .describe("Passes over the incomplete columns in each chain."),
  imputer: z
    .union([imputerName, byColumn(imputerName)])
    .optional()
    .describe(
      "One imputer for every column it suits, or one per column. Default: learner if one is named, else pmm for numbers, logistic for binary, proportional-odds for ordinal and multinomial for nominal columns.",
    ),
  start: z
    .enum(["random", "nearest"])
    .default("random")
    .describe(
      "A chain starts from the observed values of random rows, or of the nearest rows by Gower's distance.",
    ),
  donors: z
    .int()
    .min(1)
    .default(5)
    .describe("Closest observed rows that pmm, learner or a nearest start draws from."),
  min_leaf: z.int().min(1).default(5).describe("Fewest observed rows in a leaf of cart."),
  min_node: z
    .int()
    .min(1)
    .default(5)
    .describe("A node of forest with this many rows or fewer is not split."),
  complexity: z
    .number()
    .min(0)
    .max(1)
    .default(1e-4)
    .describe("Share of the total error that a split of cart must remove."),
  trees: z.int().min(1).max(100_000).default(10).describe("Trees that forest grows for each draw."),
  tries: z
    .int()
    .min(1)
    .optional()
    .describe(
      "Predictors that forest tries at each node. Default: the square root of their number.",
    ),
  learner: learnerName
    .optional()
    .describe(
      "What the imputer learner matches on: a built-in learner, or one of your own. Default: boosting.",
    ),
  learner_options: nestedLearnerOptions,
  families: z
    .array(z.enum(FAMILY_NAMES))
    .min(1)
    .optional()
    .describe("Pair copulas that d-vine chooses among, with their rotations. Default: all."),
  margins: z
    .enum(["empirical", "kernel"])
    .default("empirical")
    .describe("Margins of d-vine: empirical ones impute only observed values, kernel ones any."),
  fit_on: z
    .enum(["observed", "all"])
    .default("observed")
    .describe(
      "Rows from which d-vine learns the predictors' margins and copulas: those that observe the column, or all, which is biased unless it is missing completely at random.",
    ),
  predictors: z
    .union([predictorsOption, byColumn(predictorsOption)])
    .optional()
    .describe(
      "Columns that predict, as a list or as x + z, for all columns or per column; 1 is none. Default: every other column.",
    ),
  exclude: columnsOption
    .optional()
    .describe("Columns that are neither imputed nor used as predictors."),
  min_correlation: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe(
      "Screening: keep a predictor only if it correlates this much with the column or with its being missing.",
    ),
  max_predictors: z
    .int()
    .min(0)
    .optional()
    .describe(
      "Screening: keep at most this many predictors of a column, the most correlated. Default: as many as its observed values support.",
    ),
  passive: byColumn(z.string())
    .optional()
    .describe("Columns computed from others instead of imputed, as in bmi: weight / height^2."),
  bounds: byColumn(z.tuple([limit, limit]))
    .optional()
    .describe("Lowest and highest imputed value per numeric column, as in age: [0, null]."),
  delta: byColumn(z.number())
    .optional()
    .describe(
      "Shift of a column's imputations, for sensitivity to nonignorable missingness: in its own units, or in log odds if it is binary or ordinal.",
    ),
});

export type ChainedOptions = z.infer<typeof chainedOptions>;
