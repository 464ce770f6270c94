import { constants } from "node:os";
import { extname } from "node:path";
import { KernelDied } from "../notebook/kernel-client.js";
import { installKernel, KERNEL_LABELS } from "../notebook/kernel-spec.js";
import { type CellFailure, runNotebook } from "../notebook/run-notebook.js";
import { InputError } from "../numerics/errors.js";
import { counted } from "../report/numbers.js";
import { printable } from "../report/terminal.js";
import { print } from "./output.js";

const STOPPING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function install(flags: { readonly prefix?: string }): void {
  print(`Installed the kernel in ${installKernel(flags.prefix)}.`);
  print(`In Jupyter, choose "${KERNEL_LABELS.display_name}".`);
}

function tellFailure(file: string, { cell, count, code, ename, evalue }: CellFailure): void {
  const lines = [
    `error: ${file}, cell ${cell} (In [${count}]), which starts: ${code.trim().split("\n")[0]}`,
    ...`${ename}: ${evalue}`.split("\n"),
  ];
  process.stderr.write(`${lines.map(printable).join("\n")}\n`);
}

export async function run(file: string, { out }: { readonly out?: string }): Promise<void> {
  if (out !== undefined && extname(out).toLowerCase() !== ".ipynb")
    throw new InputError("--out", `"${out}" is not a notebook's name.`, "End it with .ipynb.");
  const stop = new AbortController();
  for (const name of STOPPING_SIGNALS) process.once(name, () => stop.abort(name));
  try {
    const { executed, failure } = await runNotebook(file, { out, signal: stop.signal });
    if (!failure) return print(`Ran ${counted(executed, "cell")} and wrote ${out ?? file}.`);
    tellFailure(file, failure);
    process.exitCode = 1;
  } catch (thrown) {
    if (stop.signal.aborted) {
      process.stderr.write("Stopped; nothing was written.\n");
      process.exitCode = 128 + constants.signals[stop.signal.reason as NodeJS.Signals];
    } else if (thrown instanceof KernelDied) {
      process.stderr.write(`error: ${printable(thrown.message)}\n`);
      process.exitCode = 1;
    } else throw thrown;
  }
}
