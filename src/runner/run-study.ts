import { join } from "node:path";
import { z } from "zod";
import type { StudyResult } from "../report/study-result.js";
import { checkArguments, workersArgument } from "./arguments.js";
import { collect, findTruths } from "./collect.js";
import { type LoadedStudy, loadStudy, type StudyInput } from "./load-study.js";
import { defaultWorkers } from "./pool.js";
import { progressListener } from "./progress-listener.js";
import {
  defaultFolder,
  departures,
  TRIAL,
  wouldLoseResults,
  writeIndex,
  writeResults,
} from "./results-folder.js";
import { fillSeries, type Progress } from "./schedule.js";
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
  /** Stops the run; what is finished stays in the store. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

const runOptions = studyOptions.extend({
  out: z.union([z.string().min(1), z.literal(false)]).optional(),
  workers: workersArgument,
  fresh: z.boolean().optional(),
  force: z.boolean().optional(),
  signal: z.looseObject({}).optional(),
  onProgress: z.function().optional(),
});

/** A study that has passed every check, with the work that it needs. */
export interface PreparedRun {
  readonly loaded: LoadedStudy;
  readonly units: readonly Unit[];
  readonly options: RunOptions;
}

export async function prepareRun(input: StudyInput, options: RunOptions): Promise<PreparedRun> {
  checkArguments("runStudy", runOptions, options);
  const loaded = await loadStudy(input, options);
  return { loaded, units: planWork(loaded, options), options };
}

function openStore(folder: string, units: readonly Unit[], fresh: boolean): Store {
  const trusted = ({ reusable }: Unit): boolean => reusable && !fresh;
  const store = new Store(
    join(folder, "store"),
    new Map(units.filter(trusted).map(({ key, series }) => [key, series])),
  );
  try {
    for (const unit of units) if (!trusted(unit)) store.reset(unit.key);
  } catch (error) {
    store.close();
    throw error;
  }
  return store;
}

export async function executeRun({ loaded, units, options }: PreparedRun): Promise<StudyResult> {
  const truths = findTruths(units);
  const distinct = distinctUnits(units);
  const count = (): number => distinct.reduce((sum, { series }) => sum + series.done, 0);
  const selection = departures(loaded, units, options);
  const notices = [...loaded.notices];
  const folder = options.out ?? (loaded.file === undefined ? false : defaultFolder(loaded.file));
  const trial =
    folder && !options.force && wouldLoseResults(folder, units, selection, loaded.study.seed);
  const directory = trial ? join(folder, TRIAL) : folder || undefined;
  if (trial)
    notices.push(
      `${folder} holds fuller or other results, so these go to ${directory}. To replace them, use --force.`,
    );

  const store = folder ? openStore(folder, distinct, options.fresh ?? false) : undefined;
  try {
    if (store?.damagedBytes)
      notices.push(
        `${store.damagedBytes} bytes of the store were torn or damaged; any replicates lost with them were redone.`,
      );
    if (folder)
      writeIndex(join(folder, "store", trial ? "trial.json" : "index.json"), loaded, units);
    const reused = count();
    await fillSeries(loaded, units, {
      workers: options.workers ?? defaultWorkers(),
      signal: options.signal,
      onProgress: options.onProgress ?? progressListener(loaded.title),
      onBlock: ({ key }, block) => store?.append({ key, ...block }),
    });
    const result = {
      ...collect(loaded, units, truths),
      notices,
      directory,
      computed: count() - reused,
      reused,
    };
    if (directory) await writeResults(directory, loaded, units, selection, result);
    return result;
  } finally {
    store?.close();
  }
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
