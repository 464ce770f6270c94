import { qnorm } from "../numerics/normal.js";
import { filled, sum } from "../numerics/vectors.js";
import { type CategoricalOutcome, classTotals } from "./categorical-outcome.js";
import { CumulativeLinkRows } from "./cumulative-link.js";
import type { LinkName } from "./links.js";
import { type Likelihood, type Maximum, maximiseLikelihood } from "./maximise-likelihood.js";

/** Each link as a function of the odds. */
const OF_ODDS: Readonly<Record<LinkName, (odds: number) => number>> = {
  logit: Math.log,
  probit: (odds) => qnorm(odds / (1 + odds)),
  cloglog: (odds) => Math.log(Math.log1p(odds)),
};

/** The coefficients that fit the classes' shares with all `slopes` at zero. */
export function marginalThresholds(
  outcome: CategoricalOutcome,
  slopes: number,
  link: LinkName,
): Float64Array {
  const totals = classTotals(outcome);
  const point = new Float64Array(outcome.classes - 1 + slopes);
  for (let k = 1; k < outcome.classes; k++) {
    point[k - 1] = OF_ODDS[link](sum(totals.subarray(0, k)) / sum(totals.subarray(k)));
  }
  return point;
}

/**
 * The proportional-odds model logit P(y ≤ k) = θₖ − x′β (McCullagh 1980), or its like under another
 * link. The coefficients are the thresholds θ, then β. Columns must be independent, on a scale near
 * 1 and without a constant. Undefined under separation.
 */
export function fitProportionalOdds(
  columns: readonly Float64Array[],
  outcome: CategoricalOutcome,
  start?: Float64Array,
  link: LinkName = "logit",
): Maximum | undefined {
  const { y, classes, weights = filled(y.length, 1) } = outcome;
  const rows = new CumulativeLinkRows(columns, y, classes, link);
  const likelihood: Likelihood = {
    moveTo(point) {
      const logs = rows.moveTo(point);
      if (!logs) return -Infinity;
      let total = 0;
      for (let i = 0; i < y.length; i++) if (weights[i] !== 0) total += weights[i] * logs[i];
      return total;
    },
    derivatives: () => rows.derivatives(weights),
  };
  return maximiseLikelihood(likelihood, start ?? marginalThresholds(outcome, columns.length, link));
}
