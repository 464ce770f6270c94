import { countMissing } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import type { BoundEstimand, DataEstimand, Fit, ModelVariance } from "../estimands/estimand.js";
import { FitError, InputError } from "../numerics/errors.js";
import { times } from "../numerics/vectors.js";
import { covarianceOfTotals } from "../survey/linearisation.js";
import type { WeightedRows } from "./method.js";

/** Binds an estimand to data that a method claims are complete; a remaining hole is named. */
export function bindRows(estimand: DataEstimand, data: Dataset): BoundEstimand {
  for (const name of estimand.reads(data)) {
    const holes = countMissing(data.column(name));
    if (holes === 0) continue;
    throw new InputError(
      `column "${name}"`,
      `${estimand.text} needs it, but the method leaves ${holes} of its values missing.`,
      "Include it among the columns that the method deals with, or choose another method.",
    );
  }
  return estimand.bind(data);
}

export function fitRows(estimand: DataEstimand, rows: WeightedRows): Fit {
  return bindRows(estimand, rows.data)(rows);
}

/** The variance for independent rows: the textbook one where it exists, else by linearisation. */
export function sampleVariance(fit: Fit, { data, weights }: WeightedRows): ModelVariance {
  if (fit.model && !weights) return fit.model();
  const derivatives = fit.derivatives();
  const covariance = covarianceOfTotals(
    weights ? derivatives.map((z) => times(z, weights)) : derivatives,
  );
  return { covariance, df: data.rowCount - 1, residualDf: data.rowCount - 1 };
}

/** Fits can be combined only if each estimated the same terms. `where` names what they are fits to. */
export function requireSameTerms(
  estimand: DataEstimand,
  first: Pick<Fit, "terms">,
  other: Pick<Fit, "terms">,
  where: string,
): void {
  const [a, b] = [first.terms, other.terms];
  if (a.length === b.length && a.every((term, k) => term === b[k])) return;
  const odd = [...a, ...b].filter((term) => !a.includes(term) || !b.includes(term));
  throw new FitError(
    `In ${estimand.text}, ${odd.join(", ")} can be estimated in only some ${where}. Merge rare levels or drop the term.`,
  );
}
