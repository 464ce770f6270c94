import { readdirSync, readFileSync, statSync } from "node:fs";
import { sep } from "node:path";
import { parse } from "csv-parse/sync";
import { decodeText } from "../io/decode.js";
import { fileError } from "../io/file-error.js";
import { FitError, InputError, messageOf } from "../numerics/errors.js";

const MOST_TABLE_BYTES = 50_000_000;
/** The folder, inside a results folder, of a run that must not replace its results. */
export const TRIAL = "trial";
const SKIPPED = [TRIAL, "node_modules"];

/** A text file in any common encoding, refused at once if it is larger than `mostBytes`. */
export function readText(path: string, mostBytes: number = MOST_TABLE_BYTES): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile())
      throw new InputError(path, "This is not a file.", "Give the path of a file.");
    if (stats.size > mostBytes)
      throw new InputError(path, `The file is over the limit of ${mostBytes} bytes.`, "Split it.");
    return decodeText(readFileSync(path), path);
  } catch (error) {
    throw fileError(path, error);
  }
}

export interface CsvRecord {
  /** The file and line, for messages. */
  readonly place: string;
  readonly fields: Readonly<Record<string, string>>;
}

/** A small CSV file as verbatim text, since printed digits and labels must not be reinterpreted. */
export function readRecords(
  path: string,
  required: readonly string[],
): { columns: string[]; records: CsvRecord[] } {
  const text = readText(path);
  let rows: { record: string[]; info: { lines: number } }[];
  try {
    rows = parse(text, {
      info: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
    }) as never;
  } catch (error) {
    throw new InputError(path, `${messageOf(error)}.`, "Save it as comma-separated values.");
  }
  const columns = rows[0]?.record.map((name) => name.trim()) ?? [];
  const absent = required.find((name) => !columns.includes(name));
  if (absent)
    throw new InputError(
      `${path}:1`,
      `There is no column "${absent}".`,
      `It needs ${required.join(", ")}, separated by commas.`,
    );
  const records = rows.slice(1).map(({ record, info }) => ({
    place: `${path}:${info.lines}`,
    fields: Object.fromEntries(columns.map((name, j) => [name, record[j]])),
  }));
  return { columns, records };
}

/** The files under a folder whose names match, as sorted paths from it, leaving out trials. */
export function filesUnder(folder: string, pattern: RegExp): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(
      folder,
      "There is no such folder.",
      "Run this from the project's root, or give a path.",
    );
  }
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((path) =>
    path.split(sep),
  );
  const kept = paths.filter(
    (parts) => !parts.some((part) => SKIPPED.includes(part) || part.startsWith(".")),
  );
  return kept
    .filter((parts) => pattern.test(parts[parts.length - 1]))
    .map((parts) => parts.join("/"))
    .sort();
}

/** No room to write is a failure of the run, not bad input. */
export function writeError(path: string, thrown: unknown): unknown {
  const { code = "", reason = "" } = Object(thrown) as { code?: string; reason?: string };
  if (!["ENOSPC", "EDQUOT", "EFBIG"].includes(code) && !reason.includes("disk is full"))
    return fileError(path, thrown);
  return new FitError(
    `${path}: There is no room to write. Free some space and run again; finished replicates are kept.`,
  );
}
