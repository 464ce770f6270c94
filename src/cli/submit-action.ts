import { join } from "node:path";
import { percent } from "../report/numbers.js";
import { simpleTable } from "../report/table.js";
import { taskRanges } from "../runner/slurm-scripts.js";
import { type SubmitOptions, submitStudy } from "../runner/submit.js";
import { print, printTable } from "./output.js";
import { type SelectionFlags, selectionOf } from "./selection-flags.js";

type Passed =
  "tasks" | "out" | "replications" | "timeout" | "partition" | "account" | "time" | "cpus";

interface SubmitFlags extends SelectionFlags, Pick<SubmitOptions, Passed> {
  readonly memory?: string;
  readonly mem?: string;
  readonly status?: boolean;
  readonly dryRun?: boolean;
}

export async function submit(study: string, flags: SubmitFlags): Promise<void> {
  const { tasks: count, out, replications, timeout, partition, account, time, cpus } = flags;
  const { directory, tasks, merge, scripts } = await submitStudy(study, {
    ...selectionOf(flags),
    ...{ tasks: count, out, replications, timeout, partition, account, time, cpus },
    memory: flags.memory ?? flags.mem,
    plugins: flags.plugin,
    mode: flags.status ? "status" : flags.dryRun ? "dry-run" : "submit",
  });
  if (flags.dryRun && scripts.length > 0) return print(scripts.join("\n").trimEnd());
  const rows = [...new Set(tasks.map(({ state }) => state))].map((state) => {
    const own = tasks.filter((task) => task.state === state);
    const [done, total] = own.reduce(([a, b], task) => [a + task.done, b + task.total], [0, 0]);
    return [taskRanges(own.map(({ task }) => task)), state, percent(done / total)];
  });
  const next =
    merge === "finished"
      ? `The results are in ${directory}.`
      : `Logs are in ${join(directory, "slurm")}. Run the same command again to resubmit whatever is unfinished.`;
  printTable({
    ...simpleTable(["tasks", "state", "computed"], [...rows, ["merge", merge, ""]], 2),
    notes: [next],
  });
}
