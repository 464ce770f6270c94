import { dirname, resolve } from "node:path";
import { InputError } from "../numerics/errors.js";
import type { CellError } from "./cell-error.js";
import { KernelClient, KernelDied } from "./kernel-client.js";
import { KERNEL_LABELS, KERNEL_NAME, LANGUAGE_INFO } from "./kernel-spec.js";
import { type Notebook, type NotebookCell, readNotebook, writeNotebook } from "./notebook-file.js";
import { Recorder } from "./recorder.js";

export interface CellFailure extends CellError {
  /** Its place among all the cells, from 1. */
  readonly cell: number;
  /** The number that Jupyter shows beside it. */
  readonly count: number;
  readonly code: string;
}

export interface NotebookRun {
  /** How many cells were run, a failed one included. */
  readonly executed: number;
  readonly failure?: CellFailure;
}

function checkLanguage(file: string, { metadata }: Notebook): void {
  const language = (metadata.kernelspec as { language?: unknown } | undefined)?.language;
  if (typeof language !== "string" || /^(type|java)script$/i.test(language)) return;
  const remedy = "Run it with its own kernel, or change its kernel to Lacuna in Jupyter.";
  throw new InputError(file, `It is a notebook in ${language}, not TypeScript.`, remedy);
}

function mayFail({ metadata: { tags } }: NotebookCell): boolean {
  return Array.isArray(tags) && tags.includes("raises-exception");
}

async function runCells(cells: NotebookCell[], kernel: KernelClient): Promise<NotebookRun> {
  const recorder = new Recorder();
  kernel.onMessage(({ header, content }) => recorder.record(header.msg_type, content));
  let count = 0;
  for (const [index, cell] of cells.entries()) {
    const code = [cell.source].flat().join("");
    if (cell.cell_type !== "code" || code.trim() === "") continue;
    Object.assign(cell, { outputs: recorder.begin(), execution_count: ++count });
    const place = { cell: index + 1, count, code };
    try {
      const reply = await kernel.request("execute_request", { code, silent: false });
      if (reply.status === "ok" || mayFail(cell)) continue;
      return { executed: count, failure: { ...(reply as CellError), ...place } };
    } catch (thrown) {
      if (!(thrown instanceof KernelDied)) throw thrown;
      const error = { ename: thrown.name, evalue: thrown.message, traceback: [thrown.message] };
      recorder.record("error", error);
      return { executed: count, failure: { ...error, ...place } };
    }
  }
  return { executed: count };
}

/**
 * Runs a notebook's cells in its own folder, up to the first that fails, and writes it to `out`
 * with their outputs. Nothing is written if `signal` stops it.
 */
export async function runNotebook(
  file: string,
  { out = file, signal }: { readonly out?: string; readonly signal?: AbortSignal } = {},
): Promise<NotebookRun> {
  const notebook = readNotebook(file);
  checkLanguage(file, notebook);
  notebook.metadata = {
    ...notebook.metadata,
    kernelspec: { ...KERNEL_LABELS, name: KERNEL_NAME },
    language_info: LANGUAGE_INFO,
  };
  for (const cell of notebook.cells.filter(({ cell_type }) => cell_type === "code")) {
    Object.assign(cell, { outputs: [], execution_count: null });
    // The times of an earlier run under Jupyter.
    delete cell.metadata.execution;
  }
  const kernel = await KernelClient.start(dirname(resolve(file)));
  signal?.addEventListener("abort", () => void kernel.close());
  try {
    signal?.throwIfAborted();
    await kernel.ready();
    const run = await runCells(notebook.cells, kernel);
    signal?.throwIfAborted();
    writeNotebook(out, notebook);
    return run;
  } finally {
    await kernel.close();
  }
}
