// One row at a time of the matrix exp(−|query − donor|²), by WebAssembly SIMD or in plain code.
import type { RowProducts } from "./matrix-vector.js";
import { SimdWorkspace } from "./simd-workspace.js";
import { dot } from "./vectors.js";

/** The kernels between one query point and a fixed set of donors. */
export interface GaussianRow {
  /** Where the caller writes the query's coordinates. */
  readonly query: Float64Array;
  /** By donor, relative to the nearest one's, which is 1. */
  readonly kernels: Float64Array;
  /**
   * Fills `kernels` and returns the nearest donor's squared distance. Donors from `from` up to `to`
   * are left out; one at least must remain.
   */
  evaluate(from: number, to: number): number;
  /** The product of `kernels` with each value column, overwritten by the next call. */
  products(): Float64Array;
  /** Hands back its memory; the row must not be used again. */
  release(): void;
}

/** The exports of assembly/gaussian-kernel.ts. Addresses and lengths count bytes. */
interface Kernel extends RowProducts {
  squaredDistances(
    columns: number,
    stride: number,
    dimensions: number,
    query: number,
    row: number,
    length: number,
  ): void;
  relativeExponentials(row: number, length: number, constants: number): number;
}

/** Kernels below exp of this are 0, so that products stay clear of slow subnormal numbers. */
const LEAST_EXPONENT = -650;
/** Adding it rounds to a whole number k and leaves the exponent bits of 2^k at the low end. */
const ROUNDER = 1.5 * 2 ** 52 + 1023;
/** log 2 in two parts, the first short enough for its multiples to be exact. */
const LOG_2 = [0.6931471803691238, 1.9082149292705877e-10];
/** Taylor's series of exp to degree 12, whose error is 2e-16 within ±log(2) / 2. */
const SERIES = [1];
for (let power = 1; power <= 12; power++) SERIES.push(SERIES[power - 1] / power);
export const EXP_CONSTANTS = [LEAST_EXPONENT, ROUNDER, Math.LOG2E, ...LOG_2, ...SERIES].flatMap(
  (c) => [c, c],
);

/** SIMD measures faster from this many donors. */
const SIMD_DONORS = 4;
/** A heap of more numbers than this is not kept for the next row. */
const LARGEST_KEPT = 2 ** 22;

let spare: SimdWorkspace<Kernel> | undefined;

/** `gaussianRow` without WebAssembly. */
export function plainGaussianRow(
  donors: readonly Float64Array[],
  values: readonly Float64Array[],
): GaussianRow {
  const query = new Float64Array(donors.length);
  const kernels = new Float64Array(donors[0].length);
  const sums = new Float64Array(values.length);
  return {
    query,
    kernels,
    evaluate(from, to) {
      kernels.fill(0).fill(Infinity, from, to);
      for (let j = 0; j < donors.length; j++) {
        const column = donors[j];
        const at = query[j];
        for (let i = 0; i < column.length; i++) kernels[i] += (column[i] - at) * (column[i] - at);
      }
      let least = Infinity;
      for (let i = 0; i < kernels.length; i++) if (kernels[i] < least) least = kernels[i];
      for (let i = 0; i < kernels.length; i++) {
        const exponent = least - kernels[i];
        kernels[i] = exponent >= LEAST_EXPONENT ? Math.exp(exponent) : 0;
      }
      return least;
    },
    products() {
      for (let j = 0; j < values.length; j++) sums[j] = dot(kernels, values[j]);
      return sums;
    },
    release() {},
  };
}

/** `gaussianRow` by WebAssembly SIMD, or undefined where that cannot run. */
export function simdGaussianRow(
  donors: readonly Float64Array[],
  values: readonly Float64Array[],
): GaussianRow | undefined {
  const even = (length: number): number => length + (length & 1);
  const count = donors[0].length;
  const stride = even(count);
  // The heap holds the constants, the query, the products, the row, the donors and the values.
  const query = EXP_CONSTANTS.length;
  const products = query + even(donors.length);
  const row = products + even(values.length);
  const points = row + stride;
  const columns = points + donors.length * stride;
  const workspace = spare ?? new SimdWorkspace<Kernel>();
  const simd = workspace.withRoom(columns + values.length * stride);
  if (!simd) return undefined;
  spare = undefined;
  const { heap } = workspace;
  heap.set(EXP_CONSTANTS);
  [...donors, ...values].forEach((column, j) => {
    heap[points + (j + 1) * stride - 1] = j < donors.length ? Infinity : 0;
    heap.set(column, points + j * stride);
  });
  const sums = heap.subarray(products, products + values.length);
  const length = 8 * stride;
  return {
    query: heap.subarray(query, query + donors.length),
    kernels: heap.subarray(row, row + count),
    evaluate(from, to) {
      simd.squaredDistances(8 * points, length, donors.length, 8 * query, 8 * row, length);
      for (let i = from; i < to; i++) heap[row + i] = Infinity;
      return simd.relativeExponentials(8 * row, length, 0);
    },
    products() {
      simd.rowProducts(8 * row, length, 8 * columns, length, values.length, 8 * products);
      return sums;
    },
    release() {
      if (heap.length <= LARGEST_KEPT) spare = workspace;
    },
  };
}

/** A row for donors given by one column of coordinates or more, and for columns of their values. */
export function gaussianRow(
  donors: readonly Float64Array[],
  values: readonly Float64Array[],
): GaussianRow {
  return (
    (donors[0].length >= SIMD_DONORS && simdGaussianRow(donors, values)) ||
    plainGaussianRow(donors, values)
  );
}
