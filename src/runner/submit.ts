import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { writeAtomically } from "../io/atomic-write.js";
import { InputError } from "../numerics/errors.js";
import { checkArguments } from "./arguments.js";
import { TRIAL } from "./files.js";
import { readRunRecord } from "./results-folder.js";
import { specHash } from "./run-record.js";
import { folderOf, type PreparedRun, prepareRun } from "./run-study.js";
import { shardFolder, shardProgress } from "./shard.js";
import { cancelJob, type QueuedJob, queuedJobs, submitJob } from "./slurm.js";
import { arrayScript, mergeScript, type Resources, type Submission } from "./slurm-scripts.js";
import { readStore, readVersioned } from "./store.js";
import { distinctUnits, type Selection, studyOptions } from "./work.js";

export interface SubmitOptions extends Selection, Partial<Resources> {
  /** Tasks in the job array. A later call may leave it out. */
  readonly tasks?: number;
  readonly out?: string;
  /** Files, since the tasks must load them. */
  readonly plugins?: readonly string[];
  readonly dataDir?: string;
  readonly timeout?: number;
  /** Only report, or only return the scripts. */
  readonly mode?: "submit" | "status" | "dry-run";
}

export interface TaskStatus {
  readonly task: number;
  readonly done: number;
  readonly total: number;
  /** `finished`, `unfinished`, `submitted`, or Slurm's word, such as `running`. */
  readonly state: string;
}

export interface SubmitResult {
  readonly kind: "submission";
  readonly directory: string;
  readonly tasks: readonly TaskStatus[];
  /** In the same words as a task's state. */
  readonly merge: string;
  /** The scripts that were submitted, or in a dry run would be. */
  readonly scripts: readonly string[];
}

const JOBS_FORMAT = 1;
/** Slurm's default limit on an array's indices. */
const MOST_TASKS = 1000;

/** slurm/jobs.json. */
interface Jobs {
  readonly format: number;
  readonly specHash: string;
  readonly tasks: number;
  readonly arrays: readonly string[];
  readonly merge?: string;
}

const word = z.string().regex(/^[\w.,+-]+$/, "Use letters, digits and . , + - _ only.");
const submitOptions = studyOptions.extend({
  tasks: z.int().min(1).max(MOST_TASKS).optional(),
  out: z.string().min(1).optional(),
  plugins: z.array(z.string()).optional(),
  timeout: z.number().positive().optional(),
  mode: z.enum(["submit", "status", "dry-run"]).optional(),
  partition: word.optional(),
  account: word.optional(),
  time: z
    .string()
    .regex(/^(\d+-)?\d+(:\d+){0,2}$/, "Write minutes, H:MM:SS or D-HH:MM, as Slurm does.")
    .optional(),
  memory: z
    .string()
    .regex(/^\d+[KMGT]?B?$/i, "Write a size such as 500M or 4G.")
    .optional(),
  cpus: z.int().min(1).max(1024).optional(),
});

function submissionOf(
  study: string,
  folder: string,
  tasks: number,
  options: SubmitOptions,
): Submission {
  const {
    replications,
    seed,
    where = {},
    methods,
    plugins = [],
    dataDir,
    timeout,
    cpus = 1,
  } = options;
  const flags = (named: Record<string, unknown>): string[] =>
    Object.entries(named).flatMap(([name, value]) =>
      value === undefined ? [] : [value].flat().map((item) => `--${name}=${item}`),
    );
  const shared = flags({ out: folder, plugin: plugins, "data-dir": dataDir });
  const levels = Object.entries(where).flatMap(([name, wanted]) =>
    [wanted].flat().map((level) => `${name}=${level}`),
  );
  const path = (name: string): string => (name.startsWith("-") ? `./${name}` : name);
  return {
    program: [process.execPath, fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url))],
    directory: process.cwd(),
    runWords: [
      "run",
      path(study),
      ...shared,
      ...flags({ replications, seed, where: levels, methods, timeout }),
    ],
    mergeWords: ["merge", path(folder), `--shards=${tasks}`, ...shared],
    tasks,
    resources: { ...options, cpus },
  };
}

function statusOf(
  { units }: PreparedRun,
  folder: string,
  count: number,
  queue: readonly QueuedJob[],
): TaskStatus[] {
  const distinct = distinctUnits(units);
  const shards = Array.from({ length: count }, (_, k) => ({ index: k + 1, count }));
  readStore(
    shards.map((shard) => join(shardFolder(folder, shard), "store")),
    new Map(distinct.map(({ key, series }) => [key, series])),
  );
  return shards.map((shard) => {
    const { done, total } = shardProgress(distinct, shard);
    const queued = queue.find(({ task }) => task === shard.index)?.state;
    return {
      task: shard.index,
      done,
      total,
      state: queued ?? (done === total ? "finished" : "unfinished"),
    };
  });
}

