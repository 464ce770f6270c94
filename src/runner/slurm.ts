// Slurm's own commands. No shell stands between, so arguments need no quoting.
import { execFileSync } from "node:child_process";
import { FitError, InputError } from "../numerics/errors.js";

function call(command: string, words: readonly string[], input?: string): string {
  try {
    return execFileSync(command, words, { input, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") {
      throw new InputError(
        command,
        "Slurm's commands are not on the PATH.",
        "Run this on the cluster's login node, or see the scripts with --dry-run.",
      );
    }
    throw new FitError(`${command} failed: ${stderr?.trim() || message}`);
  }
}

/** Submits a script and returns its job's number. `logName` may use Slurm's patterns, such as %a. */
export function submitJob(script: string, logFolder: string, logName: string): string {
  const output = `${logFolder.replaceAll("%", "%%")}/${logName}`;
  return call("sbatch", ["--parsable", `--output=${output}`], script)
    .trim()
    .split(";")[0];
}

export interface QueuedJob {
  readonly job: string;
  /** NaN for a job that is not an array. */
  readonly task: number;
  readonly state: string;
}

/** Those of `jobs` that are waiting or running, an entry for each task. */
export function queuedJobs(jobs: readonly string[]): QueuedJob[] {
  if (jobs.length === 0) return [];
  // Asking by number fails for a job that Slurm has forgotten, so this asks by name.
  const lines = call("squeue", [
    "--noheader",
    "--array",
    "--name=lacuna-run,lacuna-merge",
    "--format=%F %K %T",
  ]).split("\n");
  const entries = lines
    .map((line) => line.trim().split(" "))
    .map(([job, task, state]) => ({ job, task: Number(task), state: state?.toLowerCase() }));
  return entries.filter(({ job }) => jobs.includes(job));
}

export function cancelJob(job: string): void {
  call("scancel", [job]);
}
