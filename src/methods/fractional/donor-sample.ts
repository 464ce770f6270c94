import type { RandomStream } from "../../numerics/random.js";

/** Each recipient's donors, one after another, with the fractions that they start from. */
export interface Donations {
  /** Recipient j has the entries from `offsets[j]` up to `offsets[j + 1]`. */
  readonly offsets: Int32Array;
  /** The row that gives each entry its values. */
  readonly donors: Int32Array;
  readonly start: Float64Array;
}

/** Odd ranks upwards and then even ranks downwards, so that the two ends of the list meet. */
function upAndDown(sorted: readonly number[]): number[] {
  const ranks = (parity: number): number[] => sorted.filter((_, rank) => rank % 2 === parity);
  return ranks(0).concat(ranks(1).reverse());
}

function shuffledTurns(count: number, random: RandomStream): Int32Array {
  const turns = new Int32Array(count);
  for (let turn = 0; turn < count; turn++) {
    const other = random.index(turn + 1);
    turns[turn] = turns[other];
    turns[other] = turn;
  }
  return turns;
}

/**
 * A systematic sample of `size` donors for each recipient, with probability proportional to weight
 * (Fuller and Kim 2005, section 6.2). The samples interlock, so that together they are one
 * systematic sample, and are dealt out at random. A donor drawn twice has one entry.
 */
export function sampleDonors(
  sorted: readonly number[],
  weights: Float64Array,
  recipients: number,
  size: number,
  random: RandomStream,
): Donations {
  const pool = upAndDown(sorted);
  const points = new Int32Array(recipients * size);
  const step = pool.reduce((total, row) => total + weights[row], 0) / points.length;
  const origin = random.uniform();
  for (let point = 0, at = 0, reached = weights[pool[0]]; point < points.length; point++) {
    while (reached < (origin + point) * step && at < pool.length - 1)
      reached += weights[pool[++at]];
    points[point] = pool[at];
  }
  const offsets = new Int32Array(recipients + 1);
  const donors = new Int32Array(points.length);
  const start = new Float64Array(points.length);
  let end = 0;
  shuffledTurns(recipients, random).forEach((turn, j) => {
    for (let point = turn; point < points.length; point += recipients) {
      if (point === turn || donors[end - 1] !== points[point]) donors[end++] = points[point];
      start[end - 1] += 1 / size;
    }
    offsets[j + 1] = end;
  });
  return { offsets, donors: donors.subarray(0, end), start: start.subarray(0, end) };
}

/** Every recipient gets each of `donors`, whose fractions are worked out from the weights later. */
export function everyDonor(donors: readonly number[], recipients: number): Donations {
  const all = new Int32Array(recipients * donors.length);
  for (let j = 0; j < recipients; j++) all.set(donors, j * donors.length);
  const offsets = Int32Array.from({ length: recipients + 1 }, (_, j) => j * donors.length);
  return { offsets, donors: all, start: new Float64Array(0) };
}
