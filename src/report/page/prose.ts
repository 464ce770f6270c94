// Pieces of HTML for describing a study. Each function that takes text escapes it.
import type { Path } from "../../methods/schema-problem.js";
import type { StudySource } from "../../study/source.js";
import { element, escapeHtml, textElement } from "../html.js";

export function code(text: string): string {
  return textElement("code", text);
}

export function bold(text: string): string {
  return textElement("b", text);
}

export function bullets(items: readonly string[]): string {
  return items.length > 0
    ? element(
        "ul",
        items.map((html) => element("li", html)),
      )
    : "";
}

/** "a, b and c". */
export function series(items: readonly string[], conjunction: string = "and"): string {
  if (items.length < 2) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items[items.length - 1]}`;
}

export function valueAt(source: StudySource, path: Path): unknown {
  return path.reduce<unknown>((value, key) => Object(value)[key], source.value);
}

export function isMapping(source: StudySource, path: Path): boolean {
  const value = valueAt(source, path);
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Any value of the study as one line of text, with its numbers as they were written. */
export function written(source: StudySource, path: Path): string {
  const keys = source.keys(path);
  if (Array.isArray(valueAt(source, path)))
    return `[${keys.map((key) => written(source, [...path, key])).join(", ")}]`;
  if (!isMapping(source, path)) return source.label(path);
  return `{ ${keys.map((key) => `${key}: ${written(source, [...path, key])}`).join(", ")} }`;
}

/** The keys of a block that no sentence has covered, so that nothing in it goes unsaid. */
export function otherSettings(source: StudySource, path: Path, covered: readonly string[]): string {
  const keys = source.keys(path).filter((key) => !covered.includes(key));
  const settings = keys.map((key) => code(`${key}: ${written(source, [...path, key])}`));
  return keys.length > 0 ? `, with ${series(settings)}` : "";
}

/** A filter, as in "n is 200 or 500 and mechanism is MAR". */
export function condition(source: StudySource, path: Path): string {
  const parts = source.keys(path).map((name) => {
    const levels = source.labels([...path, name]).map(escapeHtml);
    return `${code(name)} is ${series(levels, "or")}`;
  });
  return series(parts);
}
