import { type Column, cellAt, isModelled } from "../data/column.js";
import { InputError } from "../numerics/errors.js";

/** Rows sorted into groups, which are numbered in order of first appearance. */
export interface Groups {
  readonly groupOf: Int32Array;
  /** Each group's first row. */
  readonly firstRows: readonly number[];
}

/** Groups rows by a column's value, within the groups of `outer` if that is given. */
export function groupRows(column: Column, role: string, outer?: Int32Array): Groups {
  const cells = isModelled(column) ? column.values : column.cells;
  const groupOf = new Int32Array(cells.length);
  const firstRows: number[] = [];
  const known: Map<string | number, number>[] = [];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (cell === null || Number.isNaN(cell)) {
      const remedy = `Give every row its ${role}, or remove the row.`;
      throw new InputError(
        `column "${column.name}", row ${row + 1}`,
        `The ${role} is missing.`,
        remedy,
      );
    }
    const within = (known[outer ? outer[row] : 0] ??= new Map());
    let group = within.get(cell);
    if (group === undefined) within.set(cell, (group = firstRows.push(row) - 1));
    groupOf[row] = group;
  }
  return { groupOf, firstRows };
}

export function groupLabel(column: Column, { firstRows }: Groups, group: number): string {
  return `${column.name} = ${cellAt(column, firstRows[group])}`;
}

/** The indices of a group's members, in order, for when few of many groups are wanted. */
export function memberLookup(
  groupOf: ArrayLike<number>,
  groups: number,
): (group: number) => Int32Array {
  const starts = new Int32Array(groups + 1);
  for (let i = 0; i < groupOf.length; i++) starts[groupOf[i] + 1]++;
  for (let group = 0; group < groups; group++) starts[group + 1] += starts[group];
  const [store, next] = [new Int32Array(groupOf.length), starts.slice()];
  for (let i = 0; i < groupOf.length; i++) store[next[groupOf[i]]++] = i;
  return (group) => store.subarray(starts[group], starts[group + 1]);
}

/** The indices of each group's members, in order. */
export function membersOf(groupOf: ArrayLike<number>, groups: number): Int32Array[] {
  const lookup = memberLookup(groupOf, groups);
  return Array.from({ length: groups }, (_, group) => lookup(group));
}
