import type { CellObject, WorkBook, WorkSheet } from "@e965/xlsx";
import { cellAt } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import type { RawTable } from "../data/infer-types.js";
import { InputError, messageOf, note, warning } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { WHOLE_FILE } from "./file-error.js";
import { readGrid } from "./grid.js";
import type { Reading } from "./read-options.js";
import { type Rows, SheetCursor } from "./sheet-cursor.js";
import { uncompressedZip } from "./zip.js";

/** A workbook is held whole in memory, at a few hundred bytes a cell. */
export const MOST_WORKBOOK_BYTES = 50_000_000;
const MOST_WRITTEN_CELLS = 3_000_000;
/** Excel's own limits. */
const [MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT] = [1_048_576, 16_384, 32_767];

function rowsOf(sheet: WorkSheet | undefined): Rows {
  return sheet?.["!data"] ?? [];
}

function holdsTable(sheet: WorkSheet, columns: number): boolean {
  const filled = (cell?: CellObject): boolean => cell?.v !== undefined;
  return rowsOf(sheet).filter((row) => row && row.filter(filled).length >= columns).length >= 2;
}

function chooseSheet(book: WorkBook, { sheet, onDiagnostic }: Reading): string {
  const names = book.SheetNames;
  if (sheet !== undefined) {
    const name = names.find((x) => x === sheet) ?? names[Number(sheet) - 1];
    if (name !== undefined) return name;
    const reason = `The workbook has no sheet ${JSON.stringify(sheet)}.`;
    throw new InputError("options.sheet", reason, suggest(String(sheet), names));
  }
  const visible = names.filter((_, k) => !book.Workbook?.Sheets?.[k]?.Hidden);
  const filled = visible.filter((name) => holdsTable(book.Sheets[name], 1));
  const chosen = filled.find((name) => holdsTable(book.Sheets[name], 2)) ?? filled[0] ?? names[0];
  const others = filled.filter((name) => name !== chosen).map((name) => `"${name}"`);
  if (others.length > 0) {
    const message = `Sheet "${chosen}" was read, and not ${others.join(", ")}. Choose with the sheet option.`;
    onDiagnostic(warning("several-sheets", message));
  } else if (names.length > 1) onDiagnostic(note("sheet", `Sheet "${chosen}" was read.`));
  return chosen;
}

/** Cells merged down a column show one value for several rows; the rest are not missing. */
function fillMerged(sheet: WorkSheet, firstRow: number, { onDiagnostic }: Reading): void {
  const rows = rowsOf(sheet);
  const merges = (sheet["!merges"] ?? []).filter(({ s, e }) => s.r >= firstRow && e.r > s.r);
  for (const { s, e } of merges) {
    for (let r = s.r + 1; r <= e.r; r++) {
      const row = rows[r];
      if (row) row[s.c] = rows[s.r]?.[s.c];
    }
  }
  const message = "Cells merged down a column gave their value to each of their rows.";
  if (merges.length > 0) onDiagnostic(note("merged-cells", message));
}

/** Reads one sheet of a workbook. Formulas give the values that were saved with them. */
export async function readWorkbook(bytes: Buffer, options: Reading): Promise<RawTable> {
  const xlsx = await import("@e965/xlsx");
  let book: WorkBook;
  try {
    const plain = { cellText: false, cellHTML: false };
    const zipped = bytes.toString("latin1", 0, 2) === "PK";
    book = xlsx.read(zipped ? uncompressedZip(bytes) : bytes, {
      dense: true,
      cellNF: true,
      sheetStubs: true,
      ...plain,
    });
  } catch (thrown) {
    const reason = `It cannot be read as a workbook (${messageOf(thrown)}).`;
    throw new InputError(WHOLE_FILE, reason, "Save it again, without a password.");
  }
  const sheet = book.Sheets[chooseSheet(book, options)];
  const rows = rowsOf(sheet);
  const date1904 = book.Workbook?.WBProps?.date1904 === true;
  const open = (): SheetCursor => new SheetCursor(rows, xlsx.SSF, date1904);
  let capacity = 0;
  for (const cursor = open(); cursor.next(); ) if (cursor.filled) capacity = cursor.line;
  const grid = { open, capacity, mark: ".", unit: "row" } as const;
  const prepare = (headerLine: number): void => fillMerged(sheet, headerLine, options);
  return readGrid({ ...grid, prepare }, options.header, options.onDiagnostic);
}

function checkFits(data: Dataset, rows: number, path: string): void {
  const { length } = data.columns;
  if (rows >= MOST_ROWS || length > MOST_COLUMNS || rows * length > MOST_WRITTEN_CELLS) {
    const reason = `The table has ${rows} rows and ${length} columns; a workbook is limited to ${MOST_ROWS - 1} rows, ${MOST_COLUMNS} columns and ${MOST_WRITTEN_CELLS} cells.`;
    throw new InputError(path, reason, "Write CSV or Parquet.");
  }
}

/** A workbook of `count` blocks. Text is stored as text, so it never runs as a formula. */
export async function workbookBytes(
  blocks: Iterable<Dataset>,
  count: number,
  path: string,
): Promise<Uint8Array> {
  const xlsx = await import("@e965/xlsx");
  const rows: unknown[][] = [];
  const stored = (cell: unknown, name: string): unknown => {
    if (typeof cell !== "string") return cell;
    if (cell.length > LONGEST_TEXT) {
      const reason = `It has a text of ${cell.length} characters; a workbook allows ${LONGEST_TEXT}.`;
      throw new InputError(`${path}, column "${name}"`, reason, "Write CSV or Parquet.");
    }
    // The format reads _x0041_ as an escape, unless its underscore is escaped in turn.
    return cell.replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_");
  };
  for (const block of blocks) {
    checkFits(block, block.rowCount * count, path);
    if (rows.length === 0) rows.push(block.names.map((name) => stored(name, name)));
    for (let i = 0; i < block.rowCount; i++) {
      const cells = block.columns.map((column) => stored(cellAt(column, i), column.name));
      // A row of blanks would be skipped on reading.
      rows.push(cells.every((cell) => cell === null) ? cells.map(() => "NA") : cells);
    }
  }
  const book = xlsx.utils.book_new(xlsx.utils.aoa_to_sheet(rows, { dense: true }), "data");
  return xlsx.write(book, { type: "buffer", bookType: "xlsx", compression: true, bookSST: true });
}
