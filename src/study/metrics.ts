// Performance measures with their Monte Carlo errors (Morris, White and Crowther 2019, table 6).
// The errors assume no normality; for normal estimates they are that table's.
import { mean, sortedQuantile, variance } from "../numerics/vectors.js";

/** What is kept of each estimate. */
export const FIELDS = ["estimate", "se", "df", "lower", "upper", "pValue"] as const;
export type Field = (typeof FIELDS)[number];

/** One method's results for one term, by replicate. NaN marks a failure. */
export type Outcomes = Readonly<Record<Field, Float64Array>>;

export interface Measure {
  readonly value: number;
  readonly mcse: number;
}

export interface MetricInput {
  /** Only the replicates that have every field the metric needs. */
  readonly own: Outcomes;
  /** The reference method's estimates in the same replicates. */
  readonly reference: Float64Array;
  readonly truth: number;
  readonly level: number;
}

export interface Metric {
  readonly meaning: string;
  /** Decides how a published value is compared. */
  readonly family: "location" | "spread" | "proportion" | "reported-error";
  readonly fields: readonly Field[];
  readonly needs?: readonly ("truth" | "reference")[];
  measure(input: MetricInput): Measure;
}

function average(x: Float64Array): Measure {
  return { value: mean(x), mcse: Math.sqrt(variance(x) / x.length) };
}

function proportion(x: Float64Array): Measure {
  const value = mean(x);
  return { value, mcse: Math.sqrt((value * (1 - value)) / x.length) };
}

function root({ value, mcse }: Measure): Measure {
  return { value: Math.sqrt(value), mcse: value === 0 ? 0 : mcse / (2 * Math.sqrt(value)) };
}

function squaresAbout(x: Float64Array, centre: number): Float64Array {
  return x.map((value) => (value - centre) ** 2);
}

/** Squared deviations whose mean is the sample variance. */
function varianceTerms(x: Float64Array): Float64Array {
  return squaresAbout(x, mean(x)).map((square) => (square * x.length) / (x.length - 1));
}

function kurtosis(x: Float64Array): number {
  const squares = squaresAbout(x, mean(x));
  return mean(squaresAbout(squares, 0)) / mean(squares) ** 2 || 3;
}

/** A sample kurtosis under 3 is more often luck than fact, so 3 is the floor. */
function spread(x: Float64Array): Measure {
  const count = x.length;
  const value = variance(x);
  return {
    value,
    mcse: value * Math.sqrt((Math.max(kurtosis(x), 3) - (count - 3) / (count - 1)) / count),
  };
}

function meanSquaredError({ own, truth }: MetricInput): Measure {
  const { value, mcse } = average(squaresAbout(own.estimate, truth));
  const floor =
    (Math.max(3 - kurtosis(own.estimate), 0) * variance(own.estimate) ** 2) / own.estimate.length;
  return { value, mcse: Math.sqrt(mcse ** 2 + floor) };
}

/** mean(top) / mean(bottom) over the same replicates, by the delta method. */
function pairedRatio(top: Float64Array, bottom: Float64Array): Measure {
  const below = mean(bottom);
  const value = mean(top) / below;
  return { value, mcse: average(top.map((x, i) => (x - value * bottom[i]) / below)).mcse };
}

function shifted({ value, mcse }: Measure, by: number, divisor: number = 1): Measure {
  return { value: (value + by) / divisor, mcse: mcse / Math.abs(divisor) };
}

/** The error comes from the order statistics that bracket the median with 95% confidence. */
function median(x: Float64Array): Measure {
  const sorted = x.toSorted();
  const reach = Math.min(0.98 / Math.sqrt(x.length), 0.5);
  const width = sortedQuantile(sorted, 0.5 + reach) - sortedQuantile(sorted, 0.5 - reach);
  return { value: sortedQuantile(sorted, 0.5), mcse: width / (4 * reach * Math.sqrt(x.length)) };
}

function standardisedBias({ own: { estimate }, truth }: MetricInput): Measure {
  const [centre, sd] = [mean(estimate), Math.sqrt(variance(estimate))];
  const value = (centre - truth) / sd;
  const influence = estimate.map((x) => (x - centre) / sd - (value * ((x - centre) / sd) ** 2) / 2);
  return { value, mcse: average(influence).mcse };
}

function relativeMse({ own, reference, truth }: MetricInput): Measure {
  return pairedRatio(squaresAbout(own.estimate, truth), squaresAbout(reference, truth));
}

const ESTIMATE = { fields: ["estimate"] } as const;
const ERROR = { ...ESTIMATE, needs: ["truth"] } as const;
const REPORTED = { family: "reported-error", fields: ["estimate", "se"] } as const;
const INTERVAL = { fields: ["estimate", "lower", "upper"] } as const;

