// The quantities whose cell means the fractions are made to reproduce (Fuller and Kim 2005, z).
import { isCategorical, type ModelledColumn } from "../../data/column.js";

/** When not every control can be met, those of a lower tier come first. */
export const TIERS = { mean: 0, category: 1, bin: 2 } as const;

export interface Control {
  readonly tier: (typeof TIERS)[keyof typeof TIERS];
  /** Its value for a value of the column, of the order of 1. */
  of(value: number): number;
}

/** Lets a running total of equal weights reach a fifth of their sum despite rounding. */
const ROUNDING = 1e-12;

/** The largest values whose cumulative weight is within 1/bins, 2/bins, … of the total (equation 20). */
function limitsOf(
  values: Float64Array,
  sorted: readonly number[],
  weights: Float64Array,
  bins: number,
): number[] {
  const total = sorted.reduce((sum, row) => sum + weights[row], 0);
  const limits = new Set<number>();
  for (let bin = 1, rank = 0, reached = 0; bin < bins; bin++) {
    while (reached + weights[sorted[rank]] <= (bin / bins + ROUNDING) * total)
      reached += weights[sorted[rank++]];
    if (rank > 0) limits.add(values[sorted[rank - 1]]);
  }
  return [...limits];
}

/** The controls of one column in a cell, from its respondents in order of their values. */
export function controlsOf(
  column: ModelledColumn,
  sorted: readonly number[],
  weights: Float64Array,
  bins: number,
): Control[] {
  const { values } = column;
  if (isCategorical(column)) {
    const levels = [...new Set(sorted.map((row) => values[row]))].slice(1);
    return levels.map((level) => ({ tier: TIERS.category, of: (value) => +(value === level) }));
  }
  const centre = values[sorted[sorted.length >> 1]];
  const spread =
    sorted.reduce((sum, row) => sum + Math.abs(values[row] - centre), 0) / sorted.length;
  if (spread === 0) return [];
  return [
    { tier: TIERS.mean, of: (value) => (value - centre) / spread },
    ...limitsOf(values, sorted, weights, bins).map(
      (limit): Control => ({ tier: TIERS.bin, of: (value) => +(value <= limit) }),
    ),
  ];
}
