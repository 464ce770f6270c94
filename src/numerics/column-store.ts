// Long columns that stay in one heap, so that a sampler can work on them by SIMD without copying.
import { SimdWorkspace } from "./simd-workspace.js";

/** The exports of assembly/column-store.ts. */
interface Kernel {
  storeCombine(
    from: number,
    stride: number,
    count: number,
    factors: number,
    into: number,
    rows: number,
  ): void;
  storeAddSquares(
    from: number,
    stride: number,
    count: number,
    factor: number,
    shift: number,
    base: number,
    into: number,
    rows: number,
  ): void;
  storeExp(from: number, into: number, rows: number): void;
  storeLog(from: number, into: number, rows: number): void;
  storeChoose(from: number, stride: number, count: number, uniforms: number, rows: number): void;
  storeTally(
    from: number,
    stride: number,
    count: number,
    groups: number,
    into: number,
    rows: number,
  ): void;
}

/** `exp` moves arguments to within this of zero, so that sums and ratios of its values are normal numbers. */
export const EXP_LIMIT = 300;
/** Taylor's series of exp to degree 12, and of 2 atanh(s) / s in s² to degree 9: both exact to 2e-16. */
const EXP_SERIES = [1];
for (let power = 1; power <= 12; power++) EXP_SERIES.push(EXP_SERIES[power - 1] / power);
const LOG_SERIES = Array.from({ length: 10 }, (_, k) => 2 / (2 * k + 1));
const CONSTANTS = [
  ...[-EXP_LIMIT, EXP_LIMIT, 1.5 * 2 ** 52 + 1023, Math.LOG2E],
  // log 2 in two parts, the first short enough for its multiples to be exact.
  ...[0.6931471803691238, 1.9082149292705877e-10],
  ...EXP_SERIES,
  ...[Math.SQRT2, 2 ** 52, 2 ** 52 + 1023],
  ...LOG_SERIES,
].flatMap((constant) => [constant, constant]);

/** A heap of more numbers than this is not kept for the next store. */
const LARGEST_KEPT = 2 ** 22;
/** The kernel's addresses have 32 bits. */
const LARGEST_SIMD = 2 ** 27;

let spare: SimdWorkspace<Kernel> | undefined;

function clampedExp(x: number): number {
  return Math.exp(Math.min(Math.max(x, -EXP_LIMIT), EXP_LIMIT));
}

/**
 * Named blocks of columns, all zero at first. An address is a place in `heap`: row i of a block's
 * column j is at `at[name] + j * stride + i`. Except for `addSquares` and `tally`, an operation may spoil up to
 * seven entries past the rows that it writes, for which a column has room at its end.
 */
export class ColumnStore<Name extends string> {
  readonly heap: Float64Array;
  readonly stride: number;
  readonly at: Readonly<Record<Name, number>>;
  /** Where the caller writes the factors for `combine`. */
  readonly factors: Float64Array;
  private readonly workspace: SimdWorkspace<Kernel>;
  private readonly simd: Kernel | undefined;

  /** `plain` does without WebAssembly, as happens anyway where that cannot run. */
  constructor(rows: number, widths: Readonly<Record<Name, number>>, plain: boolean = false) {
    // An odd number of cache lines, so that columns do not compete for the same ones.
    this.stride = 8 * ((Math.ceil(rows / 8) + 1) | 1);
    const blocks = Object.entries<number>(widths);
    const columns = blocks.reduce((total, [, width]) => total + width, 0);
    const first = CONSTANTS.length + 8 * Math.ceil(columns / 8);
    let size = first;
    const starts = blocks.map(([name, width]) => {
      size += width * this.stride;
      return [name, size - width * this.stride];
    });
    this.at = Object.fromEntries(starts);
    this.workspace = spare ?? new SimdWorkspace<Kernel>();
    spare = undefined;
    this.simd = plain || size > LARGEST_SIMD ? undefined : this.workspace.withRoom(size);
    this.heap = this.simd ? this.workspace.heap.fill(0, 0, size) : new Float64Array(size);
    this.heap.set(CONSTANTS);
    this.factors = this.heap.subarray(CONSTANTS.length, first);
  }

