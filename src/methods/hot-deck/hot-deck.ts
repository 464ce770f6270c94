import { z } from "zod";
import { resamplesOption } from "../imputation/single-imputation.js";
import { cellColumns, cellsOption, collapseOption } from "../imputation-cells.js";
import { type Method, method } from "../method.js";
import { imputeInCells } from "./impute-in-cells.js";
import { varianceOption } from "./imputed-variance.js";
import type { FillRule } from "./item.js";

const options = z.strictObject({
  cells: cellsOption,
  collapse: collapseOption,
  variance: varianceOption,
  resamples: resamplesOption,
});

function hotDeckBy(rule: FillRule, about: Pick<Method, "name" | "summary" | "source">): Method {
  return method({
    ...about,
    revision: 1,
    options,
    validFor: ["mean", "domain", "distribution"],
    perEstimand: true,
    survey: "weighted",
    check: (data, { cells }) => void cellColumns(data, cells),
    run: (data, settings, context) => imputeInCells(data, { ...settings, rule }, context),
  });
}

export const hotDeck: Method = hotDeckBy("random", {
  name: "hot-deck",
  summary:
    "Fills each hole once with the value of a respondent in its cell, drawn in proportion to the sampling weights. Assumes that response within a cell is unrelated to the value.",
  source: "Rao and Shao (1992)",
});

export const adjustedHotDeck: Method = hotDeckBy("adjusted", {
  name: "adjusted-hot-deck",
  summary:
    "A random hot deck whose imputed values are shifted to their donors' mean, so that means and totals have no imputation noise and the distribution is kept. Assumes that response within a cell is unrelated to the value.",
  source: "Chen, Rao and Sitter (2000)",
});
