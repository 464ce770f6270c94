// Nearest rows by Gower's (1971) dissimilarity, weighted as in Flierl (2025, section 4.3).
import { covariance, variance } from "../../numerics/vectors.js";
import { empiricalMargin } from "../margins.js";

/** Numbers, or the codes of levels; NaN is missing. */
export interface GowerColumn {
  readonly values: Float64Array;
  readonly nominal: boolean;
}

/** Distances this close are equal but for rounding. */
const TIE = 1e-12;

function middleRanks(values: Float64Array): Float64Array {
  const { sorted, rows } = empiricalMargin(values);
  const ranks = new Float64Array(values.length);
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && sorted[end] === sorted[start]) end++;
    for (let k = start; k < end; k++) ranks[rows[k]] = start + end;
  }
  return ranks;
}

/** The ranks of a column, or of the indicator of each level of a nominal one. */
function rankings(values: Float64Array, nominal: boolean): Float64Array[] {
  if (!nominal) return [middleRanks(values)];
  return [...new Set(values)].map((level) => values.map((code) => +(code === level)));
}

/** |Spearman's ρ| over the rows that have both; with a nominal column, the largest of its levels'. */
export function gowerWeight(a: GowerColumn, b: GowerColumn): number {
  const shared = (_: number, i: number): boolean => !Number.isNaN(a.values[i] + b.values[i]);
  const [xs, ys] = [a, b].map(({ values, nominal }) => rankings(values.filter(shared), nominal));
  let weight = 0;
  for (const x of xs) {
    for (const y of ys)
      weight = Math.max(
        weight,
        Math.abs(covariance(x, y)) / Math.sqrt(variance(x) * variance(y)) || 0,
      );
  }
  return weight;
}

/** A function from a row to its distances to all rows. Rows with no column in common are 1 apart. */
export function gowerDistances(
  columns: readonly GowerColumn[],
  weights: readonly number[],
  rows: number,
): (row: number) => Float64Array {
  const ranges = columns.map(({ values }) => {
    const { sorted } = empiricalMargin(values);
    return sorted[sorted.length - 1] - sorted[0] || 1;
  });
  return (row) => {
    const [distances, totals] = [new Float64Array(rows), new Float64Array(rows)];
    columns.forEach(({ values, nominal }, j) => {
      const [own, weight, range] = [values[row], weights[j], ranges[j]];
      if (Number.isNaN(own)) return;
      for (let i = 0; i < rows; i++) {
        const gap = Math.abs(values[i] - own);
        if (Number.isNaN(gap)) continue;
        distances[i] += weight * (nominal ? Math.sign(gap) : gap / range);
        totals[i] += weight;
      }
    });
    for (let i = 0; i < rows; i++) distances[i] = totals[i] > 0 ? distances[i] / totals[i] : 1;
    return distances;
  };
}

/** The `count`-th smallest of the distances at `rows`, or the largest if they are fewer. */
function cutOff(distances: Float64Array, rows: readonly number[], count: number): number {
  const least = new Float64Array(Math.min(count, rows.length)).fill(Infinity);
  for (const row of rows) {
    let k = least.length - 1;
    if (distances[row] >= least[k]) continue;
    for (; k > 0 && least[k - 1] > distances[row]; k--) least[k] = least[k - 1];
    least[k] = distances[row];
  }
  return least[least.length - 1];
}

/** For each hole of `target`, the `count` nearest rows that observe it, and any tied with the last. */
export function gowerNeighbours(
  target: GowerColumn,
  others: readonly GowerColumn[],
  count: number,
): number[][] {
  const { values } = target;
  const weights = others.map((other) => gowerWeight(target, other));
  const distancesFrom = gowerDistances(others, weights, values.length);
  const donors = [...values.keys()].filter((row) => !Number.isNaN(values[row]));
  const holes = [...values.keys()].filter((row) => Number.isNaN(values[row]));
  return holes.map((hole) => {
    const distances = distancesFrom(hole);
    const limit = cutOff(distances, donors, count) + TIE;
    return donors.filter((row) => distances[row] <= limit);
  });
}
