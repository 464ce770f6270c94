// Arithmetic on whole columns that carries exact derivatives by a copula's parameters. A family's
// formulas are thus written once, and still run through the SIMD kernels without allocating.
import { type Elementary, elementary, FIRST_FREE, type Unary } from "../elementary.js";
import { Dual } from "./dual.js";

/** The address of a block of values, followed by their derivatives. It lives within one `evaluate`. */
export type Column = number;
type Coefficient = Dual | number;

/** Rows at a time, few enough for a formula's columns to stay in the processor's cache. */
const BLOCK = 512;
const BLOCK_BYTES = 8 * BLOCK;
// The heap holds zeros, two scratch blocks, columns of data, and then columns with derivatives.
const ZERO = 8 * FIRST_FREE;
const SLOPE = ZERO + BLOCK_BYTES;
const SPARE = SLOPE + BLOCK_BYTES;
const DATA = SPARE + BLOCK_BYTES;
const RESULTS = DATA + 48 * BLOCK_BYTES;
const END = RESULTS + 3 * 128 * BLOCK_BYTES;

let machine: Elementary;
/** The current block of rows, how many derivatives are wanted, and the next free addresses. */
const now = { from: 0, count: 0, bytes: 0, derivatives: 0, data: DATA, result: RESULTS };

/** A formula's values for `count` rows from `from` on, and its derivatives, as places in `heap`. */
export type Reader = (
  heap: Float64Array,
  places: readonly [number, number, number],
  from: number,
  count: number,
) => void;

/** Evaluates a formula block by block. Formulas may not call `evaluate` themselves. */
export function evaluate(
  rows: number,
  derivatives: number,
  formula: () => Column,
  read: Reader,
): void {
  machine ??= elementary(END / 8);
  now.derivatives = derivatives;
  for (now.from = 0; now.from < rows; now.from += BLOCK) {
    now.count = Math.min(BLOCK, rows - now.from);
    now.bytes = 8 * (now.count + (now.count & 1));
    now.data = DATA;
    now.result = RESULTS;
    const x = formula();
    read(machine.heap, [x >> 3, lane(x, 1) >> 3, lane(x, 2) >> 3], now.from, now.count);
  }
}

/** A formula's values alone. */
export function valuesOf(rows: number, formula: () => Column): Float64Array {
  const values = new Float64Array(rows);
  evaluate(rows, 0, formula, (heap, places, from, count) =>
    values.set(heap.subarray(places[0], places[0] + count), from),
  );
  return values;
}

function lane(x: Column, k: number): number {
  return x < RESULTS || k > now.derivatives ? ZERO : x + k * now.bytes;
}

/** Room for a result; a function of data alone needs none for derivatives. */
function reserve(varies: boolean): Column {
  const address = varies ? now.result : now.data;
  if (varies) now.result += (1 + now.derivatives) * now.bytes;
  else now.data += now.bytes;
  if (now.data > RESULTS || now.result > END) throw new RangeError("The formula is too long.");
  return address;
}

/** The current rows of `values`. */
export function load(values: Float64Array): Column {
  const x = reserve(false);
  const { from, count } = now;
  const { heap } = machine;
  heap.set(count === values.length ? values : values.subarray(from, from + count), x >> 3);
  if (count & 1) heap[(x >> 3) + count] = values[from];
  return x;
}

function dualOf(c: Coefficient): Dual {
  return typeof c === "number" ? new Dual(c) : c;
}

/** constant + a x + b y. */
export function linear(
  constant: Coefficient,
  a: Coefficient = 0,
  x: Column = ZERO,
  b: Coefficient = 0,
  y: Column = ZERO,
): Column {
  const c = dualOf(constant);
  const p = dualOf(a);
  const q = dualOf(b);
  const out = reserve(true);
  const { bytes, derivatives } = now;
  const sum = machine.kernel.columnSum;
  sum(out, bytes, c.value, p.value, x, q.value, y, 0, ZERO, 0, ZERO);
  for (let k = 1; k <= derivatives; k++) {
    const dc = k === 1 ? c.first : c.second;
    const dp = k === 1 ? p.first : p.second;
    const dq = k === 1 ? q.first : q.second;
    sum(out + k * bytes, bytes, dc, p.value, lane(x, k), q.value, lane(y, k), dp, x, dq, y);
  }
  return out;
}

export function add(x: Column, y: Column): Column {
  return linear(0, 1, x, 1, y);
}

export function subtract(x: Column, y: Column): Column {
  return linear(0, 1, x, -1, y);
}

/** x times `data`, which must not depend on the parameters. */
export function timesData(x: Column, data: Column): Column {
  const out = reserve(x >= RESULTS);
  machine.kernel.columnProduct(out, now.bytes, x, data);
  return chain(out, x, data);
}

/** Gives `out` the derivatives of x times `slope`. */
function chain(out: Column, x: Column, slope: number): Column {
  for (let k = 1; x >= RESULTS && k <= now.derivatives; k++)
    machine.kernel.columnProduct(out + k * now.bytes, now.bytes, x + k * now.bytes, slope);
  return out;
}

function unary(f: Unary, x: Column): Column {
  const out = reserve(x >= RESULTS);
  f(x, out, SLOPE, now.bytes, SPARE);
  return chain(out, x, SLOPE);
}

export const exp = (x: Column): Column => unary(machine.kernel.columnExp, x);
export const expm1 = (x: Column): Column => unary(machine.kernel.columnExpm1, x);
export const log = (x: Column): Column => unary(machine.kernel.columnLog, x);
export const log1p = (x: Column): Column => unary(machine.kernel.columnLog1p, x);
/** log(1 − eˣ). */
export const log1mExp = (x: Column): Column => unary(machine.kernel.columnLog1mExp, x);

/** log(eˣ + eʸ). */
export function logAdd(x: Column, y: Column): Column {
  return add(x, unary(machine.kernel.columnLog1pExp, subtract(y, x)));
}

/** Any other function of x: `fill` writes its values and slopes for the rows from `from` on. */
export function mapped(
  x: Column,
  fill: (x: Float64Array, value: Float64Array, slope: Float64Array, from: number) => void,
): Column {
  const out = reserve(x >= RESULTS);
  const view = (address: number): Float64Array =>
    machine.heap.subarray(address >> 3, (address >> 3) + now.count);
  fill(view(x), view(out), view(SLOPE), now.from);
  if (now.count & 1) machine.heap[(out >> 3) + now.count] = machine.heap[out >> 3];
  return chain(out, x, SLOPE);
}
