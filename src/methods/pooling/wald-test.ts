import { type Diagnostic, FitError, note } from "../../numerics/errors.js";
import { cholesky, choleskySolve, rowOf } from "../../numerics/matrices.js";
import { dot, gather } from "../../numerics/vectors.js";
import type { NestedModels } from "./nested-models.js";

/** A statistic to refer to an F distribution. */
export interface PooledTest {
  readonly statistic: number;
  readonly df2: number;
  /** The average relative increase in variance due to missing data. */
  readonly riv: number;
  readonly diagnostics: readonly Diagnostic[];
}

/** The denominator degrees of freedom of Li, Raghunathan and Rubin (1991), for `k` terms. */
export function largeSampleDf(k: number, m: number, riv: number): number {
  const t = k * (m - 1);
  if (t > 4) return 4 + (t - 4) * (1 + (1 - 2 / t) / riv) ** 2;
  return (t * (1 + 1 / k) * (1 + 1 / riv) ** 2) / 2;
}

/** Those of Reiter (2007), where his expansion is defined. */
function smallSampleDf(t: number, riv: number, observedDf: number): number | undefined {
  if (t <= 4) return undefined;
  const a = (riv * t) / (t - 2);
  const [two, four] = [2, 4].map((times) => observedDf - times * (1 + a));
  if (four <= 0) return undefined;
  const bracket =
    two / ((1 + a) ** 2 * four) +
    (8 * two) / ((1 + a) * four ** 2) +
    4 / ((1 + a) * four) +
    4 / (four * two) +
    (16 * two) / four ** 3 +
    8 / four ** 2;
  return 4 + 1 / (1 / four + (a * a * bracket) / (t - 4));
}

function denominatorDf(k: number, m: number, riv: number, df: number, log: Diagnostic[]): number {
  if (df === Infinity) return largeSampleDf(k, m, riv);
  const observedDf = ((df + 1) / (df + 3)) * df;
  const reiter = smallSampleDf(k * (m - 1), riv, observedDf);
  if (reiter !== undefined) return reiter;
  const message =
    "There are too few imputations or rows for the degrees of freedom of Reiter (2007), so the large-sample and observed-data values were combined as in Barnard and Rubin (1999).";
  log.push(note("approximate-df", message));
  return 1 / (1 / largeSampleDf(k, m, riv) + (1 + riv) / observedDf);
}

/** D1, the Wald test of Li, Raghunathan and Rubin (1991), that the tested terms are all zero. */
export function waldTest({ full, tested }: NestedModels, completeDf: number): PooledTest {
  const [k, m] = [tested.length, full.fits.length];
  const cells = tested.flatMap((row) => tested.map((column) => row * full.terms.length + column));
  const lower = cholesky(gather(full.within, cells), k);
  if (!lower) {
    throw new FitError(
      `The tested terms of ${full.estimand.text} have no usable covariance: the model fits perfectly, or they are collinear.`,
    );
  }
  const between = gather(full.between, cells);
  let trace = 0;
  for (let j = 0; j < k; j++) trace += choleskySolve(lower, rowOf(between, j, k))[j];
  const riv = ((1 + 1 / m) * trace) / k;
  const estimates = gather(full.values, tested);
  const statistic = dot(estimates, choleskySolve(lower, estimates)) / (k * (1 + riv));
  const diagnostics: Diagnostic[] = [];
  return { statistic, df2: denominatorDf(k, m, riv, completeDf, diagnostics), riv, diagnostics };
}
