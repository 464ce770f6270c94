// The sparse conditional Gaussian mixture of Sugasawa, Kim and Morikawa (2022, section 2.2).
//
// A row belongs to component g with probability proportional to u_g exp(x′α_g), where u_0 = 1 and
// α_0 = 0, and its latent outcomes are then N(B_g x, Σ_g). Each u_g is Gamma(concentration, 1), which
// empties the components that the data do not need.
import { Dataset } from "../../data/dataset.js";
import { missingPatterns } from "../../data/patterns.js";
import { ColumnStore } from "../../numerics/column-store.js";

/** What is known of a latent outcome in each row: equal limits give its value, and NaN nothing. */
export interface Limits {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/**
 * An outcome's entry of Σ's diagonal scale matrix, which is also its variance's mean. In each component
 * it is `narrow` with a small probability, so that rows on an exact line can have almost no variance.
 */
export interface VariancePrior {
  readonly usual: number;
  readonly narrow: number;
  readonly narrowProbability: number;
}

/** All normal priors are independent and centred on zero. */
export interface MixturePrior {
  readonly components: number;
  readonly concentration: number;
  /** Of each entry of α. */
  readonly gateSd: number;
  /** Of the entries of B. */
  readonly interceptSd: number;
  readonly slopeSd: number;
  /** By outcome. Σ is inverse Wishart, with two more degrees of freedom than there are outcomes. */
  readonly variances: readonly VariancePrior[];
  /** Σ is diagonal, with the same prior for each variance. */
  readonly diagonal: boolean;
}

/** The rows from `start` up to `end` lack the same outcomes. */
export interface RowPattern {
  readonly start: number;
  readonly end: number;
  readonly missing: Int32Array;
  /** The others that are known only to lie in an interval. */
  readonly censored: Int32Array;
}

/** Plain data, with rows sorted by pattern. */
export interface MixtureData {
  readonly rows: number;
  /** The rows with some outcome observed. They come first; the rest say nothing of the parameters. */
  readonly informative: number;
  /** Without the constant. */
  readonly predictors: readonly Float64Array[];
  readonly outcomes: readonly Limits[];
  readonly patterns: readonly RowPattern[];
  /** The sorted place of each row of the input. */
  readonly places: Int32Array;
}

/** Sorts the rows. An outcome is either exact wherever it is observed, or an interval wherever it is. */
export function mixtureData(
  predictors: readonly Float64Array[],
  outcomes: readonly Limits[],
): MixtureData {
  const columns = outcomes.map(({ low }, j) => ({
    name: String(j),
    type: "continuous" as const,
    values: low.map((x) => (Number.isNaN(x) ? x : 0)),
  }));
  const found = missingPatterns(new Dataset(columns)).sort(
    (a, b) => +(a.observed.length === 0) - +(b.observed.length === 0),
  );
  const isCensored = outcomes.map(({ low, high }) => low.some((x, i) => x < high[i]));
  const places = new Int32Array(outcomes[0].low.length);
  let [end, informative] = [0, 0];
  const patterns = found.map(({ rows, observed, missing }): RowPattern => {
    for (const row of rows) places[row] = end++;
    if (observed.length > 0) informative = end;
    const censored = Int32Array.from(observed.filter((j) => isCensored[j]));
    return { start: end - rows.length, end, missing: Int32Array.from(missing), censored };
  });
  const sorted = (values: Float64Array): Float64Array => {
    const result = new Float64Array(end);
    for (let i = 0; i < end; i++) result[places[i]] = values[i];
    return result;
  };
  return {
    rows: end,
    informative,
    predictors: predictors.map(sorted),
    outcomes: outcomes.map(({ low, high }) => ({ low: sorted(low), high: sorted(high) })),
    patterns,
    places,
  };
}

export type MixtureStore = ColumnStore<
  "values" | "labels" | "grams" | "logits" | "odds" | "scores" | "whitened" | "scratch"
>;

/**
 * `values` holds the predictors, a column of ones and the latent outcomes, in that order. The
 * constant comes last among the terms of every linear predictor.
 */
export function mixtureStore(data: MixtureData, components: number): MixtureStore {
  const { rows, predictors, outcomes } = data;
  const width = predictors.length + 1 + outcomes.length;
  const store = new ColumnStore(rows, {
    values: width,
    labels: 1,
    grams: Math.ceil((components * width * width) / rows),
    logits: components,
    odds: components,
    scores: components,
    whitened: outcomes.length,
    scratch: Math.max(outcomes.length, 3),
  });
  predictors.forEach((column, j) => void store.column("values", j, rows).set(column));
  store.column("values", predictors.length, rows).fill(1);
  return store;
}
