import { locateRow, tableOfColumns, tableOfRows } from "../data/from-input.js";
import type { RawTable } from "../data/infer-types.js";
import { isRecord } from "../data/input-options.js";
import { fold } from "../data/missing-tokens.js";
import { InputError, messageOf, note, warning } from "../numerics/errors.js";
import { WHOLE_FILE } from "./file-error.js";
import type { Report } from "./notices.js";

const NEEDS_REPAIR = /NaN|Infinity|[\s,:[-]\d{16,}(?![.\deE])/;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;

/** Python writes NaN and Infinity bare, and JSON.parse would round a long integer identifier. */
function repair(token: string): string {
  if (token === "NaN") return "null";
  if (token.endsWith("Infinity")) return token.replace("Infinity", "1e999");
  return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
}

function parse(text: string, firstLine: number): unknown {
  const repaired = NEEDS_REPAIR.test(text) ? text.replace(TOKEN, repair) : text;
  try {
    return JSON.parse(repaired);
  } catch (thrown) {
    const cause = messageOf(thrown).replace(/\s+/g, " ");
    const position = /position (\d+)/.exec(cause)?.[1];
    const lines = repaired.slice(0, Number(position ?? text.length)).split("\n").length;
    throw new InputError(
      position || lines === 1 ? `line ${firstLine + lines - 1}` : WHOLE_FILE,
      `This is not valid JSON (${cause}).`,
      "Correct it: JSON allows no comments, trailing commas or single quotes.",
    );
  }
}

/** A key spelled two ways would make two columns, each with holes where the other has values. */
function checkSpellings(table: RawTable, report: Report): RawTable {
  const seen = new Map<string, RawTable["columns"][number]>();
  for (const column of table.columns) {
    const twin = seen.get(fold(column.name));
    seen.set(fold(column.name), column);
    const inBoth = (_: number, row: number): boolean =>
      column.textAt(row) !== null && twin?.textAt(row) !== null;
    if (!twin || column.numbers.some(inBoth)) continue;
    const message = `The keys "${twin.name}" and "${column.name}" were read as two columns. If they are one, spell them alike.`;
    report(warning("similar-names", message, column.name));
  }
  return table;
}

/** Reads one object a line, from UTF-8, without holding them all. */
export function readJsonLines(bytes: Buffer, report: Report): RawTable {
  const ending = bytes.includes(10) ? 10 : 13;
  let capacity = 1;
  for (let at = bytes.indexOf(ending); at >= 0; at = bytes.indexOf(ending, at + 1)) capacity++;
  const lines: number[] = [];
  function* rows(): Generator<unknown> {
    for (let start = 0, line = 1; start < bytes.length; line++) {
      const end = bytes.indexOf(ending, start) + 1 || bytes.length;
      const text = bytes.toString("utf8", start, end).trim();
      start = end;
      if (text === "") continue;
      lines.push(line);
      yield parse(text, line);
    }
  }
  const table = tableOfRows(rows(), capacity, (row) => `line ${lines[row]}`);
  return checkSpellings(table, report);
}

/** The default of pandas: each column is an object whose keys are row labels. */
function tableOfLabelled(columns: readonly [string, Record<string, unknown>][]): RawTable {
  const labels = [...new Set(columns.flatMap(([, cells]) => Object.keys(cells)))];
  return tableOfColumns(columns.map(([name, cells]) => [name, labels.map((key) => cells[key])]));
}

function tableOfSplit(names: readonly unknown[], rows: readonly unknown[][]): RawTable {
  const ragged = rows.findIndex((row) => row.length !== names.length);
  if (ragged >= 0) {
    const reason = `It has ${rows[ragged].length} cells, but the table has ${names.length} columns.`;
    throw new InputError(locateRow(ragged), reason, "Write null for a missing value.");
  }
  return tableOfColumns(names.map((name, j) => [String(name), rows.map((row) => row[j])]));
}

function tableOf(json: unknown, report: Report): RawTable {
  if (Array.isArray(json)) return checkSpellings(tableOfRows(json, json.length), report);
  const entries = isRecord(json) ? Object.entries(json) : [];
  const { columns, data } = isRecord(json) ? json : { columns: undefined, data: undefined };
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return tableOfSplit(columns, data);
  }
  const lists = entries.filter(([, value]) => Array.isArray(value) && isRecord(value[0]));
  if (lists.length === 1) {
    report(note("json-key", `The rows were taken from the key "${lists[0][0]}".`));
    return tableOf(lists[0][1], report);
  }
  if (entries.length > 0 && lists.length === 0) {
    if (entries.every(([, value]) => Array.isArray(value))) return tableOfColumns(entries);
    const labelled = ([, value]: [string, unknown]): boolean =>
      isRecord(value) && Object.keys(value).every((key) => /^\d+$/.test(key));
    if (entries.every(labelled)) {
      return tableOfLabelled(entries as [string, Record<string, unknown>][]);
    }
  }
  const remedy = 'Save an array of objects, as in [{"x": 1}], or an object of arrays.';
  throw new InputError(WHOLE_FILE, "It does not hold one table.", remedy);
}

/** Reads an array of rows, or an object of columns, or an object that holds one array of rows. */
export function readJson(text: string, report: Report): RawTable {
  return tableOf(parse(text, 1), report);
}