export const METRICS = {
  mean: {
    ...ESTIMATE,
    family: "location",
    meaning: "Mean of the estimates",
    measure: ({ own }) => average(own.estimate),
  },
  bias: {
    ...ERROR,
    family: "location",
    meaning: "Mean estimate less the truth",
    measure: ({ own, truth }) => shifted(average(own.estimate), -truth),
  },
  relative_bias: {
    ...ERROR,
    family: "location",
    meaning: "Bias divided by the truth",
    measure: ({ own, truth }) => shifted(average(own.estimate), -truth, truth),
  },
  standardised_bias: {
    ...ERROR,
    family: "location",
    meaning: "Bias divided by the standard deviation",
    measure: standardisedBias,
  },
  median_bias: {
    ...ERROR,
    family: "location",
    meaning: "Median estimate less the truth",
    measure: ({ own, truth }) => shifted(median(own.estimate), -truth),
  },
  sd: {
    ...ESTIMATE,
    family: "spread",
    meaning: "Standard deviation of the estimates",
    measure: ({ own }) => root(spread(own.estimate)),
  },
  variance: {
    ...ESTIMATE,
    family: "spread",
    meaning: "Variance of the estimates",
    measure: ({ own }) => spread(own.estimate),
  },
  mse: { ...ERROR, family: "spread", meaning: "Mean squared error", measure: meanSquaredError },
  rmse: {
    ...ERROR,
    family: "spread",
    meaning: "Root mean squared error",
    measure: (input) => root(meanSquaredError(input)),
  },
  mae: {
    ...ERROR,
    family: "location",
    meaning: "Mean absolute error",
    measure: ({ own, truth }) => average(own.estimate.map((x) => Math.abs(x - truth))),
  },
  mean_se: {
    ...REPORTED,
    meaning: "Mean of the standard errors",
    measure: ({ own }) => average(own.se),
  },
  mean_variance: {
    ...REPORTED,
    meaning: "Mean of the variance estimates",
    measure: ({ own }) => average(squaresAbout(own.se, 0)),
  },
  model_se: {
    ...REPORTED,
    meaning: "Root of the mean variance estimate",
    measure: ({ own }) => root(average(squaresAbout(own.se, 0))),
  },
  variance_relative_bias: {
    ...REPORTED,
    family: "location",
    meaning: "Mean variance estimate divided by the variance, less 1",
    measure: ({ own }) =>
      shifted(pairedRatio(squaresAbout(own.se, 0), varianceTerms(own.estimate)), -1),
  },
  coverage: {
    ...INTERVAL,
    needs: ["truth"],
    family: "proportion",
    meaning: "Share of intervals that contain the truth",
    measure: ({ own, truth }) =>
      proportion(own.lower.map((low, i) => +(low <= truth && truth <= own.upper[i]))),
  },
  interval_length: {
    ...INTERVAL,
    family: "reported-error",
    meaning: "Mean length of the intervals",
    measure: ({ own }) => average(own.upper.map((high, i) => high - own.lower[i])),
  },
  rejection: {
    fields: ["estimate", "pValue"],
    family: "proportion",
    meaning: "Share of p-values at or below 1 − level; an estimate is tested against zero",
    // Rounded, since 1 − 0.95 is not quite 0.05 and permutation p-values can be exactly that.
    measure: ({ own, level }) =>
      proportion(own.pValue.map((p) => +(p <= Number((1 - level).toFixed(12))))),
  },
  relative_variance: {
    ...ESTIMATE,
    needs: ["reference"],
    family: "location",
    meaning: "Variance divided by the reference method's",
    measure: ({ own, reference }) =>
      pairedRatio(varianceTerms(own.estimate), varianceTerms(reference)),
  },
  relative_mse: {
    ...ESTIMATE,
    needs: ["truth", "reference"],
    family: "location",
    meaning: "Mean squared error divided by the reference method's",
    measure: relativeMse,
  },
  relative_rmse: {
    ...ESTIMATE,
    needs: ["truth", "reference"],
    family: "location",
    meaning: "Root mean squared error divided by the reference method's",
    measure: (input) => root(relativeMse(input)),
  },
} as const satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as [MetricName, ...MetricName[]];
export const DEFAULT_METRICS: readonly MetricName[] = ["bias", "sd", "rmse", "mean_se", "coverage"];

export function isMetricName(name: string): name is MetricName {
  return Object.hasOwn(METRICS, name);
}

export function metricNamed(name: MetricName): Metric {
  return METRICS[name];
}
