// The folder of a comparison: its populations and its study, beside the study's usual results.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../../io/atomic-write.js";
import { writeData } from "../../io/write-data.js";
import { InputError } from "../../numerics/errors.js";
import { type ComparisonDesign, POPULATION_EXTENSION } from "../../study/compare/study-text.js";
import { writeError } from "../files.js";
import { digest } from "../work.js";

export const STUDY_FILE = "study.yaml";
const STAMP = /^# Written by lacuna compare \((\w+)\)\..*\n/;

/** The first line holds a hash of the rest, which shows whether anyone has edited the file. */
export function stamped(study: string): string {
  const advice = `Edit it, and in this folder: lacuna run ${STUDY_FILE} --out edited`;
  return `# Written by lacuna compare (${digest(study).slice(0, 8)}). ${advice}\n${study}`;
}

/** Refuses a folder whose study or results a comparison did not write, or whose study was edited. */
export function requireOwnFolder(folder: string): void {
  const path = join(folder, STUDY_FILE);
  const remedy = "Choose another folder with --out, or replace it with --force.";
  if (!existsSync(path)) {
    if (!existsSync(join(folder, "run.json"))) return;
    throw new InputError(folder, "It holds the results of another study.", remedy);
  }
  const text = readFileSync(path, "utf8");
  if (stamped(text.replace(STAMP, "")) !== text)
    throw new InputError(path, "It has been edited, or is not from a comparison.", remedy);
}

export function writeText(path: string, text: string): void {
  try {
    writeAtomically(path, text);
  } catch (error) {
    throw writeError(path, error);
  }
}

export async function writePopulations(
  folder: string,
  { populations }: ComparisonDesign,
): Promise<void> {
  // The study declares every type and level, so what a reader might mistake needs no warning.
  const onDiagnostic = (): void => {};
  for (const [label, data] of populations)
    await writeData(data, join(folder, `population-${label}${POPULATION_EXTENSION}`), {
      onDiagnostic,
    });
}
