// The two steps that Jamshidian and Jalal (2010) take before testing: impute once, then give each
// row Hawkins's (1981) F.
import { ConditionalNormal } from "../../models/conditional-normal.js";
import type { NormalEstimate } from "../../models/normal-em.js";
import type { PatternedRows } from "../../models/patterned-rows.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { cholesky, forwardSolve, rowOf } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { addScaled, dot, scaled } from "../../numerics/vectors.js";

export type Moments = Pick<NormalEstimate, "mean" | "lower">;

function centred(rows: readonly Float64Array[]): [Float64Array, Float64Array[]] {
  const mean = new Float64Array(rows[0].length);
  for (const row of rows) addScaled(mean, 1 / rows.length, row);
  const deviations = rows.map((row) => row.slice());
  for (const row of deviations) addScaled(row, -1, mean);
  return [mean, deviations];
}

function covarianceFactor(
  deviations: readonly Float64Array[],
  df: number,
): Float64Array | undefined {
  const size = deviations[0].length;
  const columns = Array.from({ length: size }, () => new Float64Array(deviations.length));
  deviations.forEach((row, i) => {
    for (let j = 0; j < size; j++) columns[j][i] = row[j];
  });
  return cholesky(scaled(crossProduct(columns), 1 / df), size);
}

/** The mean and covariance of complete rows, and their residuals; undefined if it is singular. */
export function completeMoments(
  rows: readonly Float64Array[],
): (Moments & { residuals: Float64Array[] }) | undefined {
  const [mean, deviations] = centred(rows);
  const lower = covarianceFactor(deviations, rows.length - 1);
  const stretch = Math.sqrt(rows.length / (rows.length - 1));
  return lower && { mean, lower, residuals: deviations.map((row) => scaled(row, stretch)) };
}

/**
 * One pattern's rows, with each hole at its best linear prediction plus noise: the error of that
 * prediction in a resampled one of `residuals`, or else a normal draw.
 */
export function completePattern(
  rows: PatternedRows,
  pattern: number,
  { mean, lower, residuals }: Moments & { residuals?: readonly Float64Array[] },
  random: RandomStream,
): Float64Array[] {
  const { size, values, starts } = rows;
  const model = new ConditionalNormal(mean, lower);
  model.select(rows, pattern);
  const { count, missing } = model;
  const [expected, noise] = [new Float64Array(count), new Float64Array(count)];
  return Array.from({ length: starts[pattern + 1] - starts[pattern] }, (_, i) => {
    const row = rowOf(values, starts[pattern] + i, size).slice();
    if (count === 0) return row;
    const known = row.slice();
    if (residuals) {
      // Prediction is linear, so taking the residual off the observed values does both at once.
      const residual = residuals[random.index(residuals.length)];
      addScaled(known, -1, residual);
      for (let a = 0; a < count; a++) [known[missing[a]], noise[a]] = [0, residual[missing[a]]];
    } else
      for (let a = count - 1; a >= 0; a--) noise[a] = model.deviation(a, random.normal(), noise);
    model.mean(known, 0, expected);
    for (let a = 0; a < count; a++) row[missing[a]] = expected[a] + noise[a];
    return row;
  });
}

/**
 * Each row's distance from its group's mean, scaled so that normal rows with one covariance follow
 * F on p and n − g − p degrees of freedom. Undefined if the pooled covariance is singular.
 */
export function hawkinsF(groups: readonly (readonly Float64Array[])[]): Float64Array[] | undefined {
  const deviations = groups.map((rows) => centred(rows)[1]);
  const all = deviations.flat();
  const [size, df] = [all[0].length, all.length - groups.length];
  const lower = df > size ? covarianceFactor(all, df) : undefined;
  if (!lower) return undefined;
  return deviations.map((rows) =>
    Float64Array.from(rows, (row) => {
      const whitened = forwardSolve(lower, row);
      const distance = rows.length * dot(whitened, whitened);
      return ((df - size) * distance) / (size * Math.max((rows.length - 1) * df - distance, 1e-12));
    }),
  );
}
