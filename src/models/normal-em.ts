import { crossProduct } from "../numerics/cross-product.js";
import { cholesky, identity } from "../numerics/matrices.js";
import { filled } from "../numerics/vectors.js";
import { ConditionalNormal } from "./conditional-normal.js";
import type { PatternedRows } from "./patterned-rows.js";

export interface NormalEmOptions {
  /** How many times each sorted row counts, as in a bootstrap resample. */
  readonly weights?: Float64Array;
  /** A prior worth this many rows, with unit variances and no correlation. */
  readonly ridge?: number;
  /** For each parameter's change, and the relative change of each residual variance. */
  readonly tolerance: number;
  readonly iterations: number;
}

export interface NormalEstimate {
  readonly mean: Float64Array;
  /** By maximum likelihood, so with divisor n. */
  readonly covariance: Float64Array;
  /** The Cholesky factor of `covariance`. */
  readonly lower: Float64Array;
}

export type NormalFit =
  | (NormalEstimate & { readonly status: "converged" | "unconverged"; readonly iterations: number })
  /** `column` is the first that became constant or a combination of those before it. */
  | { readonly status: "singular"; readonly column: number };

/** Below this residual variance the precision matrix has too few correct digits to go on. */
export const SINGULAR_VARIANCE = 1e-10;
/** The rounding error in a covariance of standardised columns. */
const ROUNDING = 1e-14;

/** The rows that count, by column, with their holes at the latest conditional means. */
interface Completion {
  /** The columns end to end, then a column of ones that turns cross-products into sums. */
  readonly store: Float64Array;
  readonly columns: readonly Float64Array[];
  readonly weights: Float64Array;
  /** Each one's position among the sorted rows. */
  readonly positions: Int32Array;
}

function startCompletion(rows: PatternedRows, weights?: Float64Array): Completion {
  const { size, values, starts, missingStarts } = rows;
  const all = new Int32Array(rows.source.length);
  let count = 0;
  for (let g = 0; g + 1 < starts.length; g++) {
    // A row with nothing observed adds nothing to the likelihood, and would only slow EM down.
    if (missingStarts[g + 1] - missingStarts[g] === size) continue;
    for (let i = starts[g]; i < starts[g + 1]; i++)
      if (!weights || weights[i] > 0) all[count++] = i;
  }
  const store = new Float64Array((size + 1) * count).fill(1, size * count);
  const used = filled(count, 1);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < size; j++) store[j * count + i] = values[all[i] * size + j];
    if (weights) used[i] = weights[all[i]];
  }
  const columns = Array.from({ length: size + 1 }, (_, j) =>
    store.subarray(j * count, (j + 1) * count),
  );
  return { store, columns, weights: used, positions: all.subarray(0, count) };
}

/** The E step: refills the holes, and returns the lower triangle of their summed covariance. */
function expect(
  rows: PatternedRows,
  completion: Completion,
  model: ConditionalNormal,
): Float64Array {
  const { size, values, starts } = rows;
  const { store, weights, positions } = completion;
  const { missing } = model;
  const count = positions.length;
  const uncertainty = new Float64Array(size * size);
  const means = new Float64Array(size);
  for (let i = 0, g = 0; i < count; ) {
    while (starts[g + 1] <= positions[i]) g++;
    model.select(rows, g);
    let weight = 0;
    for (; i < count && positions[i] < starts[g + 1]; i++) {
      model.mean(values, positions[i] * size, means);
      for (let a = 0; a < model.count; a++) store[missing[a] * count + i] = means[a];
      weight += weights[i];
    }
    model.addCovariance(weight, uncertainty);
  }
  return uncertainty;
}

function maximise(
  { columns, weights }: Completion,
  uncertainty: Float64Array,
  ridge: number,
): [Float64Array, Float64Array] {
  const size = columns.length - 1;
  const sums = crossProduct(columns, weights);
  const total = sums[sums.length - 1];
  const mean = sums.slice(size * (size + 1), -1).map((sum) => (total > 0 ? sum / total : 0));
  const covariance = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      const scatter =
        sums[j * (size + 1) + k] + uncertainty[j * size + k] - total * mean[j] * mean[k];
      const entry = (scatter + (j === k ? ridge : 0)) / (total + ridge);
      covariance[j * size + k] = covariance[k * size + j] = entry;
    }
  }
  return [mean, covariance];
}

/** Each column's variance about its regression on those before it. */
function residualVariances(lower: Float64Array, size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, j) => lower[j * size + j] ** 2);
}

function firstDependent(covariance: Float64Array, size: number): number {
  const lifted = covariance.map((x, at) => (at % (size + 1) === 0 ? x + SINGULAR_VARIANCE : x));
  const lower = cholesky(lifted, size);
  if (!lower) return size - 1;
  const variances = residualVariances(lower, size);
  const smallest = Math.min(...variances);
  return variances.findIndex((variance) => variance <= 1000 * smallest);
}

function hasSettled(before: NormalEstimate, after: NormalEstimate, tolerance: number): boolean {
  const size = after.mean.length;
  const [old, variances] = [before, after].map(({ lower }) => residualVariances(lower, size));
  const reach = tolerance + ROUNDING / Math.min(...variances);
  const near = (a: Float64Array, b: Float64Array): boolean =>
    a.every((entry, k) => Math.abs(entry - b[k]) <= reach);
  // Without the relative test, a nearly perfect predictor would stop at a residual of `tolerance`.
  return (
    near(before.mean, after.mean) &&
    near(before.covariance, after.covariance) &&
    variances.every((variance, j) => Math.abs(variance - old[j]) <= reach * variance)
  );
}

/**
 * The mean and covariance of incomplete normal rows by EM (Dempster, Laird and Rubin 1977). The
 * columns must be standardised: the start, the ridge and the tolerances are all on that scale.
 */
export function fitNormalEm(rows: PatternedRows, options: NormalEmOptions): NormalFit {
  const { size } = rows;
  const completion = startCompletion(rows, options.weights);
  const unit = identity(size);
  let current: NormalEstimate = { mean: new Float64Array(size), covariance: unit, lower: unit };
  for (let iterations = 1; iterations <= options.iterations; iterations++) {
    const model = new ConditionalNormal(current.mean, current.lower);
    const uncertainty = expect(rows, completion, model);
    const [mean, covariance] = maximise(completion, uncertainty, options.ridge ?? 0);
    const lower = cholesky(covariance, size);
    if (!lower || Math.min(...residualVariances(lower, size)) < SINGULAR_VARIANCE) {
      return { status: "singular", column: firstDependent(covariance, size) };
    }
    const before = current;
    current = { mean, covariance, lower };
    if (hasSettled(before, current, options.tolerance)) {
      return { status: "converged", iterations, ...current };
    }
  }
  return { status: "unconverged", iterations: options.iterations, ...current };
}
