// One model holds every mixture here. Given gate columns v and regressors x, a row belongs to
// component g with probability ∝ exp(α_g′v); its numeric outcomes are then N(B_g x, Σ_g), and its
// categorical ones independent. With v = x = 1 this is the ordinary Gaussian mixture.

/** A categorical outcome: codes from 0, with NaN where missing. */
export interface Category {
  readonly codes: Float64Array;
  readonly levels: number;
}

/** Columns on a scale near 1, which the priors and penalties assume. */
export interface MixtureData {
  /** NaN where missing. */
  readonly outcomes: readonly Float64Array[];
  /** For each outcome, the least variance that it may have given the outcomes before it. */
  readonly floors: readonly number[];
  readonly categories: readonly Category[];
  /** At least one. */
  readonly regressors: readonly Float64Array[];
  /** Whether the first regressor is a column of ones, which the lasso then spares. */
  readonly intercept: boolean;
  /** The first is a column of ones. */
  readonly gates: readonly Float64Array[];
}

/**
 * Where things lie in one component's parameters, which begin with α. Σ is held as the regression
 * of each outcome on those before it: row j of a packed triangle has minus the slopes, then the log
 * of the residual variance. Any real numbers therefore make a valid mixture.
 */
export interface Layout {
  readonly gates: number;
  readonly regressors: number;
  readonly outcomes: number;
  /** B, with a row per outcome. */
  readonly coefficientsAt: number;
  readonly covarianceAt: number;
  /** Each category's log probabilities, up to a constant; the last entry is `size`. */
  readonly levelsAt: readonly number[];
  readonly size: number;
}

export interface Mixture {
  readonly components: number;
  /** Whether all components have the same Σ. */
  readonly shared: boolean;
  /** The lasso's λ, on the slopes of α and B; 0 for none. */
  readonly penalty: number;
  /** The components' parameters, end to end. */
  readonly parameters: Float64Array;
}

/** Entries in the first `rows` rows of a packed lower triangle. */
export function triangle(rows: number): number {
  return (rows * (rows + 1)) >> 1;
}

export function layoutOf(data: MixtureData): Layout {
  const [gates, regressors, outcomes] = [data.gates, data.regressors, data.outcomes].map(
    ({ length }) => length,
  );
  const covarianceAt = gates + outcomes * regressors;
  const levelsAt = [covarianceAt + triangle(outcomes)];
  for (const { levels } of data.categories) levelsAt.push(levelsAt[levelsAt.length - 1] + levels);
  const size = levelsAt[levelsAt.length - 1];
  return { gates, regressors, outcomes, coefficientsAt: gates, covarianceAt, levelsAt, size };
}

/** Where component `g` keeps the log variance of outcome `j` given those before it. */
export function logVarianceAt({ size, covarianceAt }: Layout, g: number, j: number): number {
  return g * size + covarianceAt + triangle(j + 1) - 1;
}

/** log Σ exp of `count` values that lie `step` apart, without overflow. */
export function logSumExp(values: Float64Array, from: number, count: number, step = 1): number {
  const end = from + count * step;
  let top = -Infinity;
  for (let at = from; at < end; at += step) top = Math.max(top, values[at]);
  let total = 0;
  for (let at = from; at < end; at += step) total += Math.exp(values[at] - top);
  return top + Math.log(total);
}

/** The parameters that BIC counts. Under the lasso, slopes at zero are not among them. */
export function freeParameters(layout: Layout, mixture: Mixture): number {
  const { gates, outcomes, covarianceAt, levelsAt, size } = layout;
  const { components, shared, penalty, parameters } = mixture;
  let count = (shared ? 1 : components) * triangle(outcomes);
  count += components * (size - levelsAt[0] - (levelsAt.length - 1));
  for (let k = 0; k < covarianceAt; k++) {
    let used = 0;
    for (let g = 0; g < components; g++) used += +(penalty === 0 || parameters[g * size + k] !== 0);
    // Adding a constant to one gate coefficient of every component changes nothing.
    count += k < gates ? Math.min(used, components - 1) : used;
  }
  return count;
}