function submitJobs(
  logs: string,
  jobs: Jobs,
  submission: Submission,
  wanted: readonly number[],
  queue: readonly QueuedJob[],
): string[] {
  if (logs.includes("\\"))
    throw new InputError(
      logs,
      "Slurm cannot write logs to a path with a backslash.",
      "Choose another folder with --out.",
    );
  mkdirSync(logs, { recursive: true });
  const save = (now: Jobs): void =>
    writeAtomically(join(logs, "jobs.json"), `${JSON.stringify(now)}\n`);
  const arrays = jobs.arrays.filter((job) => queue.some((entry) => entry.job === job));
  const scripts = wanted.length > 0 ? [arrayScript(submission, wanted)] : [];
  if (scripts.length > 0) arrays.push(submitJob(scripts[0], logs, "task-%a-%A.log"));
  save({ ...jobs, arrays });
  // An earlier merge would not wait for the new tasks.
  if (jobs.merge && queue.some(({ job }) => job === jobs.merge)) cancelJob(jobs.merge);
  const merge = mergeScript(submission, arrays);
  save({ ...jobs, arrays, merge: submitJob(merge, logs, "merge-%j.log") });
  return [...scripts, merge];
}

/**
 * Submits a study to Slurm as an array of shards and a merge that waits for them. Called again, it
 * submits only the tasks that are neither finished nor in the queue.
 */
export async function submitStudy(
  study: string,
  options: SubmitOptions = {},
): Promise<SubmitResult> {
  checkArguments("submitStudy", submitOptions, options);
  const { mode = "submit", replications, seed, where, methods, plugins, dataDir, out } = options;
  const run = await prepareRun(study, {
    replications,
    seed,
    where,
    methods,
    plugins,
    dataDir,
    out,
  });
  const directory = folderOf(run);
  if (directory === undefined || run.loaded.file === undefined)
    throw new InputError("study", "Tasks need a study file.", "Give its path.");
  const logs = resolve(directory, "slurm");
  const before = existsSync(join(logs, "jobs.json"))
    ? readVersioned<Jobs>(join(logs, "jobs.json"), JOBS_FORMAT)
    : undefined;
  const count = options.tasks ?? before?.tasks;
  if (count === undefined)
    throw new InputError(
      "option tasks",
      `Nothing has been submitted for ${directory}.`,
      "Give --tasks N.",
    );
  const hash = specHash(run.loaded, run.units);
  const queue = before
    ? queuedJobs([...before.arrays, ...(before.merge ? [before.merge] : [])])
    : [];
  if (queue.length > 0 && (before?.specHash !== hash || before.tasks !== count)) {
    const ids = [...new Set(queue.map(({ job }) => job))].join(" ");
    throw new InputError(
      directory,
      "Jobs for another version of the study, other options or another number of tasks are in the queue.",
      `Give the same options, or cancel them with: scancel ${ids}`,
    );
  }
  const tasks = statusOf(run, directory, count, queue);
  const wanted = tasks.filter(({ state }) => state === "unfinished").map(({ task }) => task);
  const merged =
    [directory, join(directory, TRIAL)].some(
      (folder) => readRunRecord(folder)?.specHash === hash,
    ) && tasks.every(({ state }) => state === "finished");
  const merge =
    queue.find(({ job }) => job === before?.merge)?.state ?? (merged ? "finished" : "unfinished");
  const status = { kind: "submission", directory, tasks, merge, scripts: [] } as const;
  if (mode === "status" || (wanted.length === 0 && merge !== "unfinished")) return status;

  const submission = submissionOf(study, directory, count, options);
  if (mode === "dry-run") {
    const array = wanted.length > 0 ? [arrayScript(submission, wanted)] : [];
    return {
      ...status,
      scripts: [
        ...array,
        mergeScript(
          submission,
          array.map(() => "ARRAY_JOB_ID"),
        ),
      ],
    };
  }
  const jobs = {
    format: JOBS_FORMAT,
    specHash: hash,
    tasks: count,
    arrays: before?.arrays ?? [],
    merge: before?.merge,
  };
  const scripts = submitJobs(logs, jobs, submission, wanted, queue);
  return {
    ...status,
    scripts,
    merge: "submitted",
    tasks: tasks.map((task) =>
      wanted.includes(task.task) ? { ...task, state: "submitted" } : task,
    ),
  };
}
