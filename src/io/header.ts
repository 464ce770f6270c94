import { fold, isMissingToken } from "../data/missing-tokens.js";
import { readNumber } from "../data/number-text.js";
import { InputError, note } from "../numerics/errors.js";
import type { Report } from "./notices.js";

/** One of a table's first rows that is not empty. */
export interface SampledRow {
  readonly line: number;
  /** Trimmed, and without the blanks at the end. */
  readonly cells: readonly string[];
}

export function quoteRow({ cells }: SampledRow): string {
  return JSON.stringify(cells.filter(Boolean).join(", ").slice(0, 60));
}

function filledIn({ cells }: SampledRow): number {
  return cells.filter(Boolean).length;
}

/** Whether a row is too sparse, or too far apart from the table below, to be its header. */
function isTitle(row: SampledRow, below: readonly SampledRow[]): boolean {
  if (below.length < 2) return false;
  const widths = below.map(({ cells }) => cells.length).sort((a, b) => b - a);
  // The second widest, so that one stray cell does not set the width.
  const width = widths[1];
  const margin = Math.min(...below.map(({ cells }) => cells.findIndex(Boolean)));
  const filled = filledIn(row);
  const nextIsNames = below[0].cells.every((cell) => !readNumber(cell) && !isNamedMissing(cell));
  if (
    row.cells[0].startsWith("#") &&
    (row.cells.length !== width || below[0].cells[0][0] === "#")
  ) {
    return true;
  }
  if (row.cells.length >= width && filled >= width - margin - 1) return false;
  if (filled <= Math.max(1, (width - margin) / 2)) return nextIsNames || filled === 1;
  return nextIsNames && below[0].line > row.line + 1;
}

function isNamedMissing(cell: string): boolean {
  return cell !== "" && isMissingToken(cell);
}

/** Whether a would-be header holds numbers, and nothing but what the rows below it hold. */
function looksLikeData({ cells }: SampledRow, below: readonly SampledRow[]): boolean {
  const numbers = cells.filter((cell) => readNumber(cell)).map(Number);
  if (numbers.length === 0) return false;
  const isYear = (x: number): boolean => Number.isInteger(x) && x >= 1800 && x <= 2200;
  const counting = numbers.every((x, k) => x === numbers[0] + k) && [0, 1].includes(numbers[0]);
  if (numbers.length > 1 && (counting || numbers.every(isYear))) return false;
  const isName = (cell: string, j: number): boolean => {
    if (readNumber(cell) || isMissingToken(cell)) return false;
    const column = below.map((row) => row.cells[j] ?? "");
    if (column.some((other) => fold(other) === fold(cell))) return false;
    // Above other words, a word is only a name if the numbers beside it could be names too.
    return column.some((other) => readNumber(other)) || numbers.every(Number.isInteger);
  };
  return !cells.some(isName);
}

/** Finds the row of column names, below any title and comments. */
export function findHeader(rows: readonly SampledRow[], report: Report): SampledRow {
  let index = 0;
  while (isTitle(rows[index], rows.slice(index + 1))) index++;
  const header = rows[index];
  if (looksLikeData(header, rows.slice(index + 1))) {
    throw new InputError(
      `line ${header.line}`,
      `It should hold the column names, but ${quoteRow(header)} looks like data.`,
      "Set the header option to the line that holds the names, or to false if none does.",
    );
  }
  if (index > 0) {
    const message = `The column names were taken from line ${header.line}; the text above it, starting ${quoteRow(rows[0])}, was skipped.`;
    report(note("skipped-title", message));
  }
  return header;
}
