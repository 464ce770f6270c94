import { readFile, stat } from "node:fs/promises";
import type { Dataset } from "../data/dataset.js";
import { inferTypes, type RawTable } from "../data/infer-types.js";
import { InputError } from "../numerics/errors.js";
import { MOST_TEXT_BYTES, toUtf8 } from "./decode.js";
import { fileError, WHOLE_FILE } from "./file-error.js";
import { type Format, formatOf, refuseForeign } from "./formats.js";
import { emitWarnings } from "./notices.js";

import { readCsv } from "./read-csv.js";
import { readJson, readJsonLines } from "./read-json.js";
import { checkReadOptions, type Reading, type ReadOptions } from "./read-options.js";
import { readParquet } from "./read-parquet.js";
import { MOST_WORKBOOK_BYTES, readWorkbook } from "./workbook.js";

/** Node reads at most 2 GiB at once. */
const MOST_BYTES = 2_000_000_000;

function checkBytes(path: string, size: number, format: Format | undefined): void {
  const most =
    format === "xlsx" ? MOST_WORKBOOK_BYTES : format === "json" ? MOST_TEXT_BYTES : MOST_BYTES;
  if (size <= most) return;
  throw new InputError(
    path,
    `It is ${Math.ceil(size / 1e6)} MB, and the limit for its format is ${most / 1e6} MB.`,
    most < MOST_BYTES ? "Save it as CSV or Parquet." : "Keep only the rows and columns needed.",
  );
}

/** Tells the format from the contents, since files are often misnamed, and decodes text. */
function identify(path: string, file: Buffer, options: Reading): [Format, Buffer] {
  const start = file.toString("latin1", 0, 64);
  refuseForeign(path, start);
  const named = formatOf(path);
  if (start.startsWith("PK\x03\x04") || start.startsWith("\xd0\xcf\x11\xe0")) return ["xlsx", file];
  if (start.startsWith("PAR1\x15") || named === "parquet") return ["parquet", file];
  const bytes = toUtf8(file, path, options);
  const text = bytes.toString("utf8", 0, 1 << 16).trimStart();
  if (text === "") throw new InputError(path, "The file is empty.", "Check that it was saved.");
  if (/^<(!doctype|html|\?xml|table)/i.test(text)) {
    throw new InputError(path, "This is a web page or XML.", "Save the table as CSV or xlsx.");
  }
  const json = named === "json" || named === "jsonl";
  if (!json && !/^(\[\s*)?\{\s*"[^"]*"\s*:/.test(text)) return ["csv", bytes];
  if (text[0] !== "{") return ["json", bytes];
  return [named === "jsonl" || /^.*\}\s*[\r\n]\s*\{/.test(text) ? "jsonl" : "json", bytes];
}

const OPTION_FORMATS: readonly (readonly [keyof ReadOptions, readonly Format[]])[] = [
  ["delimiter", ["csv"]],
  ["header", ["csv", "xlsx"]],
  ["sheet", ["xlsx"]],
  ["encoding", ["csv", "json", "jsonl"]],
];

async function readTable(path: string, options: Reading): Promise<RawTable> {
  refuseForeign(path);
  checkBytes(path, (await stat(path)).size, formatOf(path));
  const [format, bytes] = identify(path, await readFile(path), options);
  checkBytes(path, bytes.length, format);
  for (const [key, formats] of OPTION_FORMATS) {
    if (options[key] === undefined || formats.includes(format)) continue;
    throw new InputError(`options.${key}`, `It does not apply to ${format} files.`, "Remove it.");
  }
  if (format === "xlsx") return readWorkbook(bytes, options);
  if (format === "parquet") return readParquet(bytes);
  if (format === "json") return readJson(bytes.toString(), options.onDiagnostic);
  if (format === "jsonl") return readJsonLines(bytes, options.onDiagnostic);
  return readCsv(bytes, options, formatOf(path) === "tsv");
}

/**
 * Reads a CSV, TSV, xlsx, JSON, JSON Lines or Parquet file and infers each column's type. What it
 * detects or changes goes to `onDiagnostic`; what is ambiguous is an error that names the cell.
 *
 * @example const data = await readData("survey.csv", { missing: [-99], types: { visits: "count" } })
 */
export async function readData(path: string, options: ReadOptions = {}): Promise<Dataset> {
  if (typeof path !== "string" || path === "") {
    throw new InputError("path", "This is not a path.", "For data in memory, use dataset.");
  }
  checkReadOptions(options);
  const reading = { ...options, onDiagnostic: options.onDiagnostic ?? emitWarnings };
  try {
    const table = await readTable(path, reading);
    if (table.rowCount > 0 && table.columns.length > 0) return inferTypes(table, reading);
    throw new InputError(path, "It has no rows of data.", "Check that the right file was saved.");
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw fileError(path, thrown);
    const placed = thrown.place === path || thrown.place.startsWith(`${path}, `);
    if (placed) throw thrown;
    throw thrown.place === WHOLE_FILE
      ? new InputError(path, thrown.reason, thrown.remedy)
      : thrown.within(path);
  }
}
