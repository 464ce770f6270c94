// Performance measures with their Monte Carlo errors (Morris, White and Crowther 2019, table 6).
// The errors assume no normality; for normal estimates they are that table's.
import { pnorm } from "../numerics/normal.js";
import { mean, squared, variance } from "../numerics/vectors.js";
import { crps, intervalScore, ofEnsemble } from "./ensemble-scores.js";
import {
  average,
  kurtosis,
  type Measure,
  magnitude,
  median,
  ofMeans,
  pairedRatio,
  proportion,
  root,
  shifted,
  spread,
  squaresAbout,
  varianceTerms,
} from "./monte-carlo.js";

/** What is kept of each estimate. `target` is the true value in its own finite population, if it has one. */
export const FIELDS = ["estimate", "se", "df", "lower", "upper", "pValue", "target"] as const;
export type Field = (typeof FIELDS)[number];

/** One method's results for one term, by replicate. NaN marks a failure. */
export interface Outcomes extends Readonly<Record<Field, Float64Array>> {
  /** The estimates of the first completed dataset, the second, and so on, if a metric needs them. */
  readonly ensemble?: readonly Float64Array[];
}

export interface MetricInput {
  /** Only the replicates that have every field the metric needs. */
  readonly own: Outcomes;
  /** The reference method's results in the same replicates. */
  readonly reference: Outcomes;
  readonly truth: number;
  readonly level: number;
}

export interface Metric {
  readonly meaning: string;
  /** Decides how a published value is compared. */
  readonly family: "location" | "spread" | "proportion" | "reported-error";
  readonly fields: readonly Field[];
  readonly needs?: readonly ("truth" | "reference" | "ensemble")[];
  /** It is the size of another metric, whose sign it drops. */
  readonly absolute?: boolean;
  measure(input: MetricInput): Measure;
}

function meanSquaredError({ own, truth }: MetricInput): Measure {
  const { value, mcse } = average(squaresAbout(own.estimate, truth));
  const floor =
    (Math.max(3 - kurtosis(own.estimate), 0) * variance(own.estimate) ** 2) / own.estimate.length;
  return { value, mcse: Math.sqrt(mcse ** 2 + floor) };
}

function standardisedBias({ own: { estimate }, truth }: MetricInput): Measure {
  const [centre, sd] = [mean(estimate), Math.sqrt(variance(estimate))];
  const value = (centre - truth) / sd;
  const influence = estimate.map((x) => (x - centre) / sd - (value * ((x - centre) / sd) ** 2) / 2);
  return { value, mcse: average(influence).mcse };
}

function relativeMse({ own, reference, truth }: MetricInput): Measure {
  return pairedRatio(squaresAbout(own.estimate, truth), squaresAbout(reference.estimate, truth));
}

/** 1 or 0. Its error is the spread of that answer if the paired difference moved by its own error. */
function rmseAboveReference({ own, reference, truth }: MetricInput): Measure {
  const theirs = squaresAbout(reference.estimate, truth);
  const gap = average(squaresAbout(own.estimate, truth).map((square, i) => square - theirs[i]));
  const chance = gap.mcse === 0 ? 0 : pnorm(gap.value / gap.mcse);
  return { value: +(gap.value > 0), mcse: Math.sqrt(chance * (1 - chance)) };
}

function varianceRatio({ own }: MetricInput): Measure {
  return pairedRatio(squared(own.se), varianceTerms(own.estimate));
}

/** The t statistic for no bias in the variance estimator; under that hypothesis its own error is 1. */
function varianceBiasT({ own }: MetricInput): Measure {
  const terms = varianceTerms(own.estimate);
  const { value, mcse } = average(own.se.map((se, i) => se * se - terms[i]));
  return { value: value / mcse, mcse: 1 };
}

function varianceEstimatorVariance({ own }: MetricInput): Measure {
  return ofMeans(
    [varianceTerms(squared(own.se)), varianceTerms(own.estimate)],
    (top, bottom) => top / bottom ** 2,
  );
}

/** Each method's variance estimates are judged against its own estimator's mean squared error. */
function relativeVarianceEstimatorMse({ own, reference, truth }: MetricInput): Measure {
  const columns = [own, reference].flatMap(({ estimate, se }) => [
    squared(squared(se)),
    squared(se),
    squaresAbout(estimate, truth),
  ]);
  const mse = (square: number, first: number, target: number): number =>
    square - 2 * first * target + target ** 2;
  return ofMeans(columns, (a, b, c, d, e, f) => mse(a, b, c) / mse(d, e, f));
}

function rejection(alpha?: number): Metric {
  return {
    fields: ["estimate", "pValue"],
    family: "proportion",
    meaning: `Share of p-values at or below ${alpha ?? "1 − level"}; an estimate is tested against zero`,
    // Rounded, since 1 − 0.95 is not quite 0.05 and permutation p-values can be exactly that.
    measure: ({ own, level }) =>
      proportion(own.pValue.map((p) => +(p <= (alpha ?? Number((1 - level).toFixed(12)))))),
  };
}

