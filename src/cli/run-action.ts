import { basename, extname, join } from "node:path";
import { InputError } from "../numerics/errors.js";
import { counted, duration } from "../report/numbers.js";
import { replayCommand } from "../report/replay-command.js";
import type { Incident, StudyResult } from "../report/study-result.js";
import { executeRun, type PreparedRun, prepareRun } from "../runner/run-study.js";
import { print, printTable, tell } from "./output.js";
import { progressDisplay } from "./progress.js";
import { type SelectionFlags, selectionOf } from "./selection-flags.js";

interface RunFlags extends SelectionFlags {
  readonly out?: string;
  readonly replications?: number;
  readonly workers?: number;
  readonly fresh?: boolean;
  readonly force?: boolean;
}

function groupBy<T>(items: readonly T[], key: (item: T) => string): T[][] {
  return [...new Set(items.map(key))].map((name) => items.filter((item) => key(item) === name));
}

function tellIncidents(result: StudyResult, file: string, flags: RunFlags): void {
  const total = (incidents: readonly Incident[]): number =>
    incidents.reduce((sum, { count }) => sum + count, 0);
  const replay = (incident: Incident): string =>
    replayCommand(file, incident, { seed: flags.seed, plugins: flags.plugin });
  for (const own of groupBy(result.failures, ({ method }) => method)) {
    tell(
      "warning",
      `${own[0].method} failed for ${counted(total(own), "estimate")}. The first: ${own[0].message}`,
    );
    process.stderr.write(`  ${replay(own[0])}\n`);
  }
  const warnings = result.diagnostics.filter(({ level }) => level === "warning");
  for (const own of groupBy(warnings, ({ method, code }) => `${method}\0${code}`)) {
    tell(
      "warning",
      `${own[0].method} raised ${own[0].code} in ${counted(total(own), "replicate")}. The first: ${own[0].message}`,
    );
  }
}

/** A method that never once succeeded points to a fault, not to bad luck. */
function deadMethods({ replicates }: StudyResult): string[] {
  const sets = groupBy(replicates, ({ method }) => method);
  return sets
    .filter((own) => !own.some(({ estimate }) => estimate.some(Number.isFinite)))
    .map(([{ method }]) => method);
}

async function runOne(prepared: PreparedRun, file: string, flags: RunFlags): Promise<void> {
  const display = progressDisplay();
  const started = performance.now();
  const options = { ...prepared.options, onProgress: display.update };
  const result = await executeRun({ ...prepared, options }).finally(display.stop);
  for (const table of result.tables) {
    printTable(table);
    print();
  }
  for (const notice of result.notices) tell("note", notice);
  tellIncidents(result, file, flags);
  const reused = result.reused > 0 ? ` and reused ${result.reused.toLocaleString("en-US")}` : "";
  const seconds = (performance.now() - started) / 1000;
  process.stderr.write(
    `Computed ${counted(result.computed, "method replicate")}${reused} in ${duration(seconds)}. Results: ${result.directory}\n`,
  );
  for (const method of deadMethods(result)) {
    process.stderr.write(`error: ${method} failed in every replicate.\n`);
    process.exitCode = 1;
  }
}

/** Every study is checked before the first one runs. With several, `--out` holds a folder for each. */
export async function run(files: readonly string[], flags: RunFlags): Promise<void> {
  const { replications, workers, fresh, force } = flags;
  const stems = files.map((file) => basename(file, extname(file)));
  const twice = stems.find((stem, k) => stems.indexOf(stem) < k);
  if (flags.out !== undefined && twice) {
    throw new InputError(
      "--out",
      `Two studies are named ${twice}, so would share a folder.`,
      "Run them one at a time.",
    );
  }
  const prepared: PreparedRun[] = [];
  for (const [k, file] of files.entries()) {
    const out = flags.out !== undefined && files.length > 1 ? join(flags.out, stems[k]) : flags.out;
    prepared.push(
      await prepareRun(file, { ...selectionOf(flags), replications, workers, fresh, force, out }),
    );
  }
  // Shifting lets each study's replicates be freed before the next one runs.
  for (const file of files) await runOne(prepared.shift() as PreparedRun, file, flags);
}
