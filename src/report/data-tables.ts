// Tables that show a dataset, or its description.
import { type Cell, cellAt } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import type { ColumnDescription, Description } from "../data/describe.js";
import { counted, percent, significant } from "./numbers.js";
import { simpleTable, type Table } from "./table.js";

const LISTED_LEVELS = 4;
const LISTED_PATTERNS = 10;
const LONGEST_TEXT = 40;

function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}

function cellLabel(cell: Cell): string {
  if (cell === null) return "NA";
  return typeof cell === "number" && String(cell).length > 8
    ? significant(cell, 6)
    : shorten(String(cell));
}

/** The first rows of a dataset, numbered from 1. */
export function datasetTable(data: Dataset, mostRows: number = 10): Table {
  const shown = Math.min(mostRows, data.rowCount);
  const rows = Array.from({ length: shown }, (_, row) => [
    String(row + 1),
    ...data.columns.map((column) => cellLabel(cellAt(column, row))),
  ]);
  const size = `${counted(data.rowCount, "row")}, ${counted(data.columns.length, "column")}`;
  return {
    ...simpleTable(["", ...data.names], rows),
    notes: [shown < data.rowCount ? `${size}; the first ${shown} are shown.` : `${size}.`],
  };
}

function valuesOf({ levels, min, max, type }: ColumnDescription): string {
  if (!levels) return min === null || max === null ? "" : `${cellLabel(min)} to ${cellLabel(max)}`;
  const listed = levels
    .slice(0, LISTED_LEVELS)
    .map(({ level, count }) => `${shorten(String(level))} (${count})`);
  const rest = levels.length - listed.length;
  return listed.join(type === "ordinal" ? " < " : ", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** One table of the columns, and one of the commonest patterns of missingness. */
export function descriptionTables({ rows, completeRows, columns, patterns }: Description): Table[] {
  const number = (x: number | null): string => (x === null ? "" : significant(x));
  const byColumn = columns.map((column) => [
    column.name,
    column.type,
    valuesOf(column),
    `${column.missing} (${percent(column.missing / rows)})`,
    number(column.mean),
    number(column.sd),
  ]);
  const byPattern = patterns
    .slice(0, LISTED_PATTERNS)
    .map(({ missing, count }) => [
      missing.join(", ") || "(nothing)",
      String(count),
      percent(count / rows),
    ]);
  const rest = patterns.length - byPattern.length;
  return [
    {
      ...simpleTable(["column", "type", "values", "missing", "mean", "sd"], byColumn, 3),
      title: `${counted(rows, "row")}, ${completeRows.toLocaleString("en-US")} of them complete`,
    },
    {
      ...simpleTable(["missing together", "rows", "share"], byPattern),
      notes: rest > 0 ? [`And ${counted(rest, "rarer pattern")}.`] : [],
    },
  ];
}
