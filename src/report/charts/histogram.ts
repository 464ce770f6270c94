/** Equal bins, each closed on the left. */
export interface Bins {
  readonly start: number;
  readonly width: number;
  readonly count: number;
}

/** About `wanted` bins of a round width that cover the finite values. Whole numbers never lie on an edge. */
export function binsFor(samples: readonly Float64Array[], wanted: number): Bins {
  let [low, high, whole] = [Infinity, -Infinity, true];
  for (const sample of samples) {
    for (const x of sample) {
      if (!Number.isFinite(x)) continue;
      low = Math.min(low, x);
      high = Math.max(high, x);
      whole &&= Number.isInteger(x);
    }
  }
  const rough = (high - low || Math.abs(high) || 1) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const round = power * ([1, 2, 5].find((step) => step * power * 1.4 >= rough) ?? 10);
  const width = whole ? Math.max(round, 1) : round;
  const start = Math.floor(low / width) * width - (whole ? 0.5 : 0);
  return { start, width, count: binOf(high, start, width) + 1 };
}

/** The allowance keeps a value such as 0.3 from falling below its own edge through binary rounding. */
function binOf(x: number, start: number, width: number): number {
  return Math.max(Math.floor((x - start) / width + 1e-9), 0);
}

/** The number of finite values in each bin, over all the samples. */
export function binCounts(samples: readonly Float64Array[], bins: Bins): number[] {
  const counts = new Array<number>(bins.count).fill(0);
  for (const sample of samples)
    for (const x of sample) if (Number.isFinite(x)) counts[binOf(x, bins.start, bins.width)]++;
  return counts;
}

export function edge({ start, width }: Bins, k: number): number {
  return Number((start + k * width).toPrecision(14));
}
