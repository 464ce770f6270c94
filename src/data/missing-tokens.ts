import { type Diagnostic, note, warning } from "../numerics/errors.js";
import { codesFor, type DatasetOptions, declarationOf } from "./input-options.js";
import { narrow, readNumber } from "./number-text.js";
import type { RawColumn } from "./raw-column.js";

const USUAL_TOKENS = new Set(["", "na", "n/a", "nan", ".", "null", "#n/a", "#null!", "<na>"]);
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g;
const COMMON_CODES = [-9, -77, -88, -98, -99, -999, -9999, -99999, 99, 999, 9999, 99999];

/** Text without the differences that people do not mean: spacing, letter case, Unicode form. */
export function fold(text: string): string {
  if (/^[!-~]*$/.test(text)) return text.toLowerCase();
  return narrow(text)
    .replace(INVISIBLE, "")
    .trim()
    .replace(/\s+/g, " ")
    .normalize("NFC")
    .toLowerCase();
}

export function isMissingToken(text: string): boolean {
  return USUAL_TOKENS.has(text.trim().toLowerCase());
}

/** Empties the cells that hold a missing token or a declared code, and says which they were. */
export function clearMissing(raw: RawColumn, options: DatasetOptions): Diagnostic[] {
  const declared = new Set(codesFor(options.missing, raw.name).map(fold));
  const numeric = new Set([...declared].map((code) => readNumber(code)?.["."]));
  numeric.delete(undefined);
  numeric.delete(Number.NaN);
  const levels = declarationOf(options, raw.name)?.levels ?? [];
  const kept = new Set([...codesFor(options.notMissing, raw.name), ...levels.map(String)]);
  const found = new Map<string, number>();
  const tally = (text: string, count: number): unknown =>
    text === "" || found.set(text, (found.get(text) ?? 0) + count);

  for (const entry of raw.entries) {
    const text = entry.text.trim();
    const coded =
      declared.size > 0 && (declared.has(fold(text)) || numeric.has(readNumber(text)?.[raw.mark]));
    if (!coded && (!isMissingToken(text) || kept.has(text))) continue;
    tally(text, entry.count);
    entry.count = 0;
  }
  const { codes, entries, numbers } = raw;
  for (let i = 0; codes && i < codes.length; i++) {
    if (codes[i] >= 0 && entries[codes[i]].count === 0) codes[i] = -1;
  }
  for (let i = 0; numeric.size > 0 && i < numbers.length; i++) {
    if (!numeric.has(numbers[i])) continue;
    tally(String(numbers[i]), 1);
    numbers[i] = Number.NaN;
  }
  if (found.size === 0) return [];
  const listed = [...found].map(([text, count]) => `"${text}" (${count})`).join(", ");
  return [note("missing-tokens", `Column "${raw.name}": read as missing: ${listed}.`, raw.name)];
}

/** Warns of a customary code, such as -99, that lies far from all the other values. */
export function suspectCodes(name: string, values: Float64Array): Diagnostic[] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  const seen = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isInteger(value) && COMMON_CODES.includes(value)) seen.add(value);
    else {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (!(low < high)) return [];
  const span = high - low;
  const apart = (code: number): boolean =>
    code < 0
      ? code < low && (low >= 0 || low - code > span)
      : code > 3 * high && code - high > span;
  return [...seen].filter(apart).map((code) => {
    const message = `Column "${name}": ${code} was read as a value, though the others lie between ${low} and ${high}. If it means missing, declare it with the missing option.`;
    return warning("suspected-missing-code", message, name);
  });
}
