import { type Column, isModelled } from "./column.js";
import type { Dataset } from "./dataset.js";

/** The rows that lack the same columns. */
export interface Pattern {
  /** Positions among the columns asked for, in increasing order. */
  readonly observed: readonly number[];
  readonly missing: readonly number[];
  /** In increasing order. */
  readonly rows: Int32Array;
}

function isMissing(column: Column, row: number): boolean {
  return isModelled(column) ? Number.isNaN(column.values[row]) : column.cells[row] === null;
}

/** Splits every group by one more column, numbering groups by first row. Returns their count. */
function refine(groupOf: Int32Array, groups: number, column: Column): number {
  const values = isModelled(column)
    ? column.values
    : Float64Array.from(column.cells, (cell) => (cell === null ? Number.NaN : 0));
  const children = new Int32Array(2 * groups).fill(-1);
  let count = 0;
  for (let i = 0; i < groupOf.length; i++) {
    const child = 2 * groupOf[i] + +Number.isNaN(values[i]);
    if (children[child] < 0) children[child] = count++;
    groupOf[i] = children[child];
  }
  return count;
}

/**
 * Groups the rows by which of the named columns they lack: the commonest pattern first, ties in
 * order of appearance. Takes one pass over each column, however many there are.
 */
export function missingPatterns(data: Dataset, names: readonly string[] = data.names): Pattern[] {
  const columns = names.map((name) => data.column(name));
  const { rowCount } = data;
  const groupOf = new Int32Array(rowCount);
  let groups = Math.min(rowCount, 1);
  for (const column of columns) groups = refine(groupOf, groups, column);

  const starts = new Int32Array(groups + 1);
  for (let i = 0; i < rowCount; i++) starts[groupOf[i] + 1]++;
  for (let g = 0; g < groups; g++) starts[g + 1] += starts[g];
  const next = starts.slice();
  const sorted = new Int32Array(rowCount);
  for (let i = 0; i < rowCount; i++) sorted[next[groupOf[i]]++] = i;

  const patterns = Array.from({ length: groups }, (_, g) => {
    const rows = sorted.subarray(starts[g], starts[g + 1]);
    const observed: number[] = [];
    const missing: number[] = [];
    for (let j = 0; j < columns.length; j++) {
      (isMissing(columns[j], rows[0]) ? missing : observed).push(j);
    }
    return { observed, missing, rows };
  });
  return patterns.sort((a, b) => b.rows.length - a.rows.length);
}
