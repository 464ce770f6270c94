import { statSync } from "node:fs";
import { resolve } from "node:path";
import { type Column, isCategorical, isModelled } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { type DataInput, dataset } from "../data/from-input.js";
import type { Imputations } from "../data/imputations.js";
import { checkKeys, checkOption } from "../data/input-options.js";
import { isImputations, longBlocks, weightedFormat } from "../data/long-format.js";
import { isMissingToken } from "../data/missing-tokens.js";
import type { FractionalFile } from "../methods/fractional/fractional-file.js";
import { type Diagnostic, InputError, warning } from "../numerics/errors.js";
import { writeAtomically } from "./atomic-write.js";
import { withFractionalBlocks } from "./fractional-blocks.js";
import { outputFormat } from "./formats.js";
import { guardFormula } from "./formula-guard.js";
import { emitWarnings, type Report } from "./notices.js";
import { parquetBytes } from "./parquet.js";
import { workbookBytes } from "./workbook.js";
import { delimitedText, jsonLinesText, jsonText } from "./write-text.js";

export interface WriteOptions {
  /** The file that the data came from, which is then never overwritten. */
  readonly input?: string;
  /** In CSV and TSV, put an apostrophe before text that would run as a formula. Default: true. */
  readonly protectFormulas?: boolean;
  /** Receives every note and warning. Default: warnings go to `process.emitWarning`. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

function identity(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    if (ino !== 0n) return `${dev}:${ino}`;
  } catch {
    // A path that cannot be reached is known only by its name.
  }
  return resolve(path);
}

/** Refuses an output of unknown format, or one that is the input under any name or link. */
export function checkOutput(path: string, input?: string): void {
  if (typeof path !== "string") {
    throw new InputError("path", "This is not a path.", "Call writeData(data, path).");
  }
  if (input !== undefined && [path, resolve(path)].some((x) => identity(x) === identity(input))) {
    const reason = `This is the input file ${input}, which is never overwritten.`;
    throw new InputError(path, reason, "Choose another name for the output.");
  }
  outputFormat(path);
}

function textsOf(column: Column): string[] {
  const cells = isCategorical(column) ? column.levels : isModelled(column) ? [] : column.cells;
  return cells.filter((cell) => typeof cell === "string");
}

function reportTexts(data: Dataset, guarded: boolean, report: Report): void {
  for (const column of data.columns) {
    const { name } = column;
    const texts = textsOf(column);
    const formula = guarded && [name, ...texts].find((text) => guardFormula(text) !== text);
    if (formula) {
      const message = `Column "${name}": text that a spreadsheet would run as a formula, such as ${JSON.stringify(formula.slice(0, 40))}, was written after an apostrophe, which Lacuna removes on reading. To write it bare, turn formula protection off.`;
      report(warning("formula-protected", message, name));
    }
    const token = texts.find(isMissingToken);
    if (token !== undefined) {
      const message = `Column "${name}": the value "${token}" will be read back as missing unless the notMissing option lists it.`;
      report(warning("value-reads-as-missing", message, name));
    }
  }
}

async function writeBlocks(
  path: string,
  blocks: Iterable<Dataset>,
  count: number,
  protectFormulas: boolean,
): Promise<void> {
  const format = outputFormat(path);
  if (format === "csv" || format === "tsv") {
    const guard = protectFormulas ? guardFormula : String;
    writeAtomically(path, delimitedText(blocks, format === "csv" ? "," : "\t", guard));
  } else if (format === "json") writeAtomically(path, jsonText(blocks));
  else if (format === "jsonl") writeAtomically(path, jsonLinesText(blocks));
  else if (format === "parquet") writeAtomically(path, await parquetBytes(blocks));
  else writeAtomically(path, await workbookBytes(blocks, count, path));
}

async function writeImputations(
  imputations: Imputations & { readonly fractional?: FractionalFile },
  path: string,
  write: (blocks: Iterable<Dataset>, count: number) => Promise<void>,
  report: Report,
): Promise<void> {
  const { fractional, m } = imputations;
  const weighted = weightedFormat(imputations);
  if (!weighted) return write(longBlocks(imputations), m + 1);
  if (fractional?.replicates)
    await withFractionalBlocks(weighted, fractional.replicates, path, write);
  else await write([weighted], 1);
  for (const diagnostic of fractional?.diagnostics() ?? []) report(diagnostic);
}

/**
 * Writes data in the format that the extension names: imputations in mice's long format, and
 * fractional imputations with `.id`, `.weight` and their replicate weights. The file appears whole
 * or not at all.
 *
 * @example await writeData(imputations, "completed.csv", { input: "survey.csv" })
 */
export async function writeData(
  data: DataInput | Imputations,
  path: string,
  options: WriteOptions = {},
): Promise<void> {
  checkKeys(options, ["input", "protectFormulas", "onDiagnostic"]);
  const { input, protectFormulas = true, onDiagnostic = emitWarnings } = options;
  checkOption("input", input, typeof input === "string", "a path");
  checkOption(
    "protectFormulas",
    protectFormulas,
    typeof protectFormulas === "boolean",
    "a boolean",
  );
  checkOption("onDiagnostic", onDiagnostic, typeof onDiagnostic === "function", "a function");
  checkOutput(path, input);
  const original = isImputations(data) ? data.original : dataset(data, { onDiagnostic });
  const write = (blocks: Iterable<Dataset>, count: number): Promise<void> =>
    writeBlocks(path, blocks, count, protectFormulas);
  if (isImputations(data)) await writeImputations(data, path, write, onDiagnostic);
  else await write([original], 1);
  reportTexts(
    original,
    ["csv", "tsv"].includes(outputFormat(path)) && protectFormulas,
    onDiagnostic,
  );
}
