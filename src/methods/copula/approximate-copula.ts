import { z } from "zod";
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { ApproximateEm } from "../../models/gaussian-copula/approximate-em.js";
import type { CopulaFit, CopulaModel } from "../../models/gaussian-copula/parameters.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import {
  type Completion,
  type Filler,
  imputeJointly,
  varyingColumns,
} from "../imputation/joint-imputation.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type Method, method } from "../method.js";
import { describeFit } from "./correlations.js";
import { bootstrapWeights } from "./fit.js";
import { sharedOptions } from "./options.js";
import { completionOf, setUp, withoutRepeats } from "./set-up.js";

const options = z.strictObject({
  ...sharedOptions,
  tolerance: z
    .number()
    .positive()
    .default(0.001)
    .describe(
      "EM stops when the correlation matrix changes by less than this share of its Frobenius norm.",
    ),
  iterations: z.int().min(1).default(500).describe("The most iterations of EM."),
});

function fitColumns(
  varying: readonly ModelledColumn[],
  settings: z.infer<typeof options>,
  log: Diagnostic[],
  weights?: Float64Array,
): { model: CopulaModel; fit: CopulaFit; predict: () => Completion } {
  const model = setUp(
    withoutRepeats(varying, log),
    { ...settings, margins: "observed" },
    log,
    weights,
  );
  const em = new ApproximateEm(model);
  const fit = em.fit(settings);
  if (!fit.converged) {
    const message = `EM had not converged after ${fit.passes} iterations. Raise option iterations or ridge.`;
    log.push(warning("not-converged", message));
  }
  return { model, fit, predict: () => completionOf(model, em.predict(fit)) };
}

function instead(column: ModelledColumn): string {
  return isCategorical(column) ? "category at the latent mean" : "conditional median";
}

export const approximateCopula: Method = method({
  name: "approximate-copula",
  summary:
    "One prediction for each cell from a Gaussian copula fitted by approximate EM, with a bootstrap variance that re-imputes. Its correlations are biased for discrete columns. Assumes missingness completely at random.",
  source: "Zhao and Udell (2020)",
  revision: 1,
  options,
  validFor: ["mean", "parameter"],
  check: (data, { columns }) => void modelColumns(data, columns),
  run(data, settings, { random }) {
    const { resamples } = settings;
    const chosen = modelColumns(data, settings.columns);
    const log: Diagnostic[] = [];
    const varying = varyingColumns(chosen, []);
    const fitted = varying.length > 0 ? fitColumns(varying, settings, log) : undefined;
    const fill: Filler = (columns, _, own) => fitColumns(columns, settings, own).predict();
    const result = imputeJointly(
      data,
      chosen,
      { fill, instead, resamples },
      random,
      fitted?.predict,
    );
    const refit = (index: number): CopulaFit =>
      fitColumns(
        varying,
        settings,
        [],
        bootstrapWeights(data.rowCount, random.child("correlation", index)),
      ).fit;
    return {
      ...result,
      ...(fitted && describeFit(fitted.model, fitted.fit, { count: resamples, fit: refit })),
      diagnostics: [...(result.diagnostics ?? []), ...log],
    };
  },
});
