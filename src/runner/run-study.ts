import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../numerics/errors.js";
import { counted } from "../report/numbers.js";
import type { Preface } from "../report/page/page.js";
import type { StudyResult } from "../report/study-result.js";
import type { Block } from "../study/series.js";
import { checkArguments, workersArgument } from "./arguments.js";
import { collect, findTruths } from "./collect.js";
import { TRIAL } from "./files.js";
import { newlyDiffering } from "./gate.js";
import { type LoadedStudy, loadStudy, type StudyInput } from "./load-study.js";
import { defaultWorkers } from "./pool.js";
import { progressListener } from "./progress-listener.js";
import {
  defaultFolder,
  departures,
  wouldLoseResults,
  writeIndex,
  writeResults,
} from "./results-folder.js";
import { fillSeries, type Progress } from "./schedule.js";
import { parseShard, type Shard, shardFolder, shareOf, writeShardRecord } from "./shard.js";
import { Store } from "./store.js";
import { distinctUnits, planWork, type StudyOptions, studyOptions, type Unit } from "./work.js";

export interface RunOptions extends StudyOptions {
  /**
   * The results folder, which also holds the store that lets a run resume; `false` for none.
   * Default: under `results/` for a study file, and none otherwise.
   */
  readonly out?: string | false;
  /** Threads; they change no number. Default: one per core. */
  readonly workers?: number;
  /** Recompute every replicate, whatever is stored. */
  readonly fresh?: boolean;
  /** Let a trial run replace fuller results. */
  readonly force?: boolean;
  /** Seconds that a method may take on one replicate before that counts as a failure. */
  readonly timeout?: number;
  /** If cells newly differ, list them in `newlyDiffering` and leave earlier results in place. */
  readonly failOn?: "differs";
  /** Stops the run; what is finished stays in the store. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface ShardOptions extends Omit<RunOptions, "force" | "failOn"> {
  /** `I/N`: share I of N, counted from 1. */
  readonly shard: string;
}

export interface ShardResult extends Pick<StudyResult, "computed" | "reused" | "notices"> {
  readonly kind: "shard";
  readonly directory: string;
}

export const runOptions = studyOptions.extend({
  out: z.union([z.string().min(1), z.literal(false)]).optional(),
  workers: workersArgument,
  fresh: z.boolean().optional(),
  force: z.boolean().optional(),
  timeout: z.number().positive().optional(),
  failOn: z.literal("differs").optional(),
  signal: z.looseObject({}).optional(),
  onProgress: z.function().optional(),
});

/** A study that has passed every check, with the work that it needs. */
export interface PreparedRun {
  readonly loaded: LoadedStudy;
  readonly units: readonly Unit[];
  readonly options: RunOptions;
  /** Use a worker thread even for one worker, so that this thread can always answer a signal. */
  readonly isolated?: boolean;
  /** What the report shows first. */
  readonly preface?: (result: StudyResult) => Promise<Preface>;
  /** Hands over replicates that were computed elsewhere. */
  readonly supply?: (deliver: (key: string, block: Block) => void) => void;
}

export async function prepareRun(input: StudyInput, options: RunOptions): Promise<PreparedRun> {
  checkArguments("runStudy", runOptions, options);
  const loaded = await loadStudy(input, options);
  return { loaded, units: planWork(loaded, options), options };
}

export function folderOf({ loaded, options }: PreparedRun): string | undefined {
  return (options.out ?? (loaded.file !== undefined && defaultFolder(loaded.file))) || undefined;
}

type Tally = Pick<StudyResult, "computed" | "reused" | "notices">;

