import type { DecimalMark } from "../data/number-text.js";
import type { RawColumn } from "../data/raw-column.js";

/** A row that is not empty, as text. */
export interface SampledRow {
  readonly line: number;
  /** Trimmed, and without the blanks at the end. */
  readonly cells: readonly string[];
}

/** Walks the rows of a delimited file or a sheet. */
export interface RowCursor {
  /** Counted from 1, as an editor or spreadsheet shows it. */
  readonly line: number;
  readonly width: number;
  /** Whether a row may stop short of the last column. */
  readonly ragged?: boolean;
  next(): boolean;
  isBlank(field: number): boolean;
  text(field: number): string;
  copy(field: number, column: RawColumn, row: number): void;
}

/** Rows of cells, among which the table has yet to be found. */
export interface Grid {
  open(): RowCursor;
  /** No fewer than the rows that are not empty. */
  readonly capacity: number;
  readonly mark: DecimalMark;
  readonly unit: "line" | "row";
  /** Called once the header's line is known, before the rows below it are read. */
  prepare?(headerLine: number): void;
}

const [FEWEST_SAMPLED, MOST_SAMPLED, SAMPLED_CELLS] = [20, 200, 50_000];

/** The number of cells up to the last that is not blank. */
export function extent(cursor: RowCursor): number {
  let width = cursor.width;
  while (width > 0 && cursor.isBlank(width - 1)) width--;
  return width;
}

export function currentRow(cursor: RowCursor): SampledRow {
  const cells = Array.from({ length: extent(cursor) }, (_, j) => cursor.text(j).trim());
  return { line: cursor.line, cells };
}

/** The first rows that are not empty, from line `from` on. */
export function sampleRows(cursor: RowCursor, from = 1): SampledRow[] {
  const rows: SampledRow[] = [];
  let cells = 0;
  while (rows.length < (cells < SAMPLED_CELLS ? MOST_SAMPLED : FEWEST_SAMPLED) && cursor.next()) {
    if (cursor.line < from || extent(cursor) === 0) continue;
    const row = currentRow(cursor);
    if (row.cells.some(Boolean)) rows.push(row);
    cells += row.cells.length;
  }
  return rows;
}

export function quoteRow({ cells }: SampledRow): string {
  return JSON.stringify(cells.filter(Boolean).join(", ").slice(0, 60));
}
