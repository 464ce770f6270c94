// The column operations of a mixture's E step, by WebAssembly SIMD or in plain code.
import { EXP_CONSTANTS } from "../../numerics/gaussian-row.js";
import type { RowProducts } from "../../numerics/matrix-vector.js";
import { SimdWorkspace } from "../../numerics/simd-workspace.js";

/** Exports of assembly/, which documents them. Addresses, strides and lengths count bytes. */
export interface Kernels extends RowProducts {
  combineColumns(
    out: number,
    base: number,
    columns: number,
    stride: number,
    count: number,
    coefficients: number,
    length: number,
  ): void;
  addWhitenedSquares(out: number, columns: number, stride: number, count: number, at: number): void;
  excessOverLeast(
    out: number,
    columns: number,
    stride: number,
    count: number,
    least: number,
    most: number,
  ): void;
  /** Here the least entry is always 0. */
  relativeExponentials(row: number, length: number, constants: number): unknown;
  normaliseRows(columns: number, stride: number, count: number, sums: number): void;
  weigh(a: number, b: number, rows: number, columns: number, weights: number): void;
  addProducts(a: number, b: number, rows: number, columns: number, to: number, size: number): void;
}

export interface Machine {
  readonly heap: Float64Array;
  readonly kernels: Kernels;
}

/** The first entry of the heap that is free for use. */
export const HEAP_START: number = EXP_CONSTANTS.length;

/** The same operations without WebAssembly. */
export function plainMachine(numbers: number): Machine {
  const heap = new Float64Array(numbers);
  const product = (a: number, b: number, length: number): number => {
    let total = 0;
    for (let i = 0; i < length; i += 8) total += heap[(a + i) / 8] * heap[(b + i) / 8];
    return total;
  };
  const across = (columns: number, stride: number, count: number, factors: number): number => {
    let total = 0;
    for (let k = 0; k < count; k++)
      total += heap[factors / 8 + k] * heap[(columns + k * stride) / 8];
    return total;
  };
  const kernels: Kernels = {
    combineColumns(out, base, columns, stride, count, coefficients, length) {
      for (let i = 0; i < length; i += 8)
        heap[(out + i) / 8] =
          heap[(base + i) / 8] + across(columns + i, stride, count, coefficients);
    },
    addWhitenedSquares(out, columns, stride, count, lower) {
      for (let j = 1; j <= count; j++)
        for (let i = 0; i < stride; i += 8)
          heap[(out + i) / 8] += across(columns + i, stride, j, lower + 4 * j * (j - 1)) ** 2;
    },
    excessOverLeast(out, columns, stride, count, least, most) {
      for (let i = 0; i < stride; i += 8) {
        let low = Infinity;
        for (let at = i; at < count * stride; at += stride)
          low = Math.min(low, heap[(columns + at) / 8]);
        heap[(least + i) / 8] = low;
        for (let at = i; at < count * stride; at += stride)
          heap[(out + at) / 8] = Math.min(heap[(columns + at) / 8] - low, most);
      }
    },
    relativeExponentials(row, length) {
      for (let at = row / 8; at < (row + length) / 8; at++) heap[at] = Math.exp(-heap[at]);
    },
    normaliseRows(columns, stride, count, sums) {
      for (let i = 0; i < stride; i += 8) {
        let total = 0;
        for (let at = i; at < count * stride; at += stride) total += heap[(columns + at) / 8];
        heap[(sums + i) / 8] = total;
        for (let at = i; at < count * stride; at += stride) heap[(columns + at) / 8] /= total;
      }
    },
    weigh(a, b, rows, columns, weights) {
      for (let at = 0; at < rows * columns; at++)
        heap[b / 8 + at] = heap[a / 8 + at] * heap[weights / 8 + (at % rows)];
    },
    addProducts(a, b, rows, columns, to, size) {
      for (let j = 0; j < columns; j++)
        for (let k = 0; k <= j; k++)
          heap[to / 8 + j * size + k] += product(a + 8 * j * rows, b + 8 * k * rows, 8 * rows);
    },
    rowProducts(row, length, columns, stride, count, products) {
      for (let j = 0; j < count; j++)
        heap[products / 8 + j] = product(row, columns + j * stride, length);
    },
  };
  return { heap, kernels };
}

const workspace = new SimdWorkspace<Kernels>();

/** Kernels with a heap of at least `numbers` entries. It is shared, so it keeps nothing between passes. */
export function machineWith(numbers: number): Machine {
  const kernels = workspace.withRoom(numbers);
  if (!kernels) return plainMachine(numbers);
  workspace.heap.set(EXP_CONSTANTS);
  return { heap: workspace.heap, kernels };
}
