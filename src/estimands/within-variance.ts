// within_variance(estimand): the squared standard errors that an estimand has in complete data.
import { FitError, InputError } from "../numerics/errors.js";
import { filled } from "../numerics/vectors.js";
import { covarianceOfTotals } from "../survey/linearisation.js";
import type { DataEstimand, Fit } from "./estimand.js";

export const WITHIN_VARIANCE = "within_variance";

/** The variances on the diagonal of `covariance`, as the terms of `text`. They have no standard error. */
export function variancesAsFit(
  text: string,
  inner: DataEstimand,
  { terms, diagnostics }: Pick<Fit, "terms" | "diagnostics">,
  covariance: Float64Array,
): Fit {
  const size = terms.length;
  return {
    terms: terms.map((term) => (term === inner.text ? text : term)),
    values: Float64Array.from(terms, (_, k) => covariance[k * size + k]),
    derivatives(): never {
      throw new FitError(`${text} has no standard error.`);
    },
    model: () => ({ covariance: filled(size * size, Number.NaN), df: NaN, residualDf: NaN }),
    diagnostics,
  };
}

/** Under multiple imputation it is the within-imputation variance of Rubin's rules. */
export function withinVariance(text: string, inner: DataEstimand): DataEstimand {
  const refuse = (): never => {
    const remedy = "Use multiple imputation, or complete cases without weights.";
    throw new InputError(text, "It is defined only for completed datasets.", remedy);
  };
  return {
    ...inner,
    text,
    // Even a mean's variance needs the spread of the values to be right.
    kinds: [...new Set([...inner.kinds, "distribution" as const])],
    varianceOf: inner,
    equations: refuse,
    bind(data) {
      const bound = inner.bind(data);
      return (weighting) => {
        if (weighting?.weights) refuse();
        const fit = bound(weighting);
        const covariance = fit.model?.().covariance ?? covarianceOfTotals(fit.derivatives());
        return variancesAsFit(text, inner, fit, covariance);
      };
    },
  };
}
