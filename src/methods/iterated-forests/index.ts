import { z } from "zod";
import { isCategorical } from "../../data/column.js";
import { type Filler, imputeJointly, modelledOption } from "../imputation/joint-imputation.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { resamplesOption } from "../imputation/single-imputation.js";
import { type Method, method } from "../method.js";
import { iterateForests } from "./iterate.js";

const options = z.strictObject({
  columns: modelledOption,
  trees: z.int().min(1).max(100_000).default(100).describe("Trees in each forest."),
  tries: z
    .int()
    .min(1)
    .optional()
    .describe("Predictors tried at each node. Default: the square root of the number of columns."),
  min_node: z
    .int()
    .min(1)
    .optional()
    .describe(
      "A node with this many rows or fewer is not split. Default: 1 for a number, 5 for a category.",
    ),
  classes: z
    .enum(["observed", "balanced"])
    .default("observed")
    .describe(
      "Weigh a categorical column's levels by their rows, or equally, as R's missForest does, which imputes rare levels too often.",
    ),
  iterations: z.int().min(1).default(10).describe("The most passes over the columns."),
  ordinal: z
    .enum(["ordered", "nominal"])
    .default("ordered")
    .describe("Whether splits on an ordinal column keep to the order of its levels."),
  resamples: resamplesOption,
});

export const iteratedForests: Method = method({
  name: "iterated-forests",
  summary:
    "One prediction for each cell from random forests, refitted column by column until the predictions settle (missForest), with a bootstrap variance that re-imputes. Valid only for means, given missingness at random.",
  source: "Stekhoven and Bühlmann (2012)",
  revision: 1,
  options,
  validFor: ["mean"],
  check: (data, { columns }) => void modelColumns(data, columns),
  run(data, { columns, resamples, ...settings }, { random }) {
    const fill: Filler = (varying, stream, log) => iterateForests(varying, settings, stream, log);
    return imputeJointly(
      data,
      modelColumns(data, columns),
      {
        fill,
        resamples,
        instead: (column) => (isCategorical(column) ? "likeliest category" : undefined),
      },
      random,
    );
  },
});
