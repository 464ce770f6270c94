import { pt, qt } from "../numerics/distributions.js";
import { sortedQuantile } from "../numerics/vectors.js";

/** One term of an estimand. A quantity that a method does not give is NaN. */
export interface Estimate {
  readonly estimand: string;
  readonly term: string;
  readonly estimate: number;
  readonly se: number;
  /** Of the t distribution behind the interval; infinite for a normal one. */
  readonly df: number;
  readonly lower: number;
  readonly upper: number;
  /** Two-sided, against a true value of zero; for a test, its own p-value. */
  readonly pValue: number;
  /** The fraction of missing information, from multiple imputation. */
  readonly fmi?: number;
}

/** An estimate with its t interval and p-value. */
export function waldEstimate(
  estimand: string,
  term: string,
  estimate: number,
  variance: number,
  df: number,
  level: number,
): Estimate {
  const se = Math.sqrt(variance);
  const reach = se * qt((1 + level) / 2, df);
  const pValue = Number.isNaN(reach) ? reach : 2 * pt(-Math.abs(estimate / se), df);
  return {
    estimand,
    term,
    estimate,
    se,
    df,
    lower: estimate - reach,
    upper: estimate + reach,
    pValue,
  };
}

/** The percentile interval of posterior or bootstrap draws, and their two-sided p-value against zero. */
export function percentileLimits(
  draws: Float64Array,
  level: number,
): Pick<Estimate, "lower" | "upper" | "pValue"> {
  const sorted = draws.toSorted();
  const fewer = Math.min(sorted.filter((x) => x <= 0).length, sorted.filter((x) => x >= 0).length);
  return {
    lower: sortedQuantile(sorted, (1 - level) / 2),
    upper: sortedQuantile(sorted, (1 + level) / 2),
    pValue: Math.min(1, (2 * (fewer + 1)) / (draws.length + 1)),
  };
}