  /** The first `rows` entries of a block's column, as a view. */
  column(name: Name, index: number, rows: number): Float64Array {
    const start = this.at[name] + index * this.stride;
    return this.heap.subarray(start, start + rows);
  }

  /** The sum of `count` adjacent columns, each times its entry of `factors`. */
  combine(from: number, count: number, into: number, rows: number): void {
    const { heap, stride, factors, simd } = this;
    if (simd) return simd.storeCombine(from, stride, count, CONSTANTS.length, into, rows);
    for (let i = 0; i < rows; i++) {
      let total = 0;
      for (let j = 0; j < count; j++) total += factors[j] * heap[from + j * stride + i];
      heap[into + i] = total;
    }
  }

  /** `base` + `shift` + `factor` × the sum of the squares of `count` adjacent columns. */
  addSquares(
    from: number,
    count: number,
    factor: number,
    shift: number,
    base: number,
    into: number,
    rows: number,
  ): void {
    const { heap, stride, simd } = this;
    if (simd) return simd.storeAddSquares(from, stride, count, factor, shift, base, into, rows);
    for (let i = 0; i < rows; i++) {
      let total = 0;
      for (let j = 0; j < count; j++) total += heap[from + j * stride + i] ** 2;
      heap[into + i] = heap[base + i] + shift + factor * total;
    }
  }

  exp(from: number, into: number, rows: number): void {
    if (this.simd) return this.simd.storeExp(from, into, rows);
    for (let i = 0; i < rows; i++) this.heap[into + i] = clampedExp(this.heap[from + i]);
  }

  /** For numbers between 1e-300 and 1e300. */
  log(from: number, into: number, rows: number): void {
    if (this.simd) return this.simd.storeLog(from, into, rows);
    for (let i = 0; i < rows; i++) this.heap[into + i] = Math.log(this.heap[from + i]);
  }

  /**
   * Replaces each row's uniform number by the index of one of `count` adjacent columns, chosen with
   * probability proportional to the exponential of its entry. Those columns are spoilt.
   */
  choose(from: number, count: number, uniforms: number, rows: number): void {
    const { heap, stride, simd } = this;
    if (simd) return simd.storeChoose(from, stride, count, uniforms, rows);
    for (let i = 0; i < rows; i++) {
      const [first, end] = [from + i, from + i + count * stride];
      let most = -Infinity;
      for (let at = first; at < end; at += stride) most = Math.max(most, heap[at]);
      let total = 0;
      for (let at = first; at < end; at += stride) heap[at] = total += clampedExp(heap[at] - most);
      let below = 0;
      for (let at = first; at < end; at += stride)
        below += +(heap[at] < total * heap[uniforms + i]);
      heap[uniforms + i] = below;
    }
  }

  /**
   * Adds each row's products of `count` adjacent columns to the lower triangle of a matrix. The
   * matrices follow each other from `into`, and the column `groups` says which is the row's.
   */
  tally(from: number, count: number, groups: number, into: number, rows: number): void {
    const { heap, stride, simd } = this;
    if (simd) return simd.storeTally(from, stride, count, groups, into, rows);
    for (let i = 0; i < rows; i++) {
      const matrix = into + heap[groups + i] * count * count;
      for (let a = 0; a < count; a++) {
        for (let b = 0; b <= a; b++)
          heap[matrix + a * count + b] += heap[from + a * stride + i] * heap[from + b * stride + i];
      }
    }
  }

  /** Hands back its memory; the store must not be used again. */
  release(): void {
    if (this.workspace.heap.length <= LARGEST_KEPT) spare = this.workspace;
  }
}
