/** Runs this short are left to the final insertion sort. */
const SHORT_RUN = 24;
/** Keys that still share a bucket after this many passes are too skewed for buckets. */
const MOST_PASSES = 5;
/** More keys than this would be scattered beyond the processor's cache, so they go in two stages. */
const CACHED_KEYS = 32_768;
const COARSE_BUCKETS = 512;

export interface Ordering {
  readonly sorted: Float64Array;
  /** Where each sorted value came from. Equal values keep their order. */
  readonly order: Int32Array;
}

// Each long loop has a function of its own, which V8 then compiles once instead of mid-loop.

function rangeOf(keys: Float64Array): { low: number; high: number } {
  const range = { low: Infinity, high: -Infinity };
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] < range.low) range.low = keys[i];
    if (keys[i] > range.high) range.high = keys[i];
  }
  return range;
}

function countByBucket(keys: Float64Array, low: number, scale: number, counts: Int32Array): void {
  for (let i = 0; i < keys.length; i++) counts[((keys[i] - low) * scale) | 0]++;
}

/** Turns each bucket's count into its first position. Returns the largest count. */
function accumulate(counts: Int32Array): number {
  let largest = 0;
  for (let b = 0, total = 0; b < counts.length; b++) {
    const count = counts[b];
    if (count > largest) largest = count;
    counts[b] = total;
    total += count;
  }
  return largest;
}

/** Leaves in `next` the position after each bucket's last. */
function scatter(
  keys: Float64Array,
  labels: Int32Array,
  low: number,
  scale: number,
  next: Int32Array,
  { sorted, order }: Ordering,
): void {
  for (let i = 0; i < keys.length; i++) {
    const at = next[((keys[i] - low) * scale) | 0]++;
    sorted[at] = keys[i];
    order[at] = labels[i];
  }
}

function sortByComparison(
  keys: Float64Array,
  labels: Int32Array,
  { sorted, order }: Ordering,
): void {
  const ranks = Array.from(keys, (_, i) => i).sort((i, j) => keys[i] - keys[j]);
  ranks.forEach((from, i) => {
    sorted[i] = keys[from];
    order[i] = labels[from];
  });
}

/** Writes `keys` and their labels into evenly spaced buckets, then splits the crowded buckets. */
function distribute(keys: Float64Array, labels: Int32Array, into: Ordering, pass: number): void {
  const { low, high } = rangeOf(keys);
  const buckets = keys.length > CACHED_KEYS ? COARSE_BUCKETS : keys.length;
  const scale = (buckets - 1) / (high - low);
  if (pass === MOST_PASSES || !(scale > 0 && scale < Infinity)) {
    sortByComparison(keys, labels, into);
    return;
  }
  const ends = new Int32Array(buckets);
  countByBucket(keys, low, scale, ends);
  const largest = accumulate(ends);
  scatter(keys, labels, low, scale, ends, into);
  const { sorted, order } = into;
  for (let b = 0, start = 0; largest > SHORT_RUN && b < buckets; start = ends[b++]) {
    if (ends[b] - start <= SHORT_RUN || isAscending(sorted, start, ends[b])) continue;
    const run = { sorted: sorted.subarray(start, ends[b]), order: order.subarray(start, ends[b]) };
    distribute(run.sorted.slice(), run.order.slice(), run, pass + 1);
  }
}

function isAscending(values: Float64Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (values[i] < values[i - 1]) return false;
  return true;
}

/** The numbers 0 to `count` − 1. */
export function indices(count: number): Int32Array {
  const all = new Int32Array(count);
  for (let i = 0; i < count; i++) all[i] = i;
  return all;
}

function insertionSort(sorted: Float64Array, order: Int32Array): void {
  for (let i = 1; i < sorted.length; i++) {
    const key = sorted[i];
    if (key >= sorted[i - 1]) continue;
    const label = order[i];
    let j = i;
    for (; j > 0 && sorted[j - 1] > key; j--) {
      sorted[j] = sorted[j - 1];
      order[j] = order[j - 1];
    }
    sorted[j] = key;
    order[j] = label;
  }
}

/** A stable sort of finite numbers by buckets, in linear time on all but very skewed data. */
export function orderOf(keys: Float64Array): Ordering {
  const ordering = { sorted: new Float64Array(keys.length), order: new Int32Array(keys.length) };
  distribute(keys, indices(keys.length), ordering, 0);
  insertionSort(ordering.sorted, ordering.order);
  return ordering;
}

/** The index of the first sorted value that is at least `value`. */
export function lowerBound(sorted: Float64Array, value: number): number {
  let start = 0;
  // Arithmetic in place of a branch, which the processor would mispredict half of the time.
  for (let count = sorted.length; count > 1; count -= count >>> 1) {
    start += (count >>> 1) & -Number(sorted[start + (count >>> 1) - 1] < value);
  }
  return start + Number(sorted[start] < value);
}
