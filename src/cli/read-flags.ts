import type { ColumnType } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import type { Declaration } from "../data/input-options.js";
import { readData } from "../io/read-data.js";
import type { ReadOptions } from "../io/read-options.js";
import { type Diagnostic, InputError } from "../numerics/errors.js";

export interface ReadFlags {
  readonly columns?: string[];
  readonly type?: readonly [string, string][];
  readonly missing?: string[];
  readonly notMissing?: string[];
  readonly decimal?: string;
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly header?: string;
  readonly sheet?: string;
}

/** `ordinal:low,mid,high` is a type with its levels. */
function declarationOf(text: string): Declaration {
  const at = text.indexOf(":");
  if (at < 0) return { type: text as ColumnType };
  return {
    type: text.slice(0, at) as ColumnType,
    levels: text
      .slice(at + 1)
      .split(",")
      .map((level) => level.trim()),
  };
}

/** Codes for every column, or each as `column=code`. */
function codesOf(flag: string, given: readonly string[] | undefined): ReadOptions["missing"] {
  if (!given?.some((text) => text.includes("="))) return given;
  const byColumn = new Map<string, string[]>();
  for (const text of given) {
    const at = text.lastIndexOf("=");
    if (at < 1)
      throw new InputError(
        flag,
        `"${text}" names no column, but other codes do.`,
        "Write each as column=code, or none.",
      );
    byColumn.set(text.slice(0, at), [
      ...(byColumn.get(text.slice(0, at)) ?? []),
      text.slice(at + 1),
    ]);
  }
  return Object.fromEntries(byColumn);
}

/** Reads a file as its flags say, adding what the reader noticed to `diagnostics`. */
export async function readFile(
  file: string,
  flags: ReadFlags,
  diagnostics: Diagnostic[],
): Promise<Dataset> {
  const { header, sheet, delimiter } = flags;
  const options: ReadOptions = {
    types:
      flags.type &&
      Object.fromEntries(flags.type.map(([name, text]) => [name, declarationOf(text)])),
    missing: codesOf("--missing", flags.missing),
    notMissing: codesOf("--not-missing", flags.notMissing),
    decimal: flags.decimal as ReadOptions["decimal"],
    delimiter: delimiter === "tab" || delimiter === "\\t" ? "\t" : delimiter,
    encoding: flags.encoding,
    header: header === undefined ? undefined : header === "none" ? false : Number(header),
    // Sheets are often named by a year, and no workbook has that many.
    sheet: sheet !== undefined && /^\d{1,2}$/.test(sheet) ? Number(sheet) : sheet,
    onDiagnostic: (diagnostic) => diagnostics.push(diagnostic),
  };
  const data = await readData(file, options);
  return flags.columns ? data.select(flags.columns) : data;
}
