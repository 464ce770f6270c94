// Runs chunks on worker threads that may hang or die, and pins each loss on one method's replicate.
import { FitError } from "../numerics/errors.js";
import { type Block, toBlock } from "../study/series.js";
import { type Chunk, NO_METHOD, POSITION } from "./chunk.js";
import type { SentStudy } from "./messages.js";
import { POOL, WorkerLost } from "./pool.js";

export interface Supervision {
  readonly study: SentStudy;
  /** Seconds that a method may take on one replicate. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  deliver(chunk: Chunk, blocks: readonly Block[]): void;
}

class TimedOut extends WorkerLost {}

async function runWatched(
  chunk: Chunk,
  position: Int32Array,
  { study, timeout, signal }: Supervision,
): Promise<Block[]> {
  signal?.throwIfAborted();
  const stop = new AbortController();
  const forward = (): void => stop.abort(signal?.reason);
  signal?.addEventListener("abort", forward);
  let [seen, since] = ["", 0];
  const look = (limit: number): void => {
    const now = position.join();
    if (now !== seen || position[POSITION.method] === NO_METHOD)
      [seen, since] = [now, performance.now()];
    else if (performance.now() - since > 1000 * limit)
      stop.abort(new TimedOut(`It took longer than the time limit of ${limit} s.`));
  };
  const watch =
    timeout === undefined ? undefined : setInterval(look, Math.min(100 * timeout, 1000), timeout);
  try {
    return await POOL.run({ kind: "chunk", study, chunk, position }, stop.signal);
  } finally {
    clearInterval(watch);
    signal?.removeEventListener("abort", forward);
  }
}

function failureBlock(replicate: number, estimands: readonly string[], message: string): Block {
  const failures = estimands.map((estimand) => ({ estimand, message }));
  return {
    ...toBlock(replicate, [{ estimates: [], failures, diagnostics: [] }], 0),
    provisional: true,
  };
}

/**
 * Computes a chunk, delivering it in pieces if a thread is lost. A method that times out, or brings
 * down its thread twice, has a counted failure in that replicate.
 */
export async function supervise(
  chunk: Chunk,
  estimandsOf: (method: string) => readonly string[],
  supervision: Supervision,
  retried: boolean = false,
): Promise<void> {
  const position = new Int32Array(new SharedArrayBuffer(4 * POSITION.length)).fill(NO_METHOD);
  let loss: WorkerLost;
  try {
    return supervision.deliver(chunk, await runWatched(chunk, position, supervision));
  } catch (error) {
    if (!(error instanceof WorkerLost)) throw error;
    loss = error;
  }
  const replicate = position[POSITION.replicate];
  const method = chunk.methods[position[POSITION.method]];
  if (method === undefined) {
    if (!retried) return supervise(chunk, estimandsOf, supervision, true);
    throw new FitError(
      `${loss.message} No method was running, so the data may be too large. Try fewer workers.`,
    );
  }
  const single = { ...chunk, from: replicate, count: 1 };
  const culprit = { ...single, methods: [method] };
  const alone = chunk.count === 1 && chunk.methods.length === 1;
  if (loss instanceof TimedOut || (retried && alone))
    supervision.deliver(culprit, [failureBlock(replicate, estimandsOf(method), loss.message)]);
  else await supervise(culprit, estimandsOf, supervision, true);
  const rest = [
    { ...chunk, count: replicate - chunk.from },
    { ...single, methods: chunk.methods.filter((label) => label !== method) },
    { ...chunk, from: replicate + 1, count: chunk.from + chunk.count - replicate - 1 },
  ];
  for (const piece of rest)
    if (piece.count > 0 && piece.methods.length > 0)
      await supervise(piece, estimandsOf, supervision);
}