/** Fills the series from the store and by computing, then calls `finish` with the store still locked. */
async function withReplicates<T>(
  run: PreparedRun,
  folder: string | undefined,
  shard: Shard | undefined,
  begin: () => void,
  finish: (tally: Tally) => Promise<T>,
): Promise<T> {
  const { loaded, options, supply } = run;
  const units = distinctUnits(run.units);
  const trusted = units.filter(({ reusable }) => reusable && !options.fresh);
  const store =
    folder === undefined
      ? undefined
      : new Store(join(folder, "store"), new Map(trusted.map(({ key, series }) => [key, series])));
  try {
    for (const unit of units.filter(({ reusable }) => !reusable || options.fresh))
      store?.reset(unit.key);
    begin();
    const byKey = new Map(units.map(({ key, series }) => [key, series]));
    let provisional = 0;
    const deliver = (key: string, block: Block): void => {
      const series = byKey.get(key);
      if (!series?.lacksAnyOf(block)) return;
      store?.append({ ...block, key });
      series.add(block);
      provisional += block.provisional ? block.count : 0;
    };
    supply?.(deliver);
    const count = (): number => units.reduce((sum, { series }) => sum + series.done, 0);
    const reused = count();
    await fillSeries(loaded, units, {
      workers: options.workers ?? defaultWorkers(),
      isolated: run.isolated,
      timeout: options.timeout,
      signal: options.signal,
      share: shard && ((unit) => shareOf(unit, shard)),
      onProgress: options.onProgress ?? progressListener(loaded.title),
      deliver: ({ key }, block) => deliver(key, block),
    });
    const notices = [...loaded.notices];
    if (store?.damagedBytes)
      notices.push(
        `${store.damagedBytes} bytes of the store were torn or damaged; any replicates lost with them were redone.`,
      );
    if (provisional > 0)
      notices.push(
        `${counted(provisional, "method replicate")} timed out or stopped a thread. They count as failures, and the next run tries them again.`,
      );
    return await finish({ computed: count() - reused, reused, notices });
  } finally {
    store?.close();
  }
}

export async function executeRun(run: PreparedRun): Promise<StudyResult> {
  const { loaded, units, options } = run;
  const truths = findTruths(units);
  const selection = departures(loaded, units, options);
  const folder = folderOf(run);
  const trial =
    folder !== undefined &&
    !options.force &&
    wouldLoseResults(folder, units, selection, loaded.study.seed);
  const index = (aside: boolean): void => {
    if (folder)
      writeIndex(join(folder, "store", aside ? "trial.json" : "index.json"), loaded, units);
  };
  return withReplicates(
    run,
    folder,
    undefined,
    () => index(trial),
    async (tally) => {
      const collected = collect(loaded, units, truths);
      const gated = options.failOn && newlyDiffering(collected.comparison, folder);
      if (folder === undefined) return { ...collected, ...tally, newlyDiffering: gated };
      const aside = trial || (!options.force && gated !== undefined && gated.length > 0);
      const directory = aside ? join(folder, TRIAL) : folder;
      const why = trial ? `${folder} holds fuller or other results` : "Cells newly differ";
      const notices = [
        ...tally.notices,
        ...(aside
          ? [`${why}, so these results go to ${directory}. To put them in ${folder}, use --force.`]
          : []),
      ];
      if (aside && !trial) index(true);
      const result = { ...collected, ...tally, notices, directory, newlyDiffering: gated };
      await writeResults(
        directory,
        join(folder, "store"),
        loaded,
        units,
        selection,
        result,
        await run.preface?.(result),
      );
      return result;
    },
  );
}

export async function executeShard(run: PreparedRun, shard: Shard): Promise<ShardResult> {
  const results = folderOf(run);
  if (results === undefined)
    throw new InputError("option out", "A shard needs a folder to write to.", "Give one.");
  const directory = shardFolder(results, shard);
  const begin = (): void => writeShardRecord(directory, run.loaded, run.units, run.options, shard);
  return withReplicates(run, directory, shard, begin, async (tally) => ({
    kind: "shard",
    directory,
    ...tally,
  }));
}

/**
 * Runs a study and compares it with any published tables. Only the replicates that the results
 * folder's store lacks are computed, so calling it again resumes an interrupted run.
 *
 * @example
 * const result = await runStudy("study.yaml", { replications: 200 });
 * result.summary.filter((row) => row.metric === "coverage");
 */
export async function runStudy(study: StudyInput, options: RunOptions = {}): Promise<StudyResult> {
  return executeRun(await prepareRun(study, options));
}

/** Computes one share of a study into `shard-I-of-N` under its results folder, for `mergeShards`. */
export async function runShard(study: StudyInput, options: ShardOptions): Promise<ShardResult> {
  checkArguments(
    "runShard",
    runOptions.omit({ force: true, failOn: true }).extend({ shard: z.string() }),
    options,
  );
  const { shard, ...rest } = options;
  const share = parseShard(shard);
  return executeShard(await prepareRun(study, rest), share);
}
