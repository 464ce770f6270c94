import { checkSize } from "../data/from-input.js";
import type { RawTable } from "../data/infer-types.js";
import type { DecimalMark } from "../data/number-text.js";
import { RawColumn } from "../data/raw-column.js";
import { InputError, note, warning } from "../numerics/errors.js";
import { WHOLE_FILE } from "./file-error.js";
import { findHeader, quoteRow, type SampledRow } from "./header.js";
import type { Report } from "./notices.js";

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

const SAMPLED_ROWS = 200;
const TOTAL = /^(grand )?(totals?|sum):?$/i;

function extent(cursor: RowCursor): number {
  let width = cursor.width;
  while (width > 0 && cursor.isBlank(width - 1)) width--;
  return width;
}

function currentRow(cursor: RowCursor): SampledRow {
  const cells = Array.from({ length: extent(cursor) }, (_, j) => cursor.text(j).trim());
  return { line: cursor.line, cells };
}

/** The first rows that are not empty, from line `from` on. */
export function sampleRows(cursor: RowCursor, from = 1): SampledRow[] {
  const rows: SampledRow[] = [];
  while (rows.length < SAMPLED_ROWS && cursor.next()) {
    if (cursor.line >= from && extent(cursor) > 0) rows.push(currentRow(cursor));
  }
  return rows;
}

function headerOf(grid: Grid, header: number | false | undefined, report: Report): SampledRow {
  const rows = sampleRows(grid.open(), header || 1);
  if (header && rows[0]?.line !== header) {
    const remedy = `Give the ${grid.unit} that holds the column names, counting from 1.`;
    throw new InputError("options.header", `There is nothing in ${grid.unit} ${header}.`, remedy);
  }
  if (rows.length === 0) throw new InputError(WHOLE_FILE, "It is empty.", "Check the file.");
  if (header !== false) return header ? rows[0] : findHeader(rows, report);
  return { line: 0, cells: [] };
}

/** Moves rows from a cursor into columns, leaving out empty rows and notes below the table. */
class Body {
  readonly columns: RawColumn[];
  readonly lines: Int32Array;
  rowCount = 0;
  private emptyRows = 0;
  private readonly grid: Grid;

  constructor(grid: Grid, names: readonly string[]) {
    checkSize(grid.capacity - 1, names.length);
    this.grid = grid;
    this.columns = names.map((name) => new RawColumn(name, grid.capacity, grid.mark));
    this.lines = new Int32Array(grid.capacity);
  }

  read(cursor: RowCursor, header: SampledRow, report: Report): void {
    const single = this.columns.length === 1;
    let gap = 0;
    while (cursor.next()) {
      const width = extent(cursor);
      if (width === 0) {
        gap++;
        continue;
      }
      if (!single && this.isFooter(cursor, width, gap, report)) break;
      this.checkWidth(cursor, width, header);
      // With one column, an empty line is the only way to write a blank cell.
      if (single) this.rowCount += gap;
      this.emptyRows += gap;
      gap = 0;
      for (let j = 0; j < width; j++) cursor.copy(j, this.columns[j], this.rowCount);
      this.lines[this.rowCount++] = cursor.line;
    }
    if (this.emptyRows === 0) return;
    const fate = single ? "read as missing values" : "skipped";
    report(note("empty-rows", `Empty rows were ${fate} (${this.emptyRows}).`));
  }

  /** Whether the rest of the grid is a row of totals or notes, and no more data. */
  private isFooter(cursor: RowCursor, width: number, gap: number, report: Report): boolean {
    if (this.rowCount === 0 || this.grid.capacity - this.rowCount > this.emptyRows + gap + 100) {
      return false;
    }
    const first = cursor.text(0).trim();
    const remark =
      width === 1 &&
      (gap > 0 || (cursor.width === 1 && !cursor.ragged)) &&
      /^#|\p{L}.*[\s:]/u.test(first);
    const total =
      TOTAL.test(first) && !this.columns[0].entries.some(({ text }) => TOTAL.test(text));
    if (!remark && !total) return false;
    const [row, ...rest] = sampleRows(this.grid.open(), cursor.line);
    if (rest.some(({ cells }) => cells.length > 1)) return false;
    const message = `Everything from ${this.grid.unit} ${row.line} on, starting ${quoteRow(row)}, was skipped as a footer.`;
    report(warning("skipped-footer", message));
    return true;
  }

  private checkWidth(cursor: RowCursor, width: number, header: SampledRow): void {
    const long = width > this.columns.length;
    if (!long && (cursor.ragged || cursor.width >= header.cells.length)) return;
    throw new InputError(
      `${this.grid.unit} ${cursor.line}`,
      `It has ${long ? width : cursor.width} cells, but the table has ${this.columns.length} columns.`,
      long
        ? "Name every column, and put quotes round any cell that contains the delimiter."
        : "Give the row a cell for every column, blank if missing, or remove it.",
    );
  }
}

/** The names in the header, with V1, V2 and so on where it has none. */
function nameColumns(header: SampledRow, width: number): string[] {
  const taken = new Set(header.cells);
  const seen = new Set<string>();
  return Array.from({ length: width }, (_, j) => {
    let name = header.cells[j] ?? "";
    if (seen.has(name)) {
      const reason = `Two columns are named "${name}".`;
      throw new InputError(`line ${header.line}`, reason, "Rename one of them.");
    }
    if (name) seen.add(name);
    else for (name = `V${j + 1}`; taken.has(name); ) name += "_";
    return name;
  });
}

/** Finds the table in a grid: its header, its rows and its columns. */
export function readGrid(grid: Grid, given: number | false | undefined, report: Report): RawTable {
  const header = headerOf(grid, given, report);
  grid.prepare?.(header.line);
  const cursor = grid.open();
  while (cursor.line < header.line) cursor.next();
  const unnamed = header.line > 0 ? [] : sampleRows(grid.open()).map(({ cells }) => cells.length);
  const width = Math.max(header.cells.length, ...unnamed);
  const body = new Body(grid, nameColumns(header, width));
  body.read(cursor, header, report);
  const { rowCount, lines } = body;
  const columns = body.columns.filter((column, j) => {
    column.truncate(rowCount);
    if (header.cells[j] || given === false) return true;
    if (column.entries.length === 0 && column.numbers.every(Number.isNaN)) return false;
    const message = `Column ${j + 1} has no name and was called "${column.name}".`;
    report(warning("unnamed-column", message, column.name));
    return true;
  });
  return { columns, rowCount, locate: (row) => `${grid.unit} ${lines[row]}` };
}
