import { readFileSync } from "node:fs";
import { generateReplicate, type MethodOutcome, runMethod } from "../study/replicate.js";
import { type Block, toBlock } from "../study/series.js";
import type { ScenarioPlan } from "../study/study.js";

/** Consecutive replicates of one scenario, for some of its methods. */
export interface Chunk {
  readonly scenario: number;
  readonly methods: readonly string[];
  readonly from: number;
  readonly count: number;
  /** Also keep the estimate of each completed dataset. */
  readonly ensemble?: boolean;
}

/** A thread's position, shared so that it can be read after the thread hangs or dies. */
export const POSITION = { replicate: 0, method: 1, length: 2 } as const;
/** The position's method while none is running. */
export const NO_METHOD = -1;

/** How long this thread has waited for a core, where the system tells; otherwise 0. */
function millisecondsWaited(): number {
  if (process.platform !== "linux") return 0;
  try {
    return Number(readFileSync("/proc/thread-self/schedstat", "utf8").split(" ")[1]) / 1e6 || 0;
  } catch {
    return 0;
  }
}

/**
 * A block for each method, in the chunk's order. The time to generate data is shared among them,
 * and time lost to other programs is taken out.
 */
export async function computeChunk(
  plan: ScenarioPlan,
  chunk: Chunk,
  position: Int32Array = new Int32Array(POSITION.length),
): Promise<Block[]> {
  const methods = chunk.methods.flatMap((label) =>
    plan.methods.filter((planned) => planned.label === label),
  );
  const outcomes = methods.map((): MethodOutcome[] => []);
  const milliseconds = methods.map(() => 0);
  const started = performance.now();
  const waited = millisecondsWaited();
  let clock = performance.now();
  const lap = (): number => -clock + (clock = performance.now());
  for (let replicate = chunk.from; replicate < chunk.from + chunk.count; replicate++) {
    position[POSITION.replicate] = replicate;
    const data = generateReplicate(plan, replicate);
    const share = lap() / methods.length;
    for (let k = 0; k < methods.length; k++) {
      position[POSITION.method] = k;
      outcomes[k].push(await runMethod(plan, methods[k], data, replicate, chunk.ensemble));
      position[POSITION.method] = NO_METHOD;
      milliseconds[k] += share + lap();
    }
  }
  const running = Math.max(
    1 - (millisecondsWaited() - waited) / (performance.now() - started),
    0.001,
  );
  return outcomes.map((own, k) => toBlock(chunk.from, own, (running * milliseconds[k]) / 1000));
}
