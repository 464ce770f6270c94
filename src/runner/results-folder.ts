// Where results go, and the files that they are written to.
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { writeAtomically } from "../io/atomic-write.js";
import { comparisonCsv, csvLine, summaryCsv } from "../report/csv.js";
import { toLatex } from "../report/latex.js";
import { toMarkdown } from "../report/markdown.js";
import type { Preface } from "../report/page/page.js";
import type { StudyResult } from "../report/study-result.js";
import { TRIAL, writeError } from "./files.js";
import type { LoadedStudy } from "./load-study.js";
import { writeReport } from "./report-files.js";
import { RUN_FORMAT, type RunRecord, runRecord, runRecordText } from "./run-record.js";
import { readVersioned, STORE_FORMAT, type StoreIndex } from "./store.js";
import { bundledName } from "./study-path.js";
import type { Selection, Unit } from "./work.js";

/**
 * `studies/paper/name.yaml` writes to `results/paper/name/` beside `studies/`, and any other file
 * to `results/name/` beside itself. A bundled study writes under the current folder.
 */
export function defaultFolder(file: string): string {
  const bundled = bundledName(file);
  if (bundled !== undefined) return join("results", bundled);
  const path = resolve(file);
  const studies = [dirname(path), dirname(dirname(path))].find(
    (folder) => basename(folder) === "studies",
  );
  const within = join(
    relative(studies ?? dirname(path), dirname(path)),
    basename(path, extname(path)),
  );
  const root = path.split(sep).includes("node_modules") ? "." : dirname(studies ?? path);
  return relative(".", join(root, "results", within));
}

export function readRunRecord(folder: string): RunRecord | undefined {
  const path = join(folder, "run.json");
  return existsSync(path) ? readVersioned<RunRecord>(path, RUN_FORMAT) : undefined;
}

/** A selection without the settings that only repeat the study. */
export function departures(
  { study }: LoadedStudy,
  units: readonly Unit[],
  { replications, seed, where, methods }: Selection,
): Selection {
  const changed = units.some(({ planned }) => planned.replications !== replications);
  return {
    ...(replications !== undefined && changed && { replications }),
    ...(seed !== undefined && seed !== study.spec.seed && { seed }),
    ...(where && Object.keys(where).length > 0 && { where }),
    ...(methods && study.methodLabels.some((label) => !methods.includes(label)) && { methods }),
  };
}

/** Whether writing this run into the folder would lose anything that its results hold. */
export function wouldLoseResults(
  folder: string,
  units: readonly Unit[],
  selection: Selection,
  seed: number,
): boolean {
  const before = readRunRecord(folder);
  if (!before) return false;
  const fewer = before.methods.some(({ label, replications }) =>
    units.some(
      ({ planned, series }) => planned.label === label && series.replications < replications,
    ),
  );
  // The study as written replaces any trial, and its own earlier results, but not a longer run.
  if (Object.keys(selection).length === 0)
    return fewer && Object.keys(before.selection).join() === "replications";
  const narrower = (["where", "methods"] as const).some(
    (key) =>
      selection[key] !== undefined &&
      JSON.stringify(selection[key]) !== JSON.stringify(before.selection[key]),
  );
  return fewer || narrower || seed !== before.seed;
}

/** The store's folder and index for a results folder; a trial shares its parent's store. */
export function storePaths(folder: string): { store: string; index: string } {
  const trial =
    basename(resolve(folder)) === TRIAL && existsSync(join(folder, "..", "store", "trial.json"));
  const store = trial ? join(folder, "..", "store") : join(folder, "store");
  return { store, index: join(store, trial ? "trial.json" : "index.json") };
}

export function writeIndex(path: string, { study }: LoadedStudy, units: readonly Unit[]): void {
  const series = units.map(({ key, plan, planned, series: { replications } }) => ({
    key,
    scenario: plan.labels,
    method: planned.label,
    estimands: planned.estimands.map(({ label }) => label),
    replications,
  }));
  const index: StoreIndex = { format: STORE_FORMAT, factors: [...study.factors.keys()], series };
  try {
    writeAtomically(path, JSON.stringify(index));
  } catch (error) {
    throw writeError(path, error);
  }
}

function timingCsv(factors: readonly string[], units: readonly Unit[]): string {
  const lines = units.map(({ plan, planned, series }) => [
    ...factors.map((name) => plan.labels[name]),
    planned.label,
    series.done,
    Number(series.seconds.toPrecision(4)),
    Number((series.seconds / series.done).toPrecision(4)),
  ]);
  return [[...factors, "method", "replications", "seconds", "seconds_per_replicate"], ...lines]
    .map(csvLine)
    .join("");
}

/** The committed files that follow from the summary, by name. */
export function derivedFiles({
  comparison,
  tables,
}: Pick<StudyResult, "comparison" | "tables">): Map<string, string> {
  return new Map([
    ["comparison.csv", comparisonCsv(comparison)],
    ...tables.map((table) => [`${table.name}.md`, toMarkdown(table)] as const),
  ]);
}

/** All files are written aside first, so that a full disk leaves the earlier results whole. */
function replaceTogether(
  folder: string,
  staging: string,
  files: ReadonlyMap<string, string>,
): void {
  try {
    rmSync(staging, { recursive: true, force: true });
    for (const [name, text] of files) writeAtomically(join(staging, name), text);
    mkdirSync(folder, { recursive: true });
    for (const name of files.keys()) renameSync(join(staging, name), join(folder, name));
  } catch (error) {
    throw writeError(folder, error);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** run.json holds the summary's hash, so a folder caught between two renames fails `verify`. */
export async function writeResults(
  folder: string,
  store: string,
  loaded: LoadedStudy,
  units: readonly Unit[],
  selection: Selection,
  result: StudyResult,
  preface?: Preface,
): Promise<void> {
  const factors = [...loaded.study.factors.keys()];
  const summary = summaryCsv(factors, result.summary);
  const record = runRecord(loaded, units, selection, result, summary);
  const files = new Map([
    ["summary.csv", summary],
    ...derivedFiles(result),
    ["run.json", runRecordText(record)],
    ...result.tables.map((table) => [`${table.name}.tex`, toLatex(table)] as const),
    ["timing.csv", timingCsv(factors, units)],
  ]);
  replaceTogether(folder, join(store, "staging"), files);
  await writeReport(folder, loaded, result, record, preface);
}
