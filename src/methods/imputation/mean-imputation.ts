import { z } from "zod";
import { filled, mean } from "../../numerics/vectors.js";
import { imputeInCells } from "../hot-deck/impute-in-cells.js";
import { varianceOption } from "../hot-deck/imputed-variance.js";
import { cellColumns, cellsOption, collapseOption } from "../imputation-cells.js";
import { type Method, method } from "../method.js";
import { imputeOnce, type Predictor, resamplesOption } from "./single-imputation.js";

const observedMean: Predictor = (split) => (y) => filled(split.missing.length, mean(y));

export const meanImputation: Method = method({
  name: "mean-imputation",
  summary:
    "A baseline that fills each hole with its column's observed mean, or its cell's, with a variance that allows for the imputation. Valid only for means, and only if response within a cell is unrelated to the value.",
  source: "Shao and Sitter (1996)",
  revision: 1,
  options: z.strictObject({
    cells: cellsOption,
    collapse: collapseOption,
    variance: varianceOption.describe(
      "As for hot-deck. Default: the jackknife with cells or a design, else a bootstrap of rows.",
    ),
    resamples: resamplesOption,
  }),
  validFor: ["mean"],
  perEstimand: true,
  survey: "weighted",
  check: (data, { cells }) => void cellColumns(data, cells),
  run(data, { resamples, ...settings }, context) {
    if (!context.design && settings.cells === undefined && settings.variance === undefined)
      return imputeOnce(data, observedMean, resamples, context);
    return imputeInCells(data, { ...settings, rule: "mean", resamples }, context);
  },
});
