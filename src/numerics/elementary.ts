// Elementary functions of whole columns with their slopes, by WebAssembly SIMD or in plain code.
import { SimdWorkspace } from "./simd-workspace.js";
import { expit, log1pExp } from "./special.js";

/** Writes f(x) to `value` and f′(x) to `slope`, and may overwrite `spare`. */
export type Unary = (x: number, value: number, slope: number, bytes: number, spare: number) => void;

/** The exports of assembly/elementary.ts. Addresses and lengths count bytes, in multiples of 16. */
export interface ElementaryKernel {
  readonly columnExp: Unary;
  readonly columnExpm1: Unary;
  readonly columnLog: Unary;
  readonly columnLog1p: Unary;
  readonly columnLog1mExp: Unary;
  readonly columnLog1pExp: Unary;
  /** c + a x + b y + p s + q t. */
  columnSum(
    value: number,
    bytes: number,
    c: number,
    a: number,
    x: number,
    b: number,
    y: number,
    p: number,
    s: number,
    q: number,
    t: number,
  ): void;
  columnProduct(value: number, bytes: number, x: number, y: number): void;
}

export interface Elementary {
  readonly kernel: ElementaryKernel;
  /** Free from `FIRST_FREE` on. */
  readonly heap: Float64Array;
}

/** Exponents are held within this, so that powers neither overflow nor vanish. */
const MOST_EXPONENT = 700;
/** (eʳ − 1) / r to degree 10, and 2 atanh(s) / s to degree 14: both within 4e-14 where used. */
const EXP_SERIES = [1];
for (let power = 2; power <= 11; power++) EXP_SERIES.push(EXP_SERIES[power - 2] / power);
const LOG_SERIES = [1, 3, 5, 7, 9, 11, 13, 15].map((odd) => 2 / odd);
const CONSTANTS = [
  ...[1, -MOST_EXPONENT, MOST_EXPONENT],
  // Adding the first rounds to a whole number; the last two are log 2 in two parts.
  ...[1.5 * 2 ** 52 + 1023, Math.LOG2E, 0.6931471803691238, 1.9082149292705877e-10],
  ...EXP_SERIES,
  ...[Math.SQRT2, 2 ** 52, 2 ** 52 + 1023, Math.LN2],
  ...LOG_SERIES,
];
export const FIRST_FREE = 2 * CONSTANTS.length;

/** `elementary` without WebAssembly. */
export function plainElementary(numbers: number): Elementary {
  const heap = new Float64Array(numbers);
  const unary =
    (f: (x: number) => number, slopeAt: (x: number) => number): Unary =>
    (x, value, slope, bytes) => {
      for (let i = 0; i < bytes / 8; i++) {
        heap[value / 8 + i] = f(heap[x / 8 + i]);
        heap[slope / 8 + i] = slopeAt(heap[x / 8 + i]);
      }
    };
  const kernel: ElementaryKernel = {
    columnExp: unary(Math.exp, Math.exp),
    columnExpm1: unary(Math.expm1, Math.exp),
    columnLog: unary(Math.log, (x) => 1 / x),
    columnLog1p: unary(Math.log1p, (x) => 1 / (1 + x)),
    columnLog1mExp: unary(log1mExp, (x) => -1 / Math.expm1(-x)),
    columnLog1pExp: unary(log1pExp, expit),
    columnSum(value, bytes, c, a, x, b, y, p, s, q, t) {
      for (let i = 0; i < bytes / 8; i++) {
        const first = a * heap[x / 8 + i] + b * heap[y / 8 + i];
        heap[value / 8 + i] = c + first + (p * heap[s / 8 + i] + q * heap[t / 8 + i]);
      }
    },
    columnProduct(value, bytes, x, y) {
      for (let i = 0; i < bytes / 8; i++) heap[value / 8 + i] = heap[x / 8 + i] * heap[y / 8 + i];
    },
  };
  return { kernel, heap };
}

/** log(1 − eˣ) for x < 0, accurate at both ends. */
export function log1mExp(x: number): number {
  return x > -Math.LN2 ? Math.log(-Math.expm1(x)) : Math.log1p(-Math.exp(x));
}

/** The functions with a heap of `numbers` entries. Logarithms need positive, finite arguments. */
export function elementary(numbers: number): Elementary {
  const workspace = new SimdWorkspace<ElementaryKernel>();
  const kernel = workspace.withRoom(numbers);
  if (!kernel) return plainElementary(numbers);
  workspace.heap.set(CONSTANTS.flatMap((c) => [c, c]));
  return { kernel, heap: workspace.heap };
}
