import { type Diagnostic, InputError, warning } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { type CategoricalColumn, compareLevels, type Level } from "./column.js";
import { cellError } from "./infer-numbers.js";
import { fold } from "./missing-tokens.js";
import { PLAIN_NUMBER, readNumber } from "./number-text.js";
import type { Entry, Locate, RawColumn } from "./raw-column.js";

/** Text whose values are more often distinct than this identifies rows instead of grouping them. */
const DISTINCT_SHARE = 0.9;
/** Values this many words long, when most occur once, are prose. */
const PROSE_WORDS = 4;

const LIKELY_MISSING = /^([-–—?]+|missing|n\.a\.?|n\.d\.?|\\n|#[a-z/0]+[!?])$/i;

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const DAY = [
  "\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?",
  "\\d\\d?[-/.]\\d\\d?[-/.](\\d{4}|\\d\\d)",
  `\\d\\d?[-. ]*${MONTH}[-, ]*(\\d{4}|\\d\\d)`,
  `${MONTH} \\d\\d?(st|nd|rd|th)?,? \\d{4}`,
].join("|");
const TIME = "\\d\\d?:\\d\\d(:\\d\\d([.,]\\d+)?)?( ?[ap]m)?( ?(z|utc|gmt|[+-]\\d\\d(:?\\d\\d)?))?";
const DATE = new RegExp(`^((${DAY})((t|,? )${TIME})?|${TIME})$`, "i");

/** Spellings of one value, commonest first. */
export type Group = Entry[];

function countOf(entries: readonly Entry[]): number {
  return entries.reduce((total, entry) => total + entry.count, 0);
}

/** Makes every observed cell a text, and groups the texts that differ only in case or spacing. */
export function groupTexts(raw: RawColumn): Group[] {
  for (let i = 0; i < raw.numbers.length; i++) {
    if (!Number.isNaN(raw.numbers[i])) raw.setText(i, raw.textAt(i) ?? "");
  }
  const groups = new Map<string, Group>();
  for (const entry of raw.entries) {
    if (entry.count === 0) continue;
    const key = fold(entry.text);
    const group = groups.get(key);
    if (group) group.push(entry);
    else groups.set(key, [entry]);
  }
  return [...groups.values()].map((group) => group.sort((a, b) => b.count - a.count));
}

export function textType(groups: readonly Group[]): "date" | "text" | "binary" | "nominal" {
  const observed = countOf(groups.flat());
  const dates = groups.filter(([{ text }]) => DATE.test(text.trim()));
  if (countOf(dates.flat()) > observed / 2) return "date";
  if (groups.length === 2) return "binary";
  if (groups.length < 2) return "nominal";
  if (groups.length > DISTINCT_SHARE * observed) return "text";
  const single = groups.filter((group) => countOf(group) === 1);
  const words = single.reduce((total, [{ text }]) => total + text.trim().split(/\s+/).length, 0);
  const prose = single.length > 0.75 * groups.length && words >= PROSE_WORDS * single.length;
  return prose ? "text" : "nominal";
}

function encode(raw: RawColumn, codeOf: (entry: Entry) => number): Float64Array {
  const byEntry = raw.entries.map((entry) => (entry.count > 0 ? codeOf(entry) : Number.NaN));
  const { codes } = raw;
  return raw.numbers.map((_, i) => (codes && codes[i] >= 0 ? byEntry[codes[i]] : Number.NaN));
}

function reportMerges(raw: RawColumn, groups: readonly Group[]): Diagnostic[] {
  const merged = groups
    .map((group) => [...new Set(group.map(({ text }) => `"${text.trim()}"`))])
    .filter((spellings) => spellings.length > 1)
    .map(([kept, ...others]) => `${others.join(", ")} as ${kept}`);
  if (merged.length === 0) return [];
  const more = merged.length > 5 ? `, and ${merged.length - 5} more` : "";
  const message = `Column "${raw.name}": read ${merged.slice(0, 5).join("; ")}${more}. If they are different categories, declare the column's levels.`;
  return [warning("merged-spellings", message, raw.name)];
}

/** Levels that may be slips, but that only the analyst can merge or declare missing. */
function reportSuspects(name: string, labels: readonly string[]): Diagnostic[] {
  const found: Diagnostic[] = [];
  const token = labels.find((label) => LIKELY_MISSING.test(label));
  if (token !== undefined && !labels.includes("+")) {
    const message = `Column "${name}": "${token}" was read as a category. If it means missing, declare it with the missing option.`;
    found.push(warning("suspected-missing-code", message, name));
  }
  const known = new Map(labels.map((label) => [fold(label), label]));
  for (const label of labels) {
    const twin = known.get(fold(label.replace(/^["'*]{1,3}|[.,;:!"'*]{1,3}$/g, "")));
    if (twin === undefined || twin === label) continue;
    const message = `Column "${name}": "${label}" and "${twin}" were read as different categories. If they are one, spell them alike.`;
    return [...found, warning("similar-levels", message, name)];
  }
  return found;
}

/** A level for each group, in alphabetical order. TRUE and FALSE become booleans. */
export function inferLevels(
  raw: RawColumn,
  groups: readonly Group[],
  type: CategoricalColumn["type"],
  report: (diagnostic: Diagnostic) => void,
): CategoricalColumn {
  const { name } = raw;
  const label = (group: Group): string => group[0].text.trim();
  const sorted = groups.toSorted((a, b) => compareLevels(label(a), label(b)));
  const labels = sorted.map(label);
  const logical = labels.every((text) => /^(true|false)$/i.test(text));
  if (type === "ordinal" && !logical) {
    throw new InputError(
      `column "${name}"`,
      "The order of its levels is not known.",
      `Declare its levels from lowest to highest; it holds ${labels.slice(0, 20).join(", ")}.`,
    );
  }
  const codes = new Map(sorted.flatMap((group, code) => group.map((entry) => [entry, code])));
  const values = encode(raw, (entry) => codes.get(entry) ?? Number.NaN);
  if (logical) {
    const levels = labels.map((text) => fold(text) === "true");
    return { name, type, values, levels, spelling: new Map(levels.map((x, k) => [x, labels[k]])) };
  }
  for (const found of [...reportMerges(raw, sorted), ...reportSuspects(name, labels)])
    report(found);
  return { name, type, values, levels: labels };
}

/** Codes each cell by the declared level that it matches exactly, or else loosely. */
export function matchLevels(
  raw: RawColumn,
  type: CategoricalColumn["type"],
  levels: readonly Level[],
  locate: Locate,
): CategoricalColumn {
  groupTexts(raw);
  const labels = levels.map(String);
  const index = (
    keyOf: (label: string) => string | number | undefined,
  ): ((x: string) => number) => {
    const codes = new Map<unknown, number>();
    labels.forEach((label, code) => {
      codes.set(keyOf(label), codes.has(keyOf(label)) ? -1 : code);
    });
    codes.delete(undefined);
    codes.delete(Number.NaN);
    return (text) => codes.get(keyOf(text)) ?? -1;
  };
  const numeric = (text: string): number | undefined =>
    readNumber(text.replace(raw.mark, "."))?.["."];
  const finders = [
    index((text) => text),
    index((text) => text.trim()),
    index(fold),
    index(numeric),
  ];
  const spelled = new Map<number, string>();
  const values = encode(raw, ({ text, firstRow }) => {
    const code = finders.map((find) => find(text)).find((found) => found >= 0);
    if (code !== undefined) {
      const plain = PLAIN_NUMBER.test(text) || /^(true|false)$/i.test(text);
      if (plain && !spelled.has(code)) spelled.set(code, text);
      return code;
    }
    const remedy = `${suggest(text, labels)} Or add it to the levels, or declare it as missing.`;
    throw cellError(raw, firstRow, locate, "is not one of the declared levels.", remedy);
  });
  // Levels typed on a command line are text even when the cells are numbers.
  const numbers = labels.every((x) => Number.isFinite(Number(x)) && String(Number(x)) === x);
  const typed = numbers ? labels.map(Number) : [...levels];
  const spelling = new Map([...spelled].map(([code, text]) => [typed[code], text]));
  return { name: raw.name, type, values, levels: typed, ...(spelling.size > 0 && { spelling }) };
}
