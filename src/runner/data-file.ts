import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readData } from "../io/read-data.js";
import { type Diagnostic, InputError } from "../numerics/errors.js";
import type { StudySource } from "../study/source.js";
import { parseSpec } from "../study/study.js";
import type { DataFile } from "../study/variables.js";

/** A study's data file is not here, which `verify` reports without failing. */
export class MissingDataError extends InputError {}

/** Where a study's `data.file` is: in `dataDir` if it is there, else beside the study. */
export function findDataFile(
  source: StudySource,
  studyFile?: string,
  dataDir?: string,
): string | undefined {
  const name = parseSpec(source).data.file;
  if (name === undefined) return undefined;
  const folders = [
    ...(dataDir === undefined ? [] : [dataDir]),
    studyFile ? dirname(studyFile) : ".",
  ];
  const path = folders
    .map((folder) => resolve(folder, name))
    .find((candidate) => existsSync(candidate));
  if (path) return path;
  const { place, reason, remedy } = source.error(
    ["data", "file"],
    `There is no "${name}" in ${folders.join(" or ")}.`,
    "Give its folder with --data-dir.",
  );
  throw dataDir === undefined
    ? new MissingDataError(place, reason, remedy)
    : new InputError(place, reason, remedy);
}

export async function readDataFile(
  path: string,
): Promise<DataFile & { readonly diagnostics: readonly Diagnostic[] }> {
  const diagnostics: Diagnostic[] = [];
  const data = await readData(path, { onDiagnostic: (diagnostic) => diagnostics.push(diagnostic) });
  return { data, hash: createHash("sha256").update(readFileSync(path)).digest("hex"), diagnostics };
}