const ESTIMATE = { fields: ["estimate"] } as const;
const ERROR = { ...ESTIMATE, needs: ["truth"] } as const;
const ENSEMBLE = { ...ESTIMATE, family: "location", needs: ["truth", "ensemble"] } as const;
const REPORTED = { family: "reported-error", fields: ["estimate", "se"] } as const;
const CALIBRATION = { ...REPORTED, family: "location" } as const;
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
  absolute_relative_bias: {
    ...ERROR,
    family: "location",
    absolute: true,
    meaning: "The size of relative_bias",
    measure: ({ own, truth }) => magnitude(shifted(average(own.estimate), -truth, truth)),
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
  sd_over_truth: {
    ...ERROR,
    family: "spread",
    meaning: "Standard deviation divided by the size of the truth",
    measure: ({ own, truth }) => shifted(root(spread(own.estimate)), 0, Math.abs(truth)),
  },
  rmse_over_truth: {
    ...ERROR,
    family: "spread",
    meaning: "Root mean squared error divided by the size of the truth",
    measure: (input) => shifted(root(meanSquaredError(input)), 0, Math.abs(input.truth)),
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
  median_se: {
    ...REPORTED,
    meaning: "Median of the standard errors",
    measure: ({ own }) => median(own.se),
  },
  mean_variance: {
    ...REPORTED,
    meaning: "Mean of the variance estimates",
    measure: ({ own }) => average(squared(own.se)),
  },
  model_se: {
    ...REPORTED,
    meaning: "Root of the mean variance estimate",
    measure: ({ own }) => root(average(squared(own.se))),
  },
  se_relative_bias: {
    ...CALIBRATION,
    meaning: "Mean standard error divided by the standard deviation, less 1",
    measure: ({ own }) =>
      ofMeans([own.se, varianceTerms(own.estimate)], (se, square) => se / Math.sqrt(square) - 1),
  },
  variance_ratio: {
    ...CALIBRATION,
    meaning: "Mean variance estimate divided by the variance",
    measure: varianceRatio,
  },
  variance_relative_bias: {
    ...CALIBRATION,
    meaning: "Mean variance estimate divided by the variance, less 1",
    measure: (input) => shifted(varianceRatio(input), -1),
  },
  variance_absolute_relative_bias: {
    ...CALIBRATION,
    absolute: true,
    meaning: "The size of variance_relative_bias",
    measure: (input) => magnitude(shifted(varianceRatio(input), -1)),
  },
  variance_relative_bias_mse: {
    ...CALIBRATION,
    needs: ["truth"],
    meaning: "Mean variance estimate divided by the mean squared error, less 1",
    measure: ({ own, truth }) =>
      shifted(pairedRatio(squared(own.se), squaresAbout(own.estimate, truth)), -1),
  },
  variance_bias_t: {
    ...CALIBRATION,
    meaning: "t statistic for no bias in the variance estimates",
    measure: varianceBiasT,
  },
  variance_estimator_variance: {
    ...CALIBRATION,
    meaning: "Variance of the variance estimates divided by the squared variance",
    measure: varianceEstimatorVariance,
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
  rejection: rejection(),
  ensemble_crps: {
    ...ENSEMBLE,
    meaning:
      "Continuous ranked probability score of the estimates of all completed datasets together",
    measure: ofEnsemble(crps),
  },
  ensemble_interval_score: {
    ...ENSEMBLE,
    meaning: "Interval score of their central interval at the study's level",
    measure: ofEnsemble(intervalScore),
  },
  relative_variance: {
    ...ESTIMATE,
    needs: ["reference"],
    family: "location",
    meaning: "Variance divided by the reference method's",
    measure: ({ own, reference }) =>
      pairedRatio(varianceTerms(own.estimate), varianceTerms(reference.estimate)),
  },
  relative_efficiency: {
    ...ESTIMATE,
    needs: ["reference"],
    family: "location",
    meaning: "The reference method's variance divided by this one's",
    measure: ({ own, reference }) =>
      pairedRatio(varianceTerms(reference.estimate), varianceTerms(own.estimate)),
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
  rmse_above_reference: {
    ...ESTIMATE,
    needs: ["truth", "reference"],
    family: "location",
    meaning: "1 if the root mean squared error exceeds the reference method's, else 0",
    measure: rmseAboveReference,
  },
  relative_variance_estimator_mse: {
    ...CALIBRATION,
    needs: ["truth", "reference"],
    meaning: "Mean squared error of the variance estimates divided by the reference method's",
    measure: relativeVarianceEstimatorMse,
  },
} as const satisfies Record<string, Metric>;

/** `rejection_at_0.01` is the rejection rate of tests at that level. */
export const REJECTION_AT = /^rejection_at_(0\.\d*[1-9])$/;

export type MetricName = keyof typeof METRICS | `rejection_at_${number}`;
export const METRIC_NAMES = Object.keys(METRICS) as [MetricName, ...MetricName[]];
export const DEFAULT_METRICS: readonly MetricName[] = ["bias", "sd", "rmse", "mean_se", "coverage"];

export function isMetricName(name: string): name is MetricName {
  return Object.hasOwn(METRICS, name) || REJECTION_AT.test(name);
}

export function metricNamed(name: MetricName): Metric {
  const alpha = REJECTION_AT.exec(name)?.[1];
  return alpha ? rejection(Number(alpha)) : METRICS[name as keyof typeof METRICS];
}

/** Whether a run must keep the estimate of each completed dataset. */
export function needsEnsemble(names: readonly MetricName[]): boolean {
  return names.some((name) => metricNamed(name).needs?.includes("ensemble"));
}
