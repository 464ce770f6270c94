import { readFile } from "node:fs/promises";
import type { Dataset } from "../data/dataset.js";
import { inferTypes } from "../data/infer-types.js";
import { InputError } from "../numerics/errors.js";
import { toUtf8 } from "./decode.js";
import { fileError } from "./file-error.js";
import { emitWarnings } from "./notices.js";
import { readCsv } from "./read-csv.js";
import { checkReadOptions, type ReadOptions } from "./read-options.js";

/** Reads a data file, inferring each column's type. */
export async function readData(path: string, options: ReadOptions = {}): Promise<Dataset> {
  checkReadOptions(options);
  const reading = { ...options, onDiagnostic: options.onDiagnostic ?? emitWarnings };
  try {
    return inferTypes(readCsv(toUtf8(await readFile(path), path, reading), reading), reading);
  } catch (thrown) {
    throw thrown instanceof InputError ? thrown.within(path) : fileError(path, thrown);
  }
}
