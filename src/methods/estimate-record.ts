import { pt, qt } from "../numerics/distributions.js";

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
