// Tables for rectangular values: datasets, danfo frames and series, and lists of records.
import { inspect } from "node:util";
import type { Dataset } from "../data/dataset.js";
import { datasetTable } from "../report/data-tables.js";
import { counted, significant } from "../report/numbers.js";
import { simpleTable, type Table } from "../report/table.js";

/** A short table is shown whole; of a longer one, only the start. */
const WHOLE_ROWS = 30;
const FIRST_ROWS = 10;
const MOST_COLUMNS = 30;
const LONGEST_NUMBER = 8;
const LONGEST_TEXT = 60;

/** The part that a danfo DataFrame and Series have in common. */
export interface DanfoLike {
  readonly $isSeries: boolean;
  readonly columns: readonly (string | number)[];
  readonly index: readonly (string | number)[];
  readonly values: readonly unknown[];
}

export function isDanfo(value: object): value is DanfoLike {
  const { $isSeries, columns, index } = value as DanfoLike;
  return typeof $isSeries === "boolean" && Array.isArray(columns) && Array.isArray(index);
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}

function isScalar(value: unknown): boolean {
  return Object(value) !== value || value instanceof Date;
}

function label(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "NA";
  if (typeof value === "number") {
    const text = String(value).length > LONGEST_NUMBER ? significant(value, 6) : String(value);
    return text.replace(/(\.\d*[1-9]|\.0)0+$/, "$1");
  }
  const text = typeof value === "string" ? value : inspect(value, { breakLength: Infinity });
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}

function shownRows(count: number): number {
  return count <= WHOLE_ROWS ? count : FIRST_ROWS;
}

function sizeNote(rows: number, columns: number): string {
  const first = [
    ...(shownRows(rows) < rows ? [`${shownRows(rows)} rows`] : []),
    ...(columns > MOST_COLUMNS ? [`${MOST_COLUMNS} columns`] : []),
  ];
  const size = `${counted(rows, "row")}, ${counted(columns, "column")}`;
  return first.length > 0 ? `${size}; the first ${first.join(" and ")} are shown.` : `${size}.`;
}

function gridTable(
  names: readonly unknown[],
  count: number,
  rowAt: (row: number) => readonly unknown[],
): Table {
  const rows = Array.from({ length: shownRows(count) }, (_, row) =>
    rowAt(row)
      .slice(0, MOST_COLUMNS + 1)
      .map(label),
  );
  const headings = ["", ...names.slice(0, MOST_COLUMNS).map(String)];
  return { ...simpleTable(headings, rows), notes: [sizeNote(count, names.length)] };
}

export function previewTable(data: Dataset): Table {
  const shown = data.select(data.names.slice(0, MOST_COLUMNS));
  const notes = [sizeNote(data.rowCount, data.columns.length)];
  return { ...datasetTable(shown, shownRows(data.rowCount)), notes };
}

export function danfoTable({ $isSeries, columns, index, values }: DanfoLike): Table {
  return gridTable(columns, index.length, (row) => [
    index[row],
    ...($isSeries ? [values[row]] : (values[row] as unknown[])),
  ]);
}

/** A record's fields, with those of a nested record (such as a scenario) in its place. */
function flattened(record: unknown): Map<string, unknown> | undefined {
  if (!isPlain(record)) return undefined;
  const fields = new Map<string, unknown>();
  for (const [key, value] of Object.entries(record)) {
    for (const [name, item] of isPlain(value) ? Object.entries(value) : [[key, value] as const]) {
      if (!isScalar(item)) return undefined;
      const taken = isPlain(value) && (fields.has(name) || Object.hasOwn(record, name));
      fields.set(taken ? `${key}.${name}` : name, item);
    }
  }
  return fields;
}

/** A list of records of plain values as a table, labelled by index; undefined for other lists. */
export function recordsTable(list: readonly unknown[]): Table | undefined {
  const names = new Set<string>();
  const shown: Map<string, unknown>[] = [];
  for (const record of list) {
    const fields = flattened(record);
    if (!fields) return undefined;
    for (const name of fields.keys()) names.add(name);
    if (shown.length < WHOLE_ROWS) shown.push(fields);
  }
  if (names.size === 0) return undefined;
  const columns = [...names];
  return gridTable(columns, list.length, (row) => [
    row,
    ...columns.map((name) => shown[row].get(name)),
  ]);
}
