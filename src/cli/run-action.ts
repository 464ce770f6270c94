import { constants } from "node:os";
import { basename, extname, join } from "node:path";
import { InputError } from "../numerics/errors.js";
import { counted, duration, significant } from "../report/numbers.js";
import { replayCommand } from "../report/replay-command.js";
import type { Incident, StudyResult } from "../report/study-result.js";
import { printable } from "../report/terminal.js";
import { mergeShards } from "../runner/merge.js";
import { executeRun, executeShard, type PreparedRun, prepareRun } from "../runner/run-study.js";
import { parseShard, type Shard } from "../runner/shard.js";
import { expandStudies } from "../runner/study-path.js";
import { describeLabels } from "../study/filter.js";
import { print, printTable, tell } from "./output.js";
import { type ProgressDisplay, progressDisplay } from "./progress.js";
import { type SelectionFlags, selectionOf } from "./selection-flags.js";

export interface RunFlags extends SelectionFlags {
  readonly out?: string;
  readonly replications?: number;
  readonly workers?: number;
  readonly fresh?: boolean;
  readonly force?: boolean;
  readonly shard?: string;
  readonly timeout?: number;
  readonly failOn?: "differs";
}

function groupBy<T>(items: readonly T[], key: (item: T) => string): T[][] {
  return [...new Set(items.map(key))].map((name) => items.filter((item) => key(item) === name));
}

export function tellIncidents(result: StudyResult, flags: RunFlags): void {
  const total = (incidents: readonly Incident[]): number =>
    incidents.reduce((sum, { count }) => sum + count, 0);
  const replay = (incident: Incident): string =>
    replayCommand(result.file ?? "STUDY", incident, { seed: flags.seed, plugins: flags.plugin });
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

function tellWork(
  { computed, reused, directory }: Pick<StudyResult, "computed" | "reused" | "directory">,
  started: number,
): void {
  const stored = reused > 0 ? ` and reused ${reused.toLocaleString("en-US")}` : "";
  const time = duration((performance.now() - started) / 1000);
  process.stderr.write(
    `Computed ${counted(computed, "method replicate")}${stored} in ${time}. Results: ${directory}\n`,
  );
}

function show(result: StudyResult, flags: RunFlags, started: number): void {
  for (const table of result.tables) {
    printTable(table);
    print();
  }
  for (const notice of result.notices) tell("note", notice);
  tellIncidents(result, flags);
  tellWork(result, started);
  for (const { table, labels, value, published } of result.newlyDiffering ?? []) {
    process.stderr.write(
      `error: ${printable(`In ${table}, ${describeLabels(labels)} newly differs: ${significant(value)} against ${published}.`)}\n`,
    );
    process.exitCode = 1;
  }
  for (const method of deadMethods(result)) {
    process.stderr.write(`error: ${method} failed in every replicate.\n`);
    process.exitCode = 1;
  }
}

/** Every finished replicate is already in the store, so stopping needs no more than leaving. */
function stopOnSignals(display: ProgressDisplay): () => void {
  const stop = (signal: NodeJS.Signals): void => {
    display.stop();
    process.stderr.write(
      `Stopped by ${signal}. Finished replicates are saved; run the same command to resume.\n`,
    );
    process.exit(128 + constants.signals[signal]);
  };
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) process.on(signal, stop);
  return () => {
    display.stop();
    for (const signal of signals) process.off(signal, stop);
  };
}

/** Executes a run with its progress shown, and ready to stop at a signal. */
export function watched<T>(
  prepared: PreparedRun,
  execute: (run: PreparedRun) => Promise<T>,
): Promise<T> {
  const display = progressDisplay();
  const finish = stopOnSignals(display);
  const options = { ...prepared.options, onProgress: display.update };
  return execute({ ...prepared, options, isolated: true }).finally(finish);
}

export async function runOne(prepared: PreparedRun, flags: RunFlags, shard?: Shard): Promise<void> {
  const started = performance.now();
  if (!shard) return show(await watched(prepared, executeRun), flags, started);
  const result = await watched(prepared, (run) => executeShard(run, shard));
  for (const notice of result.notices) tell("note", notice);
  tellWork(result, started);
}

export async function merge(
  folders: readonly string[],
  flags: RunFlags & { readonly study?: string; readonly shards?: number },
): Promise<void> {
  const { out, study, shards, plugin, dataDir, force, failOn } = flags;
  const started = performance.now();
  show(
    await mergeShards(folders, { out, study, shards, plugins: plugin, dataDir, force, failOn }),
    flags,
    started,
  );
}

/** Every study is checked before the first one runs. With several, `--out` holds a folder for each. */
export async function run(names: readonly string[], flags: RunFlags): Promise<void> {
  const { replications, workers, fresh, force, timeout, failOn } = flags;
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  if (shard && failOn)
    throw new InputError("--fail-on", "A shard has no verdicts.", "Give it to merge instead.");
  const files = expandStudies(names);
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
      await prepareRun(file, {
        ...selectionOf(flags),
        replications,
        workers,
        fresh,
        force,
        timeout,
        failOn,
        out,
      }),
    );
  }
  // Shifting lets each study's replicates be freed before the next one runs.
  while (prepared.length > 0) await runOne(prepared.shift() as PreparedRun, flags, shard);
}
