import { type CategoricalColumn, numbersOf } from "../data/column.js";
import { filled } from "../numerics/vectors.js";
import { ExpressionError, type Node, print } from "./syntax.js";

/** One number for all rows, or one per row. NaN is missing; true and false are 1 and 0. */
export type Numeric = number | Float64Array;

/** What an expression evaluates to. */
export type Value = Numeric | string | CategoricalColumn | readonly Value[];

export function isNumeric(value: Value): value is Numeric {
  return typeof value === "number" || value instanceof Float64Array;
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isFactor(value: Value): value is CategoricalColumn {
  return typeof value === "object" && "levels" in value;
}

/** The numeric reading of a value; `node` is blamed when it has none. */
export function toNumeric(value: Value, node: Node): Numeric {
  if (isNumeric(value)) return value;
  if (isFactor(value)) {
    const numbers = numbersOf(value);
    if (numbers) return numbers;
    const remedy = `Compare it with a level, as in ${print(node)} == "${value.levels.at(-1)}".`;
    throw new ExpressionError(node, `${print(node)} holds categories, not numbers.`, remedy);
  }
  throw new ExpressionError(
    node,
    `${print(node)} is ${isList(value) ? "a list" : "text"}, where a number is needed.`,
    isList(value) ? "Pick an item with [k]." : "Put a column's name in backticks, not quotes.",
  );
}

/** One number that does not vary by row. */
export function toScalar(value: Value, node: Node): number {
  const numeric = toNumeric(value, node);
  if (typeof numeric === "number") return numeric;
  throw new ExpressionError(node, `${print(node)} varies by row.`, "Give a single number.");
}

export function toColumn(value: Numeric, rows: number): Float64Array {
  return typeof value === "number" ? filled(rows, value) : value;
}

export function numberAt(value: Numeric, row: number): number {
  return typeof value === "number" ? value : value[row];
}

/** Applies a function of several numbers row by row; it stays scalar if they all are. */
export function mapRows(values: readonly Numeric[], f: (...x: number[]) => number): Numeric {
  const column = values.find((value) => typeof value !== "number");
  if (!column) return f(...(values as number[]));
  const result = new Float64Array(column.length);
  const [a, b] = values;
  if (values.length === 1) {
    for (let i = 0; i < result.length; i++) result[i] = f(column[i]);
  } else if (values.length === 2) {
    for (let i = 0; i < result.length; i++) result[i] = f(numberAt(a, i), numberAt(b, i));
  } else {
    const row = values.map(() => 0);
    for (let i = 0; i < result.length; i++) {
      for (let k = 0; k < row.length; k++) row[k] = numberAt(values[k], i);
      result[i] = f(...row);
    }
  }
  return result;
}
