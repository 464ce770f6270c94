import { on } from "node:events";
import { Worker } from "node:worker_threads";
import { locateRow } from "../data/from-input.js";
import type { RawTable } from "../data/infer-types.js";
import { RawColumn } from "../data/raw-column.js";
import { InputError, messageOf } from "../numerics/errors.js";
import { WHOLE_FILE } from "./file-error.js";
import type { Decoded } from "./parquet-decoder.js";

// Through dist/, so that the path also holds when the sources are run directly.
const DECODER = new URL("../../dist/io/parquet-decoder.js", import.meta.url);
/** Seconds of work allowed for one column: many times what a sound file needs. */
const ALLOWANCE = { base: 3, perRow: 2e-5, perByte: 2e-7 };

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Reads a Parquet file of flat columns, one column at a time. */
export async function readParquet(bytes: Buffer): Promise<RawTable> {
  const file = new Uint8Array(bytes).buffer;
  const worker = new Worker(DECODER, { workerData: file, transferList: [file], execArgv: [] });
  const stalled = new AbortController();
  const columns: RawColumn[] = [];
  let size = { rows: 0, columns: Infinity };
  let since = { cpu: cpuSeconds(), clock: performance.now() };
  // Both clocks must run out, so that neither a busy machine nor busy threads cause a false alarm.
  const watch = setInterval(() => {
    const spent = Math.min(cpuSeconds() - since.cpu, (performance.now() - since.clock) / 1000);
    if (spent > ALLOWANCE.base + ALLOWANCE.perRow * size.rows + ALLOWANCE.perByte * bytes.length)
      stalled.abort();
  }, 250);
  try {
    for await (const [message] of on(worker, "message", {
      signal: stalled.signal,
    }) as AsyncIterable<[Decoded]>) {
      if (message.kind === "error")
        throw new InputError(message.place, message.reason, message.remedy);
      if (message.kind === "size") size = message;
      else {
        const column = new RawColumn(message.name, size.rows);
        for (let row = 0; row < size.rows; row++)
          if (message.cells[row] !== null) column.set(row, message.cells[row], locateRow);
        columns.push(column);
      }
      if (columns.length === size.columns) break;
      since = { cpu: cpuSeconds(), clock: performance.now() };
    }
    return { columns, rowCount: size.rows, locate: locateRow };
  } catch (thrown) {
    if (thrown instanceof InputError) throw thrown;
    const cause = stalled.signal.aborted ? "its data never end" : messageOf(thrown);
    throw new InputError(
      WHOLE_FILE,
      `It cannot be read as Parquet (${cause}).`,
      "Check that the file is whole, or save it again.",
    );
  } finally {
    clearInterval(watch);
    void worker.terminate();
  }
}
