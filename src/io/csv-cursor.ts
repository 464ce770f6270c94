import {
  type DecimalMark,
  EXACT_DIGITS,
  POWERS_OF_TEN,
  spellNumber,
  UNSPELLED,
} from "../data/number-text.js";
import type { RawColumn } from "../data/raw-column.js";
import { InputError } from "../numerics/errors.js";
import { unguardFormula } from "./formula-guard.js";
import type { RowCursor } from "./row-cursor.js";

const [TAB, LF, CR, SPACE, QUOTE, MINUS, ZERO, A, N] = [9, 10, 13, 32, 34, 45, 48, 65, 78];
/** Past this row, fractions in unusual spellings keep their value only, to bound memory. */
const SPELLED_ROWS = 50_000;
const MOST_DECIMALS = 100;
const SCIENTIFIC = /^[+-]?\d+\.\d+[eE][+-]?\d+$/;

/**
 * Walks the records of UTF-8 delimited text (RFC 4180, with any line ending). It works on bytes,
 * so a cell that holds a plain number never becomes a string.
 */
export class CsvCursor implements RowCursor {
  line = 0;
  width = 0;
  private readonly bytes: Buffer;
  private readonly delimiter: number;
  private position = 0;
  private nextLine: number;
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly quoted: boolean[] = [];

  constructor(bytes: Buffer, delimiter: string, firstLine = 1) {
    this.bytes = bytes;
    this.delimiter = delimiter.charCodeAt(0);
    this.nextLine = firstLine;
  }

  next(): boolean {
    const { bytes, delimiter } = this;
    const { length } = bytes;
    let at = this.position;
    if (at >= length) return false;
    this.line = this.nextLine++;
    let width = 0;
    for (;;) {
      at = this.skipPadding(at);
      const quoted = bytes[at] === QUOTE;
      const start = quoted ? at + 1 : at;
      let end: number;
      if (quoted) {
        end = this.closingQuote(start);
        at = this.skipPadding(end + 1);
      } else {
        for (; at < length; at++) {
          const byte = bytes[at];
          if (byte === delimiter || byte === LF || byte === CR) break;
        }
        end = at;
        while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      }
      this.starts[width] = start;
      this.ends[width] = end;
      this.quoted[width++] = quoted;
      if (bytes[at] !== delimiter) break;
      at++;
    }
    if (at < length && bytes[at] !== LF && bytes[at] !== CR) {
      throw this.quoteError("Text follows the closing quote of a cell.");
    }
    while (bytes[at] === CR && bytes[at + 1] === CR && bytes[at + 2] === LF) at++;
    this.position = at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    this.width = width;
    return true;
  }

  isBlank(field: number): boolean {
    return field >= this.width || this.starts[field] === this.ends[field];
  }

  text(field: number): string {
    if (field >= this.width) return "";
    const { bytes } = this;
    const start = this.starts[field];
    // The commonest text by far, and not worth decoding each time.
    if (this.ends[field] === start + 2 && bytes[start] === N && bytes[start + 1] === A) return "NA";
    const text = bytes.toString("utf8", start, this.ends[field]);
    return unguardFormula(this.quoted[field] ? text.replaceAll('""', '"') : text.trim());
  }

  copy(field: number, column: RawColumn, row: number): void {
    if (this.isBlank(field) || this.copyNumber(field, column, row)) return;
    const text = this.text(field);
    const fraction = row >= SPELLED_ROWS && text.includes(column.mark);
    const pointed = fraction ? withPoint(text, column.mark) : "";
    if (fraction && SCIENTIFIC.test(pointed)) {
      column.setNumber(row, Number(pointed), UNSPELLED);
    } else column.setText(row, text);
  }

  /** Stores a cell such as -12.50, whose spelling its value and its decimals give back. */
  private copyNumber(field: number, column: RawColumn, row: number): boolean {
    const { bytes } = this;
    const [start, end] = [this.starts[field], this.ends[field]];
    const first = bytes[start] === MINUS ? start + 1 : start;
    const mark = column.mark.charCodeAt(0);
    let point = -1;
    let digits = 0;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === mark && point < 0) point = at;
      else return false;
    }
    const whole = (point < 0 ? end : point) - first;
    const decimals = point < 0 ? 0 : end - point - 1;
    if (whole === 0 || whole > EXACT_DIGITS || point === end - 1) return false;
    if ((whole > 1 && bytes[first] === ZERO) || decimals > MOST_DECIMALS) return false;
    if (whole + decimals > EXACT_DIGITS) return this.copyLongNumber(field, column, row, decimals);
    const size = digits / POWERS_OF_TEN[decimals];
    column.setNumber(row, first > start ? -size : size, decimals);
    return true;
  }

  private copyLongNumber(field: number, column: RawColumn, row: number, decimals: number): boolean {
    const written = this.bytes.toString("latin1", this.starts[field], this.ends[field]);
    const text = withPoint(written, column.mark);
    const value = Number(text);
    if (row < SPELLED_ROWS && spellNumber(value, decimals) !== text) return false;
    column.setNumber(row, value, decimals);
    return true;
  }

  private skipPadding(from: number): number {
    const { bytes, delimiter } = this;
    let at = from;
    while ((bytes[at] === SPACE || bytes[at] === TAB) && bytes[at] !== delimiter) at++;
    return at;
  }

  private closingQuote(from: number): number {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++) {
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) this.nextLine++;
      else if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
    }
    throw this.quoteError("A quote is opened and never closed.");
  }

  private quoteError(reason: string): InputError {
    const remedy = 'Put the whole cell in quotes, and write a quote inside it twice ("").';
    return new InputError(`line ${this.line}`, reason, remedy);
  }
}

function withPoint(text: string, mark: DecimalMark): string {
  return mark === "." ? text : text.replace(mark, ".");
}
