import { KERNEL_BYTES } from "./kernel.generated.js";

/** The exports of assembly/cross-product.ts. Its addresses count bytes. */
interface Kernel {
  addProducts(
    a: number,
    b: number,
    rows: number,
    columns: number,
    product: number,
    size: number,
  ): void;
  weigh(a: number, b: number, rows: number, columns: number, weights: number): void;
}

/** Node's type declarations leave it out, and `node --jitless` does not have it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernel };
};

/** Rows copied in at a time. Not a power of two, whose columns would compete for cache lines. */
const BLOCK = 504;
const PAGE_BYTES = 65_536;
/** The kernel's memory never shrinks, so wider matrices are left to the plain version. */
const MOST_COLUMNS = 4096;

/** Undefined until first needed; null where the engine cannot run it. */
let kernel: Kernel | null | undefined;
let compiled: object | undefined;
let heap = new Float64Array(0);

/**
 * A larger heap means a new instance. Growing the old one would detach its buffer, after which V8
 * checks for detachment on every typed-array access in the process, and all hot loops slow down.
 */
function kernelWithRoom(numbers: number): Kernel | null {
  if (kernel === null || (kernel && heap.length >= numbers)) return kernel;
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(KERNEL_BYTES));
    const bytes = 8 * Math.max(numbers, 2 * heap.length);
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
    heap = new Float64Array(memory.buffer);
  } catch {
    // No WebAssembly, no SIMD or no address space: the plain version gives the same answer.
    kernel = null;
  }
  return kernel;
}

/** Copies one block of a column to the heap, padded with a zero to an even length. */
function copyBlock(column: Float64Array, start: number, count: number, to: number): void {
  heap.set(count === column.length ? column : column.subarray(start, start + count), to);
  if (count & 1) heap[to + count] = 0;
}

/** X′WX by the WebAssembly SIMD kernel, or undefined where that cannot run. */
export function simdCrossProduct(
  columns: readonly Float64Array[],
  weights?: Float64Array,
): Float64Array | undefined {
  const size = columns.length;
  if (size === 0 || size > MOST_COLUMNS) return undefined;
  const padded = (size + 3) & ~3;
  // The heap holds the product, then a block of X, of WX and of the weights.
  const plain = padded * padded;
  const weighted = plain + padded * BLOCK;
  const factors = weighted + padded * BLOCK;
  const simd = kernelWithRoom(factors + BLOCK);
  if (!simd) return undefined;
  heap.fill(0, 0, plain);
  for (let start = 0; start < columns[0].length; start += BLOCK) {
    const count = Math.min(BLOCK, columns[0].length - start);
    const rows = count + (count & 1);
    for (let j = 0; j < size; j++) copyBlock(columns[j], start, count, plain + j * rows);
    if (weights) {
      copyBlock(weights, start, count, factors);
      simd.weigh(8 * plain, 8 * weighted, rows, size, 8 * factors);
    }
    simd.addProducts(8 * plain, 8 * (weights ? weighted : plain), rows, size, 0, padded);
  }
  const product = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++)
      product[j * size + k] = product[k * size + j] = heap[j * padded + k];
  }
  return product;
}
