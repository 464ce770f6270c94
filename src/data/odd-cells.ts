import type { InputError } from "../numerics/errors.js";
import { cellError, type NumberSurvey } from "./infer-numbers.js";
import type { Locate } from "./raw-column.js";

/** Up to this many different words among numbers are taken for slips or undeclared codes. */
const FEW_WORDS = 3;
/** More different amounts than this are measurements; fewer may be doses or sizes. */
const MANY_VALUES = 10;
const MEASUREMENT = /^[+-]?\d[\d.,]*\s?([\p{L}°][\p{L}/²³]{0,7})$/u;

/** The first row of each distinct value, stopping once there are more than `limit`. */
export function firstRows(values: Float64Array, limit: number): number[] {
  const rows = new Map<number, number>();
  for (let i = 0; i < values.length && rows.size <= limit; i++) {
    if (!Number.isNaN(values[i]) && !rows.has(values[i])) rows.set(values[i], i);
  }
  return [...rows.values()];
}

/** A whole number that is a code and not a quantity: 007, or an integer beyond 2^53. */
export function identifierIn({ raw, whole, numeric }: NumberSurvey): string | undefined {
  if (!whole) return undefined;
  const integers = raw.entries.filter(({ text, count }) => count > 0 && /^\s*-?\d+\s*$/.test(text));
  const long = integers.find(({ text }) => !Number.isSafeInteger(Number(text)));
  if (long) return long.text;
  const padded = integers.filter(({ text }) => /^\s*0\d/.test(text));
  if (padded.length === 0) return undefined;
  // A stray 05 among numbers of all lengths is a slip; codes are often padded, or of one length.
  const { text } = padded[0];
  const digits = text.trim().length;
  const often = padded.reduce((total, { count }) => total + count, 0) >= numeric / 10;
  const oneLength = (): boolean =>
    digits > 2 &&
    integers.every((entry) => entry.text.trim().length === digits) &&
    !raw.numbers.some((x) => x < 10 ** (digits - 1) || x >= 10 ** digits);
  return often || oneLength() ? text : undefined;
}

/** Whether a column of both numbers and words is numeric, with some cells gone wrong. */
export function meantAsNumbers(survey: NumberSurvey): boolean {
  const { raw, numeric, other, words, whole, readings } = survey;
  if (numeric === 0 || identifierIn(survey)) return false;
  // Codes such as 3101 and PC17599 mix integers with many different words.
  if (numeric >= other) return !whole || words.length <= Math.max(FEW_WORDS, numeric / 10);
  const distinct = firstRows(raw.numbers, 2 * FEW_WORDS).length + readings.filter(Boolean).length;
  return words.length <= FEW_WORDS && distinct > 2 * words.length;
}

export function oddCell({ raw, words, other }: NumberSurvey, locate: Locate): InputError {
  const more = other > 1 ? ` (one of ${other} such cells)` : "";
  return cellError(
    raw,
    words[0].firstRow,
    locate,
    `is not a number, in a column of numbers${more}.`,
    "Correct it, declare it with the missing option, or declare the column's type as nominal or text.",
  );
}

/** Refuses measurements that each carry their unit, such as "39.1 mm": they are not categories. */
export function refuseUnits({ raw, words }: NumberSurvey, locate: Locate): void {
  if (words.length <= MANY_VALUES) return;
  const unitOf = (text: string): string | undefined => MEASUREMENT.exec(text.trim())?.[1];
  const unit = unitOf(words[0].text);
  if (!unit || words.filter(({ text }) => unitOf(text) === unit).length < 0.9 * words.length)
    return;
  const remedy = `Move "${unit}" to the column's name, or declare its type as nominal or text.`;
  throw cellError(raw, words[0].firstRow, locate, "is a number with a unit.", remedy);
}
