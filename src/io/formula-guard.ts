import { PLAIN_NUMBER } from "../data/number-text.js";

// Text that already starts with apostrophes gains one more, so that reading can always undo it.
const FORMULA = /^'*(\s*[=+\-@]|[\t\r])/;

/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
export function guardFormula(text: string): string {
  return FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

/** Undoes `guardFormula`. */
export function unguardFormula(text: string): string {
  return text[0] === "'" && guardFormula(text.slice(1)) === text ? text.slice(1) : text;
}
