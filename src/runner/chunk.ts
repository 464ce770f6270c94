import { generateReplicate, type MethodOutcome, runMethod } from "../study/replicate.js";
import { type Block, toBlock } from "../study/series.js";
import type { ScenarioPlan } from "../study/study.js";

/** Consecutive replicates of one scenario, for some of its methods. */
export interface Chunk {
  readonly scenario: number;
  readonly methods: readonly string[];
  readonly from: number;
  readonly count: number;
}

/** A block for each method, in the chunk's order. The time to generate data is shared among them. */
export async function computeChunk(plan: ScenarioPlan, chunk: Chunk): Promise<Block[]> {
  const methods = chunk.methods.flatMap((label) =>
    plan.methods.filter((planned) => planned.label === label),
  );
  const outcomes = methods.map((): MethodOutcome[] => []);
  const milliseconds = methods.map(() => 0);
  let clock = performance.now();
  const lap = (): number => -clock + (clock = performance.now());
  for (let replicate = chunk.from; replicate < chunk.from + chunk.count; replicate++) {
    const data = generateReplicate(plan, replicate);
    const share = lap() / methods.length;
    for (let k = 0; k < methods.length; k++) {
      outcomes[k].push(await runMethod(plan, methods[k], data, replicate));
      milliseconds[k] += share + lap();
    }
  }
  return outcomes.map((own, k) => toBlock(chunk.from, own, milliseconds[k] / 1000));
}
