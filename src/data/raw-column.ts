import { InputError } from "../numerics/errors.js";
import { type DecimalMark, spellNumber, UNSPELLED } from "./number-text.js";

/** A distinct text in a column, with how often and where it first occurs. */
export interface Entry {
  readonly text: string;
  readonly firstRow: number;
  count: number;
}

/** Names a row for the user: "line 12" in a file, "row 11" in an array. */
export type Locate = (row: number) => string;

function dateText(date: Date): string {
  return date.toISOString().replace(/T00:00:00\.000Z$/, "");
}

/**
 * A column's cells before its type is known. Each row holds a number, a text or nothing. Numbers
 * go straight into a typed array and texts are stored once each, so large files stay small.
 */
export class RawColumn {
  readonly name: string;
  /** The decimal mark that `setNumber`'s numbers were spelled with. */
  readonly mark: DecimalMark;
  numbers: Float64Array;
  decimals: Uint8Array;
  readonly entries: Entry[] = [];
  /** By row, an index into `entries`, or -1; absent while the column has no text. */
  codes: Int32Array | undefined;
  private readonly codeOf = new Map<string, number>();

  constructor(name: string, capacity: number, mark: DecimalMark = ".") {
    this.name = name;
    this.mark = mark;
    this.numbers = new Float64Array(capacity).fill(Number.NaN);
    this.decimals = new Uint8Array(capacity).fill(UNSPELLED);
  }

  setNumber(row: number, value: number, decimals: number): void {
    this.numbers[row] = value;
    this.decimals[row] = decimals;
  }

  setText(row: number, text: string): void {
    let code = this.codeOf.get(text);
    if (code === undefined) {
      code = this.entries.push({ text, firstRow: row, count: 0 }) - 1;
      this.codeOf.set(text, code);
    }
    this.entries[code].count++;
    this.codes ??= new Int32Array(this.numbers.length).fill(-1);
    this.codes[row] = code;
  }

  /** Takes any JavaScript value that can stand in a cell. */
  set(row: number, value: unknown, locate: Locate): void {
    if (value === null || value === undefined) return;
    if (typeof value === "number") this.numbers[row] = value;
    else if (typeof value === "string") this.setText(row, value);
    else if (typeof value === "boolean") this.setText(row, value ? "TRUE" : "FALSE");
    else if (typeof value === "bigint") {
      if (Number.isSafeInteger(Number(value))) this.numbers[row] = Number(value);
      else this.setText(row, String(value));
    } else if (Object.prototype.toString.call(value) === "[object Date]") {
      if (!Number.isNaN(Number(value))) this.setText(row, dateText(value as Date));
    } else {
      throw new InputError(
        `${locate(row)}, column "${this.name}"`,
        `It holds ${Array.isArray(value) ? "a list" : `a nested ${typeof value}`}, not one value.`,
        "Give each cell a number, text, a boolean, a date or null.",
      );
    }
  }

  /** Gives up the rows from `length` on, which were never set. */
  truncate(length: number): void {
    if (length === this.numbers.length) return;
    this.numbers = this.numbers.subarray(0, length);
    this.decimals = this.decimals.subarray(0, length);
    this.codes = this.codes?.subarray(0, length);
  }

  /** The cell as it was written, or null if it was empty. */
  textAt(row: number): string | null {
    const code = this.codes?.[row] ?? -1;
    if (code >= 0) return this.entries[code].text;
    if (Number.isNaN(this.numbers[row])) return null;
    return spellNumber(this.numbers[row], this.decimals[row]).replace(".", this.mark);
  }
}
