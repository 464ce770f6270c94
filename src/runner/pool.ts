import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Executor } from "../methods/executor.js";
import { FitError, InputError, messageOf } from "../numerics/errors.js";
import type { Reply, Request, SentError } from "./messages.js";

// Through dist/, so that the path also holds when the sources are run directly.
const WORKER_FILE = new URL("../../dist/runner/worker.js", import.meta.url);
export const MOST_WORKERS = 1024;

/** A thread ended before it answered. */
export class WorkerLost extends FitError {}

interface Job {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

function rebuild(error: SentError): Error {
  if (error.name === "InputError") return new InputError(error.place, error.reason, error.remedy);
  if (error.name === "FitError") return new FitError(error.message);
  return Object.assign(new Error(error.message), { stack: error.stack });
}

/** Worker threads that start on demand and stay for the next run, without keeping Node alive. */
export class WorkerPool {
  private readonly idle: Worker[] = [];
  private readonly busy = new Map<Worker, Job>();

  /**
   * Runs one request on a thread of its own; `signal` ends the thread. The caller decides how many
   * run at once.
   */
  run<Output>(request: Request, signal?: AbortSignal): Promise<Output> {
    return new Promise((resolve, reject) => {
      const worker = this.idle.pop() ?? this.start();
      try {
        worker.postMessage(request);
      } catch (error) {
        this.release(worker);
        throw error;
      }
      worker.ref();
      const job = { resolve: resolve as Job["resolve"], reject };
      this.busy.set(worker, job);
      signal?.addEventListener("abort", () => {
        if (this.busy.get(worker) !== job) return;
        this.busy.delete(worker);
        void worker.terminate();
        reject(signal.reason);
      });
    });
  }

  private release(worker: Worker): void {
    this.busy.delete(worker);
    worker.unref();
    this.idle.push(worker);
  }

  private start(): Worker {
    const worker = new Worker(WORKER_FILE, { execArgv: [] });
    const lose = (cause: string): void => {
      this.busy
        .get(worker)
        ?.reject(new WorkerLost(`A worker thread stopped: ${cause.replace(/\.$/, "")}.`));
      this.busy.delete(worker);
      if (this.idle.includes(worker)) this.idle.splice(this.idle.indexOf(worker), 1);
    };
    worker.on("error", (error) => lose(messageOf(error)));
    worker.on("exit", (code) => lose(`it exited with code ${code}`));
    worker.on("message", (reply: Reply) => {
      const job = this.busy.get(worker);
      if (!job) return;
      this.release(worker);
      if ("error" in reply) job.reject(rebuild(reply.error));
      else job.resolve(reply.value);
    });
    return worker;
  }
}

export const POOL: WorkerPool = new WorkerPool();

export function defaultWorkers(): number {
  return availableParallelism();
}

/** Runs `lanes` copies of `work` at once; after a failure, waits for the rest before throwing. */
export async function inLanes(
  lanes: number,
  work: (lane: number, failed: () => boolean) => Promise<void>,
): Promise<void> {
  const errors: unknown[] = [];
  const lane = (_: unknown, index: number): Promise<void> =>
    work(index, () => errors.length > 0).catch((error) => void errors.push(error));
  await Promise.all(Array.from({ length: lanes }, lane));
  if (errors.length > 0) throw errors[0];
}

/** An executor that spreads a built-in method's tasks over `workers` threads. */
export function poolExecutor(workers: number): Executor {
  return {
    workers,
    async map<Input, Output>(task: { name: string }, inputs: readonly Input[]): Promise<Output[]> {
      const outputs: Output[] = [];
      const errors: unknown[] = [];
      let next = 0;
      await inLanes(Math.min(workers, inputs.length), async () => {
        while (next < inputs.length && errors.length === 0) {
          const index = next++;
          try {
            outputs[index] = await POOL.run({
              kind: "task",
              name: task.name,
              input: inputs[index],
            });
          } catch (error) {
            errors[index] = error;
          }
        }
      });
      // The first input's error, as in a single thread, whichever thread failed first.
      if (errors.length > 0) throw errors.find((error) => error !== undefined);
      return outputs;
    },
  };
}
