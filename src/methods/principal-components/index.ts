import { z } from "zod";
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { note, warning } from "../../numerics/errors.js";
import { type Filler, imputeJointly, modelledOption } from "../imputation/joint-imputation.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { resamplesOption } from "../imputation/single-imputation.js";
import { type Method, method } from "../method.js";
import { chooseRank } from "./choose-rank.js";
import { codeColumns, decoded } from "./coding.js";
import { LowRankFit } from "./low-rank-fit.js";

const options = z.strictObject({
  columns: modelledOption,
  components: z
    .int()
    .min(0)
    .optional()
    .describe("The number of components. Default: chosen by cross-validation."),
  max_components: z
    .int()
    .min(1)
    .default(10)
    .describe("The most components that cross-validation tries."),
  folds: z
    .int()
    .min(2)
    .max(100)
    .default(5)
    .describe("Folds of the observed cells in cross-validation."),
  ordinal: z
    .enum(["ordered", "nominal"])
    .default("ordered")
    .describe(
      "Whether an ordinal column enters as the ranks of its levels, or as their indicators.",
    ),
  tolerance: z
    .number()
    .positive()
    .default(1e-4)
    .describe(
      "The fit stops when the root mean square of the standardised predictions' changes is below this.",
    ),
  iterations: z.int().min(1).default(1000).describe("The most iterations in one fit."),
  resamples: resamplesOption,
});

function instead(column: ModelledColumn): string | undefined {
  return isCategorical(column) ? "nearest category" : undefined;
}

export const principalComponents: Method = method({
  name: "principal-components",
  summary:
    "One prediction for each cell from regularised, iterative factor analysis of mixed data (FAMD), with a bootstrap variance that re-imputes. Valid only for means, given linear relations of low rank and missingness completely at random.",
  source: "Audigier, Husson and Josse (2016)",
  revision: 1,
  options,
  validFor: ["mean"],
  check: (data, { columns }) => void modelColumns(data, columns),
  run(data, settings, { random }) {
    const { resamples, components: asked } = settings;
    // Resamples keep the sample's rank: their repeated rows would mislead a cross-validation.
    let components = asked;
    const fill: Filler = (columns, stream, log) => {
      const blocks = codeColumns(columns, settings.ordinal === "ordered");
      const fit = new LowRankFit(blocks);
      components ??= chooseRank(blocks, settings, stream.child("folds"));
      const rank = Math.min(components, fit.mostComponents);
      if (rank < components) {
        const message = `The data allow only ${rank} components with noise beside them, so that many were used.`;
        log.push(note("fewer-components", message));
      }
      if (rank === 0) {
        const message =
          "No component was used, so each hole got its column's mean or commonest level.";
        log.push(warning("no-predictors", message));
      } else if (asked === undefined && rank === settings.max_components) {
        const message = `Cross-validation chose the most components that it tried, ${rank}. Option max_components allows more.`;
        log.push(note("most-components", message));
      }
      if (!fit.iterate(rank, settings)) {
        const message = `The components had not converged after ${settings.iterations} iterations. Raise option iterations.`;
        log.push(warning("not-converged", message));
      }
      return new Map(
        blocks.map((block, j) => [block.column.name, decoded(block, fit.filled[j], stream, log)]),
      );
    };
    const result = imputeJointly(
      data,
      modelColumns(data, settings.columns),
      { fill, resamples, instead },
      random,
    );
    return { ...result, details: { components } };
  },
});
