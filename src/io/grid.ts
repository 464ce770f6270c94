import { checkSize } from "../data/from-input.js";
import type { RawTable } from "../data/infer-types.js";
import { RawColumn } from "../data/raw-column.js";
import { InputError, note, warning } from "../numerics/errors.js";
import { WHOLE_FILE } from "./file-error.js";
import { footerFinder } from "./footer.js";
import { findHeader } from "./header.js";
import type { Report } from "./notices.js";
import { extent, type Grid, type RowCursor, type SampledRow, sampleRows } from "./row-cursor.js";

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
    const isFooter = footerFinder(this.grid, this.columns, report);
    let gap = 0;
    while (cursor.next()) {
      const width = extent(cursor);
      if (width === 0) {
        gap++;
        continue;
      }
      if (!single && this.rowCount > 0 && isFooter(cursor, gap > 0)) break;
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

  private checkWidth(cursor: RowCursor, width: number, header: SampledRow): void {
    const long = width > this.columns.length;
    if (!long && (cursor.ragged || cursor.width >= header.cells.length)) return;
    throw new InputError(
      `${this.grid.unit} ${cursor.line}`,
      `The table has ${this.columns.length} columns, but this row has ${long ? width : cursor.width}.`,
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
  let rowLabels: string | undefined;
  const columns = body.columns.filter((column, j) => {
    column.truncate(rowCount);
    if (header.cells[j] || given === false) return true;
    if (column.entries.length === 0 && column.numbers.every(Number.isNaN)) return false;
    if (j === 0) rowLabels = column.name;
    const message = `Column ${j + 1} has no name and was called "${column.name}"${j === 0 ? "; it is carried as row labels" : ""}.`;
    report(warning("unnamed-column", message, column.name));
    return true;
  });
  return { columns, rowCount, rowLabels, locate: (row) => `${grid.unit} ${lines[row]}` };
}
