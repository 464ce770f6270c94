// Two columns as a two-way table.
import type { CategoricalColumn } from "../data/column.js";
import { evaluate, evaluateFinite, requireFinite, type Scope } from "../language/evaluate.js";
import { ExpressionError, type Node, print } from "../language/syntax.js";
import { isFactor } from "../language/values.js";
import { lowerBound, orderOf } from "../numerics/order.js";

/** One side of a table: its levels in order, and each row's level. */
export interface Margin {
  readonly levels: ArrayLike<string | number | boolean>;
  readonly codes: Float64Array;
}

/** Cells sorted by the first margin and then the second; a large table omits its empty ones. */
export interface Cells {
  readonly first: Int32Array;
  readonly second: Int32Array;
  /** Each row's cell. */
  readonly cellOf: Int32Array;
}

function ranked(values: Float64Array): { levels: Float64Array; codes: Float64Array } {
  const { sorted } = orderOf(values);
  const levels = sorted.filter((value, k) => k === 0 || value !== sorted[k - 1]);
  const codes = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) codes[i] = lowerBound(levels, values[i]);
  return { levels, codes };
}

/** Nominal levels have an order only if there are two, or they are increasing numbers. */
export function hasOrder({ type, levels }: CategoricalColumn): boolean {
  if (type !== "nominal" || levels.length <= 2) return true;
  return levels.every((x, k) => typeof x === "number" && (k === 0 || x > Number(levels[k - 1])));
}

/** Categories keep their levels; numbers have their distinct values as levels. */
export function marginOf(node: Node, scope: Scope, needsOrder: boolean): Margin {
  const value = evaluate(node, scope);
  if (!isFactor(value)) return ranked(evaluateFinite(node, scope));
  if (needsOrder && !hasOrder(value)) {
    const remedy = "Declare it ordinal, with its levels from lowest to highest.";
    throw new ExpressionError(node, `The categories of ${print(node)} have no order.`, remedy);
  }
  return { levels: value.levels, codes: requireFinite(value.values, node) };
}

export function cellsOf(x: Margin, y: Margin): Cells {
  const width = y.levels.length;
  const keys = new Float64Array(x.codes.length);
  for (let i = 0; i < keys.length; i++) keys[i] = x.codes[i] * width + y.codes[i];
  const size = x.levels.length * width;
  let occupied: ArrayLike<number>;
  let cellOf: Int32Array;
  if (size <= keys.length) {
    // A small table is cheaper to keep whole than to sort.
    occupied = Array.from({ length: size }, (_, key) => key);
    cellOf = new Int32Array(keys);
  } else {
    const { levels, codes } = ranked(keys);
    [occupied, cellOf] = [levels, new Int32Array(codes)];
  }
  return {
    first: Int32Array.from(occupied, (key) => Math.floor(key / width)),
    second: Int32Array.from(occupied, (key) => key % width),
    cellOf,
  };
}

/** The sum of the weights in each of `count` groups; without weights, their sizes. */
export function totalsBy(groupOf: Int32Array, count: number, weights?: Float64Array): Float64Array {
  const totals = new Float64Array(count);
  for (let i = 0; i < groupOf.length; i++) totals[groupOf[i]] += weights ? weights[i] : 1;
  return totals;
}
