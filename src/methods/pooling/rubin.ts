import { covariance, mean } from "../../numerics/vectors.js";

/** Estimates and their covariance from one completed dataset. */
export interface Analysis {
  readonly values: Float64Array;
  readonly covariance: Float64Array;
}

/** Matrices are flat, with a row per term. */
export interface Pooled {
  readonly values: Float64Array;
  readonly within: Float64Array;
  readonly between: Float64Array;
  readonly total: Float64Array;
  readonly df: Float64Array;
  readonly fmi: Float64Array;
}

/**
 * The degrees of freedom of Barnard and Rubin (1999), where `share` is the part of the total
 * variance that is due to missing data. Summing reciprocals gives both limits without special
 * cases: Rubin's (1987) value when `completeDf` is infinite, the observed-data value at share 0.
 */
export function barnardRubinDf(m: number, share: number, completeDf: number): number {
  const fromImputations = (share * share) / (m - 1);
  if (completeDf === Infinity) return 1 / fromImputations;
  const observedDf = ((completeDf + 1) / (completeDf + 3)) * completeDf * (1 - share);
  return 1 / (fromImputations + 1 / observedDf);
}

/** Rubin's (1987) rules for two or more analyses of the same terms. */
export function poolByRubin(analyses: readonly Analysis[], completeDf: number): Pooled {
  const m = analyses.length;
  const size = analyses[0].values.length;
  const across = Array.from(analyses[0].values, (_, k) =>
    Float64Array.from(analyses, ({ values }) => values[k]),
  );
  const within = new Float64Array(size * size);
  const between = new Float64Array(size * size);
  for (let entry = 0; entry < within.length; entry++) {
    for (const analysis of analyses) within[entry] += analysis.covariance[entry] / m;
    between[entry] = covariance(across[Math.floor(entry / size)], across[entry % size]);
  }
  const total = within.map((entry, k) => entry + (1 + 1 / m) * between[k]);
  const df = new Float64Array(size);
  const fmi = new Float64Array(size);
  for (let k = 0; k < size; k++) {
    const diagonal = k * size + k;
    const share = between[diagonal] === 0 ? 0 : ((1 + 1 / m) * between[diagonal]) / total[diagonal];
    df[k] = barnardRubinDf(m, share, completeDf);
    fmi[k] = share + (2 * (1 - share)) / (df[k] + 3);
  }
  return { values: Float64Array.from(across, mean), within, between, total, df, fmi };
}
