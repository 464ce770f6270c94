import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readData } from "../io/read-data.js";
import type { ReadOptions } from "../io/read-options.js";
import { type Diagnostic, InputError } from "../numerics/errors.js";
import type { StudySource } from "../study/source.js";
import { readDesign } from "../study/factors.js";
import { parseSpec } from "../study/study.js";
import { type DataFile, dataFileName } from "../study/variables.js";

/** A study's data file is not here, which `verify` reports without failing. */
export class MissingDataError extends InputError {}

/** A data file's name in the study, and where it is. */
export interface FoundFile {
  readonly name: string;
  readonly path: string;
  readonly reading: Pick<ReadOptions, "types" | "missing" | "notMissing">;
}

/** Where a study's data files are: in `dataDir` if they are there, else beside the study. */
export function findDataFiles(
  source: StudySource,
  studyFile?: string,
  dataDir?: string,
): FoundFile[] {
  const spec = parseSpec(source);
  if (spec.data.file === undefined) return [];
  const { scenarios } = readDesign(source, spec);
  const names = new Set(
    scenarios.flatMap((scenario) => dataFileName(source, spec, scenario) ?? []),
  );
  const folders = [
    ...(dataDir === undefined ? [] : [dataDir]),
    studyFile ? dirname(studyFile) : ".",
  ];
  const { types, missing, not_missing } = spec.data;
  const reading = { types, missing: missing?.map(String), notMissing: not_missing?.map(String) };
  return [...names].map((name) => {
    const path = folders
      .map((folder) => resolve(folder, name))
      .find((candidate) => existsSync(candidate));
    if (path) return { name, path, reading };
    const { place, reason, remedy } = source.error(
      ["data", "file"],
      `There is no "${name}" in ${folders.join(" or ")}.`,
      "Give its folder with --data-dir.",
    );
    throw dataDir === undefined
      ? new MissingDataError(place, reason, remedy)
      : new InputError(place, reason, remedy);
  });
}

export async function readDataFile({
  name,
  path,
  reading,
}: FoundFile): Promise<DataFile & { readonly diagnostics: readonly Diagnostic[] }> {
  const diagnostics: Diagnostic[] = [];
  const data = await readData(path, {
    ...reading,
    onDiagnostic: (diagnostic) => diagnostics.push(diagnostic),
  });
  const hash = createHash("sha256")
    .update(readFileSync(path))
    .update(JSON.stringify(reading).slice(1, -1))
    .digest("hex");
  return { name, data, hash, diagnostics };
}
