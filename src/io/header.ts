import { fold, isMissingToken } from "../data/missing-tokens.js";
import { readNumber } from "../data/number-text.js";
import { InputError, note, warning } from "../numerics/errors.js";
import type { Report } from "./notices.js";
import { quoteRow, type SampledRow } from "./row-cursor.js";

function filledIn({ cells }: SampledRow): number {
  return cells.filter(Boolean).length;
}

function holdsNumbers(rows: readonly SampledRow[]): boolean {
  return rows.some(({ cells }) => cells.some((cell) => readNumber(cell)));
}

function isYear(x: number): boolean {
  return Number.isInteger(x) && x >= 1800 && x <= 2200;
}

function isComment({ cells }: SampledRow): boolean {
  return cells[0].startsWith("#");
}

/** Whether a row is too sparse, or too far apart from the table below, to be its header. */
function isTitle(row: SampledRow, below: readonly SampledRow[]): boolean {
  if (below.length < 2) return false;
  const widths = below.map(({ cells }) => cells.length).sort((a, b) => b - a);
  // The second widest, so that one stray cell does not set the width.
  const width = widths[1];
  const margin = Math.min(...below.map(({ cells }) => cells.findIndex(Boolean)));
  const filled = filledIn(row);
  const nextIsNames = couldBeNames(below[0]);
  if (isComment(row) && (isComment(below[0]) || row.cells.length !== width)) {
    const plain = below.filter((other) => !isComment(other));
    const follows = plain.length > below.length / 2 && couldBeNames(plain[0]);
    const spans = follows && plain.every(({ cells }) => cells.length <= plain[0].cells.length);
    if (spans && plain[0].cells.every(Boolean) && (filled < width || holdsNumbers(plain))) {
      return true;
    }
  }
  if (row.cells.length >= width && filled >= width - margin - 1) return false;
  if (filled <= Math.max(1, (width - margin) / 2)) return nextIsNames || filled === 1;
  return nextIsNames && (below[0].line > row.line + 1 || holdsNumbers(below));
}

function couldBeNames({ cells }: SampledRow): boolean {
  const isValue = (cell: string): boolean =>
    isMissingToken(cell) || (readNumber(cell) !== undefined && !isYear(Number(cell)));
  return !cells.some((cell) => cell !== "" && isValue(cell));
}

/** Whether a would-be header holds numbers, and nothing but what the rows below it hold. */
function looksLikeData({ cells }: SampledRow, below: readonly SampledRow[]): boolean {
  const numbers = cells.filter((cell) => readNumber(cell)).map(Number);
  if (numbers.length === 0) return false;
  const counting = numbers.every((x, k) => x === numbers[0] + k) && [0, 1].includes(numbers[0]);
  if (numbers.length > 1 && (counting || numbers.every(isYear))) return false;
  const isName = (cell: string, j: number): boolean => {
    if (isMissingToken(cell)) return false;
    const column = below.map((row) => row.cells[j] ?? "");
    if (readNumber(cell)) return !column.some((other) => readNumber(other));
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
  const numeric = (cell: string): boolean => readNumber(cell) !== undefined;
  if (header.cells.every(numeric) || header.cells.some((x) => numeric(x) && !isYear(Number(x)))) {
    const message = `The column names were taken from line ${header.line}, though it holds numbers. If it is data, set the header option to false.`;
    report(warning("numeric-header", message));
  }
  if (index > 0) {
    const message = `The column names were taken from line ${header.line}; the text above it, starting ${quoteRow(rows[0])}, was skipped.`;
    // Numbers below show that the row holds names; in a table of words it could be data.
    const sure = holdsNumbers(rows.slice(index + 1));
    report((sure ? note : warning)("skipped-title", message));
  }
  return header;
}
