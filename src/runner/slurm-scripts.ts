// The batch scripts of a job array that computes shards, and of the job that merges them.
import { shellWord } from "../report/replay-command.js";

export interface Resources {
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly memory?: string;
  readonly cpus: number;
}

export interface Submission {
  /** The words that start Lacuna. */
  readonly program: readonly string[];
  readonly directory: string;
  readonly runWords: readonly string[];
  readonly mergeWords: readonly string[];
  readonly tasks: number;
  readonly resources: Resources;
}

/** Task numbers as Slurm writes them: 1-3,7. */
export function taskRanges(tasks: readonly number[]): string {
  const starts = tasks.filter((task, k) => tasks[k - 1] !== task - 1);
  const ends = tasks.filter((task, k) => tasks[k + 1] !== task + 1);
  return starts.map((start, k) => (start === ends[k] ? start : `${start}-${ends[k]}`)).join(",");
}

/** Directives hold only checked values; paths and labels reach the shell quoted. */
function script(
  { directory, program, resources }: Submission,
  own: Record<string, string | number>,
  words: readonly string[],
  tail: string = "",
): string {
  const { partition, account, time, memory: mem } = resources;
  const directives = Object.entries({ ...own, partition, account, time, mem }).filter(
    ([, value]) => value !== undefined,
  );
  return [
    "#!/bin/sh",
    ...directives.map(([name, value]) => `#SBATCH --${name}=${value}`),
    `cd ${shellWord(directory)} || exit 1`,
    `exec ${[...program, ...words].map(shellWord).join(" ")}${tail}`,
    "",
  ].join("\n");
}

export function arrayScript(submission: Submission, tasks: readonly number[]): string {
  const { cpus } = submission.resources;
  const own = { "job-name": "lacuna-run", array: taskRanges(tasks), "cpus-per-task": cpus };
  return script(
    submission,
    own,
    [...submission.runWords, `--workers=${cpus}`],
    ` --shard="$SLURM_ARRAY_TASK_ID/${submission.tasks}"`,
  );
}

/** It waits for the arrays to end in any way, so that after a failure its log names the missing shards. */
export function mergeScript(submission: Submission, after: readonly string[]): string {
  const own = {
    "job-name": "lacuna-merge",
    ...(after.length > 0 && { dependency: `afterany:${after.join(":")}` }),
  };
  return script(submission, own, submission.mergeWords);
}
