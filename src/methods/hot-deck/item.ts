// One incomplete column with its imputation cells, and the filling of its holes.
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { RandomStream } from "../../numerics/random.js";
import { asCount } from "../imputation/observed-cells.js";

/**
 * What a recipient gets: a donor's value, that value shifted so that the cell's recipients have its
 * donors' mean (Chen, Rao and Sitter 2000, equation 3.6), or the mean itself.
 */
export type FillRule = "random" | "adjusted" | "mean";

/** Positions in an array of values. Donors have weights above 0. */
export interface Cell {
  readonly donors: readonly number[];
  readonly recipients: readonly number[];
}

export interface Item {
  readonly column: ModelledColumn;
  readonly rule: FillRule;
  readonly cellOf: Int32Array;
  readonly cells: readonly Cell[];
  /** The column after imputation. */
  readonly completed: Float64Array;
}

/** Values with their weights. */
export interface Weighted {
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

/** Categories have no mean, and shifting would leave a count fractional or negative. */
export function ruleFor(column: ModelledColumn, wanted: FillRule): FillRule {
  const unshiftable = wanted === "adjusted" && column.type === "count";
  return isCategorical(column) || unshiftable ? "random" : wanted;
}

export function splitCells(
  { values, weights }: Weighted,
  cellAt: (position: number) => number,
  count: number,
): Cell[] {
  const cells = Array.from({ length: count }, () => ({
    donors: [] as number[],
    recipients: [] as number[],
  }));
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) cells[cellAt(i)].recipients.push(i);
    else if (weights[i] > 0) cells[cellAt(i)].donors.push(i);
  }
  return cells;
}

export function weightOf(weights: Float64Array, rows: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < rows.length; k++) total += weights[rows[k]];
  return total;
}

/** NaN if the rows have no weight. Taken about the first value, so that a constant is kept exactly. */
export function meanOf({ values, weights }: Weighted, rows: readonly number[]): number {
  const origin = values[rows[0]];
  let total = 0;
  for (let k = 0; k < rows.length; k++) total += weights[rows[k]] * (values[rows[k]] - origin);
  return origin + total / weightOf(weights, rows);
}

/** Each recipient draws a donor, with replacement and in proportion to the donors' weights. */
function drawDonors(
  from: Weighted,
  into: Float64Array,
  { donors, recipients }: Cell,
  random: RandomStream,
): void {
  const cumulative = new Float64Array(donors.length);
  let total = 0;
  for (let k = 0; k < donors.length; k++) cumulative[k] = total += from.weights[donors[k]];
  for (const row of recipients) {
    const target = random.uniform() * total;
    let low = 0;
    for (let high = donors.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    into[row] = from.values[donors[low]];
  }
}

/** Writes values for one cell's recipients in `into`, from its donors in `from`. */
export function fillCell(
  { rule, column }: Pick<Item, "rule" | "column">,
  from: Weighted,
  into: Weighted,
  cell: Cell,
  random: RandomStream,
): void {
  const { donors, recipients } = cell;
  if (recipients.length === 0) return;
  if (rule === "mean") {
    const mean = meanOf(from, donors);
    for (const row of recipients)
      into.values[row] = column.type === "count" ? asCount(mean, random) : mean;
    return;
  }
  drawDonors(from, into.values, cell, random);
  if (rule === "random") return;
  // Recipients without weight affect no estimate, and keep their donors' values.
  const shift = meanOf(from, donors) - meanOf(into, recipients) || 0;
  for (const row of recipients) into.values[row] += shift;
}
