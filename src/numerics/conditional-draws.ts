// The inner loop of a Gibbs sampler on latent normal columns: redrawing one from its regression on
// the others, within limits. The columns live in the memory of the WebAssembly kernel.
import {
  FEWEST_STRIPS,
  GRID,
  GRID_DENSITY,
  GRID_REACH,
  STRIP_CORES,
  STRIP_COUNT,
  STRIP_EDGES,
  STRIP_SLOPES,
} from "./normal-strips.js";
import type { RandomStream } from "./random.js";
import { SimdWorkspace } from "./simd-workspace.js";
import { truncatedNormalFrom } from "./truncated-normal.js";
import { combine } from "./vectors.js";

/** Exports of assembly/mixture.ts and assembly/latent-draws.ts. Addresses and lengths count bytes. */
interface Kernel {
  combineColumns(...addressesAndSizes: number[]): void;
  drawWithinCores(...addressesAndLimits: number[]): number;
}

// The heap opens with the strips' table. These places count numbers, not bytes.
const STRIPS_AT = 4;
const GRID_AT = STRIPS_AT + 4 * STRIP_COUNT;
const TABLE_END = 8 * Math.ceil((GRID_AT + GRID.length / 4) / 8);

/** A kernel's memory never shrinks, so only problems up to this many numbers share one. */
const MOST_SHARED = 2 ** 21;
/** The kernel's addresses must stay positive as 32-bit integers. */
const MOST_NUMBERS = 2 ** 28;
const shared = new SimdWorkspace<Kernel>();

function writeTable(heap: Float64Array): void {
  heap.set([GRID_REACH, GRID_DENSITY, FEWEST_STRIPS]);
  for (let strip = 0, at = STRIPS_AT; strip < STRIP_COUNT; strip++, at += 4) {
    heap[at] = STRIP_EDGES[strip];
    heap[at + 1] = STRIP_SLOPES[strip];
    heap[at + 2] = STRIP_CORES[strip];
  }
  new Uint16Array(heap.buffer, 8 * GRID_AT).set(GRID);
}

/** Columns of equal length, all zero at first. Making another may overwrite them. */
export class ConditionalDraws {
  readonly columns: readonly Float64Array[];
  /** The regression of the column to be drawn on all the columns, over its standard deviation. */
  readonly coefficients: Float64Array;
  private readonly lists: readonly Int32Array[];
  private readonly means: Float64Array;
  private readonly zeros: Float64Array;
  private readonly bits: Int32Array;
  private readonly unsettled: Int32Array;
  private readonly kernel: Kernel | undefined;
  private readonly stride: number;
  private readonly random: RandomStream;
  private sd = 1;

  /** `lists` has, for each column, the rows that will be drawn. `plain` does without the kernel. */
  constructor(rows: number, lists: readonly Int32Array[], random: RandomStream, plain = false) {
    const count = lists.length;
    const stride = 8 * Math.ceil(rows / 8);
    const listed = lists.reduce((total, list) => total + Math.ceil(list.length / 2), 0);
    const size = TABLE_END + (count + 3) * stride + count + listed;
    const workspace = size <= MOST_SHARED ? shared : new SimdWorkspace<Kernel>();
    this.kernel = plain || size > MOST_NUMBERS ? undefined : workspace.withRoom(size);
    const heap = this.kernel ? workspace.heap.fill(0, 0, size) : new Float64Array(size);
    writeTable(heap);
    let next = TABLE_END;
    const numbers = (length: number, room: number): Float64Array =>
      heap.subarray(next, (next += room) - room + length);
    const integers = (length: number): Int32Array =>
      new Int32Array(heap.buffer, numbers(0, Math.ceil(length / 2)).byteOffset, length);
    this.columns = lists.map(() => numbers(rows, stride));
    this.means = numbers(rows, stride);
    this.zeros = numbers(rows, stride);
    this.coefficients = numbers(count, count);
    this.bits = integers(rows);
    this.unsettled = integers(rows);
    this.lists = lists.map((list) => {
      const copy = integers(list.length);
      copy.set(list);
      return copy;
    });
    this.stride = stride;
    this.random = random;
  }

  /** Makes `coefficients` and `sd` the regression from which the next draws come. */
  condition(sd: number): void {
    const { columns, coefficients, means, kernel } = this;
    this.sd = sd;
    if (!kernel) combine(columns, coefficients, means);
    kernel?.combineColumns(
      means.byteOffset,
      this.zeros.byteOffset,
      columns[0].byteOffset,
      8 * this.stride,
      columns.length,
      coefficients.byteOffset,
      8 * this.stride,
    );
  }

  /**
   * Redraws a column in the rows of its list from `from` up to `to`, between two limits. With
   * `relativeTo`, which may be the column itself, the limits are added to that column's values.
   */
  draw(
    column: number,
    from: number,
    to: number,
    low: number,
    high: number,
    relativeTo?: number,
  ): void {
    const { means, bits, unsettled, random, kernel, sd } = this;
    const into = this.columns[column];
    const rows = this.lists[column];
    const origins = relativeTo === undefined ? this.zeros : this.columns[relativeTo];
    const below = low / sd;
    const above = high / sd;
    random.bits(bits, to - from);
    const end = kernel?.drawWithinCores(
      rows.byteOffset + 4 * from,
      rows.byteOffset + 4 * to,
      bits.byteOffset,
      means.byteOffset,
      origins.byteOffset,
      into.byteOffset,
      below,
      above,
      sd,
      0,
      8 * STRIPS_AT,
      8 * GRID_AT,
      unsettled.byteOffset,
    );
    const left = end === undefined ? to - from : (end - unsettled.byteOffset) >> 2;
    for (let next = 0; next < left; next++) {
      const k = kernel ? unsettled[next] : next;
      const row = rows[from + k];
      const mean = means[row] - (1 / sd) * origins[row];
      const x = truncatedNormalFrom((bits[k] >>> 0) * 2 ** -32, random, below - mean, above - mean);
      into[row] = origins[row] + sd * (mean + x);
    }
  }
}
