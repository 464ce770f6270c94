// The likelihood and the fractional weights of any completion (Yang and Kim 2016, equations 8 to 10).
import { differences } from "../../numerics/quasi-newton.js";
import { dot, sum } from "../../numerics/vectors.js";
import type { Completion, Surface } from "./model.js";

export interface Fractions {
  /** Of each completed row; they sum to 1 within an input row. */
  readonly fractions: Float64Array;
  /** Of each input row. */
  readonly logLikelihoods: Float64Array;
  /** Of each input row. */
  readonly effectiveDraws: Float64Array;
}

/**
 * A row's likelihood is the mean of f / h. Equation 10 also divides by the mean of 1 / h, which
 * holds no parameter and does not converge; without it the value is comparable between models.
 */
export function fractionsAt({ rows, logRatios }: Completion, point: Float64Array): Fractions {
  const fractions = logRatios(point);
  const logLikelihoods = new Float64Array(rows[rows.length - 1] + 1);
  const effectiveDraws = new Float64Array(logLikelihoods.length);
  for (let first = 0, end = 0; first < rows.length; first = end) {
    let largest = -Infinity;
    for (; rows[end] === rows[first]; end++) largest = Math.max(largest, fractions[end]);
    let total = 0;
    let squares = 0;
    for (let k = first; k < end; k++) {
      total += fractions[k] = Math.exp(fractions[k] - largest);
      squares += fractions[k] * fractions[k];
    }
    for (let k = first; k < end; k++) fractions[k] /= total;
    logLikelihoods[rows[first]] = largest + Math.log(total);
    effectiveDraws[rows[first]] = (total * total) / squares;
  }
  return { fractions, logLikelihoods, effectiveDraws };
}

/** The log likelihood, weighted by input row if `weights` is given, with a numerical gradient. */
export function completionSurface(
  completion: Completion,
  steps: Float64Array,
  weights?: Float64Array,
): Surface {
  const valueAt = (point: Float64Array): Float64Array => {
    const { logLikelihoods } = fractionsAt(completion, point);
    return Float64Array.of(weights ? dot(weights, logLikelihoods) : sum(logLikelihoods));
  };
  return (point) => {
    const [value] = valueAt(point);
    return { value, gradient: Number.isFinite(value) ? differences(valueAt, point, steps) : steps };
  };
}

/** The rows of a completion in which input row i appears `countOf(i)` times. */
export function repeatedRows(rowCount: number, countOf: (row: number) => number): Int32Array {
  const counts = Int32Array.from({ length: rowCount }, (_, row) => countOf(row));
  const rows = new Int32Array(counts.reduce((total, count) => total + count, 0));
  for (let row = 0, at = 0; row < rowCount; at += counts[row++])
    rows.fill(row, at, at + counts[row]);
  return rows;
}
