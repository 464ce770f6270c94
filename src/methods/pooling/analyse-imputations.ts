import { completeDataset, type Imputations } from "../../data/imputations.js";
import type { DataEstimand, Fit } from "../../estimands/estimand.js";
import { FitError } from "../../numerics/errors.js";
import { completeDataVariance } from "../design-variance.js";
import { requireSameTerms } from "../fit-rows.js";
import type { CompletedResult, VarianceRoute } from "../method.js";
import { analyseRows } from "../route-covariance.js";
import { type Pooled, poolByRubin } from "./rubin.js";

export interface PooledFits extends Pooled {
  readonly fits: readonly Pick<Fit, "terms" | "values" | "diagnostics">[];
  readonly completeDf: number;
}

/** Fits the estimand to each completed dataset in turn, holding one at a time, and pools. */
export function analyseImputations(
  imputations: Imputations,
  estimand: DataEstimand,
  survey?: CompletedResult["survey"],
): PooledFits {
  const names = estimand.columns(imputations.original);
  const analyses = Array.from({ length: imputations.m }, (_, index) => {
    const data = completeDataset(imputations, index, names);
    try {
      const route: VarianceRoute = survey
        ? completeDataVariance(data, survey.design, survey.random)
        : { kind: "sample" };
      const { fit, ...variance } = analyseRows(
        estimand,
        { data, weights: survey?.design.weights },
        route,
      );
      return { terms: fit.terms, values: fit.values, diagnostics: fit.diagnostics, ...variance };
    } catch (error) {
      throw error instanceof FitError
        ? new FitError(`Imputation ${index + 1}: ${error.message}`)
        : error;
    }
  });
  for (const analysis of analyses) requireSameTerms(estimand, analyses[0], analysis, "imputations");
  const completeDf = Math.min(...analyses.map(({ residualDf }) => residualDf));
  return { ...poolByRubin(analyses, completeDf), fits: analyses, completeDf };
}
