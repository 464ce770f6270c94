// Evaluates each route to a variance for one estimand.
import type { Dataset } from "../data/dataset.js";
import type { BoundEstimand, DataEstimand, Fit, ModelVariance } from "../estimands/estimand.js";
import { crossProduct } from "../numerics/cross-product.js";
import { FitError } from "../numerics/errors.js";
import { filled, mean, scaled } from "../numerics/vectors.js";
import { bindRows, requireSameTerms, sampleVariance } from "./fit-rows.js";
import type { Replicates, VarianceRoute, WeightedRows } from "./method.js";

/** Fits an estimand to one set of rows after another, evaluating its columns only when the data change. */
export function fitterOf(estimand: DataEstimand): (rows: WeightedRows) => Fit {
  let last: [Dataset, BoundEstimand] | undefined;
  return (rows) => {
    if (last?.[0] !== rows.data) last = [rows.data, bindRows(estimand, rows.data)];
    return last[1](rows);
  };
}

/** Each term's values over `count` fits, which must all have the terms of `model`. */
export function refit(
  estimand: DataEstimand,
  model: Pick<Fit, "terms">,
  count: number,
  fitAt: (index: number) => Fit,
  noun: string,
): Float64Array[] {
  const series = model.terms.map(() => new Float64Array(count));
  for (let index = 0; index < count; index++) {
    let fit: Fit;
    try {
      fit = fitAt(index);
    } catch (error) {
      throw error instanceof FitError
        ? new FitError(`In ${noun} ${index + 1} of ${count}: ${error.message}`)
        : error;
    }
    requireSameTerms(estimand, model, fit, `${noun}s`);
    for (let k = 0; k < series.length; k++) series[k][index] = fit.values[k];
  }
  return series;
}

/** Σ scale × (θᵣ − centre)(θᵣ − centre)′, from each term's values over the replicates. */
export function replicateScatter(
  series: readonly Float64Array[],
  estimates: ArrayLike<number>,
  { scale, centre }: Pick<Replicates, "scale" | "centre">,
): Float64Array {
  const deviations = series.map((values, k) =>
    scaled(values, 1, centre === "mean" ? -mean(values) : -estimates[k]),
  );
  return crossProduct(
    deviations,
    typeof scale === "number" ? filled(series[0].length, scale) : scale,
  );
}

/** An estimand's fit to weighted rows, with its covariance by the given route. */
export function analyseRows(
  estimand: DataEstimand,
  rows: WeightedRows,
  route: VarianceRoute,
): { fit: Fit } & ModelVariance {
  const fitter = fitterOf(estimand);
  const fit = fitter(rows);
  if (route.kind === "sample") return { fit, ...sampleVariance(fit, rows) };
  const degrees = { df: route.df, residualDf: route.df };
  if (route.kind === "linearised")
    return { fit, covariance: route.covariance(fit.derivatives()), ...degrees };
  const series = refit(
    estimand,
    fit,
    route.count,
    (index) => fitter(route.replicate(index)),
    "replicate",
  );
  const diagnostics = [
    ...fit.diagnostics,
    ...(route.diagnostics?.() ?? []),
    ...(route.cautions?.(estimand) ?? []),
  ];
  return {
    fit: { ...fit, diagnostics },
    covariance: replicateScatter(series, fit.values, route),
    ...degrees,
  };
}
