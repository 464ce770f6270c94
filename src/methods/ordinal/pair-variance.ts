// How the imputed rows and the models respond to the sampling weights.
import { crossVector } from "../../numerics/cross-product.js";
import { choleskyInverse, choleskySolve, sandwich } from "../../numerics/matrices.js";
import { addScaled, combine, scaled, times } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { covarianceOfTotals } from "../../survey/linearisation.js";
import type { Replicates } from "../method.js";
import { replicateScatter } from "../route-covariance.js";
import type { PairFit } from "./pair-fit.js";
import type { PairRows } from "./pair-rows.js";

export interface Linearisation {
  /** From an estimate's derivatives by the rows' weights, each unit's weighted contribution. */
  contributions(derivatives: Float64Array): Float64Array;
  /** Of the coefficients: the inverse information, or under a design the sandwich. */
  covariance(design?: SurveyDesign): Float64Array;
}

/**
 * Theorem 3.2 of She and Wu (2019), for any estimand: a unit contributes U + κ I⁻¹ S. U is the
 * mean of the derivatives over its rows and S that of the scores; κ sums their covariances.
 */
export function linearise(file: PairRows, fit: PairFit, weights: Float64Array): Linearisation {
  const units = weights.length;
  file.moveTo(fit.point);
  const rowWeights = file.weights(weights);
  const centred = Array.from({ length: file.size }, () => new Float64Array(file.rows.length));
  file.scores(centred);
  const scores = centred.map((column) => file.centre(column, new Float64Array(units)));
  return {
    contributions(derivatives) {
      const deviations = derivatives.slice();
      const result = file.centre(deviations, new Float64Array(units));
      const kappa = crossVector(centred, times(deviations, rowWeights, deviations));
      addScaled(result, fit.unit, combine(scores, choleskySolve(fit.lower, kappa)));
      return times(result, weights, result);
    },
    covariance(design) {
      const inverse = choleskyInverse(fit.lower, file.size);
      if (!design) return inverse;
      const relative = scaled(weights, fit.unit);
      const totals = scores.map((score) => times(score, relative));
      return sandwich(inverse, covarianceOfTotals(totals, design), file.size);
    },
  };
}

/** The covariance of the coefficients over the replicates, each of which sets `latest()`. */
export function replicatedCovariance(
  route: Replicates,
  point: Float64Array,
  latest: () => Float64Array,
): Float64Array {
  const series = Array.from(point, () => new Float64Array(route.count));
  for (let index = 0; index < route.count; index++) {
    route.replicate(index);
    latest().forEach((value, j) => void (series[j][index] = value));
  }
  return replicateScatter(series, point, route);
}
