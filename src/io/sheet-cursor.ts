import type { CellObject } from "@e965/xlsx";
import { UNSPELLED } from "../data/number-text.js";
import type { RawColumn } from "../data/raw-column.js";
import { InputError } from "../numerics/errors.js";
import type { RowCursor } from "./row-cursor.js";

export type Rows = ((CellObject | undefined)[] | undefined)[];

/** The part of SheetJS's number formatter that is used. */
interface Formatter {
  is_date(format: string): boolean;
}

const DAY = 86_400_000;
const ERRORS = new Map<unknown, string>([
  [0x00, "#NULL!"],
  [0x07, "#DIV/0!"],
  [0x0f, "#VALUE!"],
  [0x17, "#REF!"],
  [0x1d, "#NAME?"],
  [0x24, "#NUM!"],
  [0x2a, "#N/A"],
]);

/** A date serial in ISO form, with no time zone, as the sheet has none. */
function serialText(serial: number, format: string, date1904: boolean): string {
  // Excel counts a 29 February 1900 that never was.
  const epoch = date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const iso = new Date(epoch + Math.round(serial * DAY)).toJSON() ?? String(serial);
  const text = iso.replace(/(\.000)?Z$/, "");
  if (/[dy]|mmm/i.test(format.replace(/\[[^\]]*\]|"[^"]*"/g, ""))) {
    return text.replace("T00:00:00", "");
  }
  const hours = Math.floor(Math.round(serial * DAY) / (DAY / 24));
  return String(hours).padStart(2, "0") + text.slice(13);
}

/** Walks the rows of a sheet. */
export class SheetCursor implements RowCursor {
  line = 0;
  /** A sheet's rows are never too short: the cells they lack are blank. */
  readonly ragged = true;
  private cells: (CellObject | undefined)[] = [];
  private readonly rows: Rows;
  private readonly formatter: Formatter;
  private readonly date1904: boolean;

  constructor(rows: Rows, formatter: Formatter, date1904: boolean) {
    this.rows = rows;
    this.formatter = formatter;
    this.date1904 = date1904;
  }

  get width(): number {
    return this.cells.length;
  }

  get filled(): boolean {
    return this.cells.some((_, field) => !this.isBlank(field));
  }

  next(): boolean {
    this.cells = this.rows[this.line] ?? [];
    return this.line++ < this.rows.length;
  }

  isBlank(field: number): boolean {
    const value = this.value(field);
    return typeof value === "string" && value.trim() === "";
  }

  text(field: number): string {
    return String(this.value(field));
  }

  copy(field: number, column: RawColumn, row: number): void {
    const value = this.value(field);
    if (typeof value === "number") column.setNumber(row, value, UNSPELLED);
    else if (value !== "") column.setText(row, value);
  }

  private value(field: number): number | string {
    const cell = this.cells[field];
    if (!cell) return "";
    if (cell.t === "e" && (cell.v !== undefined || !cell.f)) return ERRORS.get(cell.v) ?? "#ERROR!";
    if (cell.t === "z" || cell.v === undefined || Number.isNaN(cell.v)) {
      if (!cell.f) return "";
      throw new InputError(
        `row ${this.line}, column ${field + 1}`,
        `The formula =${cell.f} was saved without its value.`,
        "Open the workbook in a spreadsheet and save it again.",
      );
    }
    if (typeof cell.v === "boolean") return cell.v ? "TRUE" : "FALSE";
    if (typeof cell.v !== "number") return String(cell.v);
    const format = String(cell.z ?? "General");
    if (format === "General") return cell.v;
    if (this.formatter.is_date(format)) return serialText(cell.v, format, this.date1904);
    // A format such as 00000 is how a sheet keeps the leading zeros of a code.
    const padded = /^00+$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0;
    return padded ? String(cell.v).padStart(format.length, "0") : cell.v;
  }
}
