import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { shuffle } from "../../numerics/samplers.js";
import type { Block } from "./coding.js";
import { LowRankFit } from "./low-rank-fit.js";

/** Ranks are told apart by errors of order 1, so their fits can stop early. */
const LIMITS = { tolerance: 0.005, iterations: 50 };
/** The search ends after this many ranks in a row that are no better. */
const PATIENCE = 2;

interface Fold {
  readonly fit: LowRankFit;
  /** For each block, the rows that were hidden. */
  readonly hidden: readonly Int32Array[];
}

function makeFolds(blocks: readonly Block[], count: number, random: RandomStream): Fold[] {
  const shuffled = blocks.map(({ parts: [part] }) => {
    const rows = indices(part.length).filter((row) => !Number.isNaN(part[row]));
    shuffle(random, rows);
    return rows;
  });
  return Array.from({ length: count }, (_, fold) => {
    const hidden = shuffled.map((rows) => rows.filter((__, k) => k % count === fold));
    const thinned = blocks.map(({ parts }, j) => ({
      parts: parts.map((part) => {
        const copy = part.slice();
        for (const row of hidden[j]) copy[row] = Number.NaN;
        return copy;
      }),
    }));
    return { fit: new LowRankFit(thinned), hidden };
  });
}

function errorOf({ fit, hidden }: Fold, blocks: readonly Block[]): number {
  let total = 0;
  for (const [j, { parts }] of blocks.entries())
    for (const [k, part] of parts.entries())
      for (const row of hidden[j]) total += (fit.filled[j][k][row] - part[row]) ** 2;
  return total;
}

/** The rank that best predicts hidden cells, by squared error of standardised numbers and of indicators. */
export function chooseRank(
  blocks: readonly Block[],
  { folds: count, max_components }: { folds: number; max_components: number },
  random: RandomStream,
): number {
  const folds = makeFolds(blocks, count, random);
  const most = Math.min(max_components, folds[0].fit.mostComponents);
  let best = { rank: 0, error: Infinity };
  for (let rank = 0; rank <= Math.min(most, best.rank + PATIENCE); rank++) {
    let error = 0;
    for (const fold of folds) {
      fold.fit.iterate(rank, LIMITS);
      error += errorOf(fold, blocks);
    }
    if (error < best.error) best = { rank, error };
  }
  return best.rank;
}
