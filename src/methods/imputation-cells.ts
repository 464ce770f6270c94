// Imputation cells: groups of rows within which respondents stand in for nonrespondents.
import { z } from "zod";
import { type Column, cellAt, isModelled } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { type Diagnostic, InputError, warning } from "../numerics/errors.js";
import { columnsOption } from "./options.js";
import { requireObserved } from "./respondents.js";

export const cellsOption = columnsOption
  .optional()
  .describe("Complete columns whose combinations are the imputation cells. Default: one cell.");

export const collapseOption = z
  .boolean()
  .default(false)
  .describe("Merge a cell without donors with a neighbour, by the last of `cells` first.");

/** Cells are numbered in the order of their columns' values. */
export interface ImputationCells {
  readonly cellOf: Int32Array;
  /** Each cell's rows, in order. */
  readonly members: readonly (readonly number[])[];
  /** Such as `region = North, sex = F`. */
  label(cell: number): string;
  readonly diagnostics: readonly Diagnostic[];
}

/** Who gives and who needs, when cells are formed for one item. */
export interface DonorRule {
  /** The column being imputed, for messages. */
  readonly item: string;
  isDonor(row: number): boolean;
  /** Default: every row that is not a donor. */
  isRecipient?(row: number): boolean;
  readonly collapse: boolean;
  /** If given, collapsing also merges a cell that would lose all its donors with one cluster. */
  readonly clusterOf?: Int32Array;
}

/** The columns that the option `cells` names. Each must be complete, and may hold text. */
export function cellColumns(data: Dataset, option: string | readonly string[] = []): Column[] {
  const names =
    typeof option !== "string" ? option : data.has(option) ? [option] : option.split(/\s*,\s*/);
  const remedy = "Leave it out of cells, or give its missing values a category of their own.";
  requireObserved(data, names, "a column of the imputation cells", remedy);
  return names.map((name) => data.column(name));
}

function keysOf(column: Column): ArrayLike<number | string> {
  return isModelled(column) ? column.values : (column.cells as readonly string[]);
}

function splitRows(rowCount: number, columns: readonly Column[]): number[][] {
  let groups = [Array.from({ length: rowCount }, (_, row) => row)];
  for (const keys of columns.map(keysOf)) {
    groups = groups.flatMap((rows) => {
      const byKey = new Map<number | string, number[]>();
      for (const row of rows) {
        const group = byKey.get(keys[row]);
        if (group) group.push(row);
        else byKey.set(keys[row], [row]);
      }
      return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
    });
  }
  return groups;
}

/** Of the cells with donors on either side, the one that agrees on more leading columns. */
function neighbourOf(
  cell: number,
  groups: readonly number[][],
  donors: readonly number[],
  columns: readonly Column[],
): number {
  const agreement = (other: number): number =>
    columns.map(keysOf).findIndex((keys) => keys[groups[other][0]] !== keys[groups[cell][0]]);
  let [before, after] = [cell - 1, cell + 1];
  while (donors[before] === 0) before--;
  while (donors[after] === 0) after++;
  // Between equals take the nearer, then the one with more donors to spread the recipients over.
  return [before, after]
    .filter((other) => other >= 0 && other < groups.length)
    .sort(
      (a, b) =>
        agreement(b) - agreement(a) ||
        Math.abs(a - cell) - Math.abs(b - cell) ||
        donors[b] - donors[a],
    )[0];
}

/** Whether one cluster holds all of a cell's donors but not all of its recipients. */
function hangsOnOneCluster(
  rows: readonly number[],
  { isDonor, isRecipient = (row: number): boolean => !isDonor(row), clusterOf }: DonorRule,
): boolean {
  const donors = rows.filter(isDonor);
  if (!clusterOf || donors.length === 0) return false;
  const outside = (row: number): boolean => clusterOf[row] !== clusterOf[donors[0]];
  return !donors.some(outside) && rows.filter(isRecipient).some(outside);
}

/**
 * Groups the rows by `columns`. A cell with recipients but no donor is refused by name, or, on
 * request, merged with a neighbour and reported.
 */
export function imputationCells(
  data: Dataset,
  columns: readonly Column[],
  rule: DonorRule,
): ImputationCells {
  const { item, isDonor, isRecipient = (row: number): boolean => !isDonor(row), collapse } = rule;
  const groups = splitRows(data.rowCount, columns);
  const nameOf = (cell: number): string =>
    columns.map((column) => `${column.name} = ${cellAt(column, groups[cell][0])}`).join(", ") ||
    "all rows";
  const donors = groups.map((rows) => rows.reduce((count, row) => count + +isDonor(row), 0));
  const empty = [...groups.keys()].filter((g) => donors[g] === 0 && groups[g].some(isRecipient));
  if (empty.length > 0 && donors.every((count) => count === 0))
    throw new InputError(`column "${item}"`, "No row can donate a value.", "Leave the column out.");
  if (empty.length > 0 && !collapse) {
    const others = empty.length > 1 ? ` Nor do ${empty.length - 1} more cells.` : "";
    throw new InputError(
      `imputation cell ${nameOf(empty[0])}`,
      `It has no donor for "${item}".${others}`,
      "Use coarser cells, or set collapse to true to merge it with a neighbour.",
    );
  }
  const parts = groups.map((_, cell) => [cell]);
  const thin = collapse ? [...groups.keys()].filter((g) => hangsOnOneCluster(groups[g], rule)) : [];
  const sound = [...donors];
  for (const cell of thin) sound[cell] = 0;
  const anySound = sound.some((count) => count > 0);
  const diagnostics = (anySound ? [...empty, ...thin] : empty).map((cell) => {
    const host = neighbourOf(cell, groups, anySound ? sound : donors, columns);
    const lack =
      donors[cell] === 0
        ? "no donor"
        : donors[cell] === 1
          ? "only one donor"
          : "donors in only one cluster";
    parts[host].push(cell);
    parts[cell] = [];
    const message = `The cell ${nameOf(cell)} has ${lack} for "${item}", so it was merged with ${nameOf(host)}.`;
    return warning("collapsed-cell", message, item);
  });
  const kept = parts.filter((cells) => cells.length > 0);
  const members = kept.map((cells) =>
    cells.length === 1 ? groups[cells[0]] : cells.flatMap((g) => groups[g]).sort((a, b) => a - b),
  );
  const cellOf = new Int32Array(data.rowCount);
  members.forEach((rows, cell) => {
    for (const row of rows) cellOf[row] = cell;
  });
  return { cellOf, members, label: (cell) => kept[cell].map(nameOf).join(" with "), diagnostics };
}
