import { gather } from "../numerics/vectors.js";

export const COLUMN_TYPES = [
  "continuous",
  "count",
  "binary",
  "ordinal",
  "nominal",
  "text",
  "date",
] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** One value of a categorical column. */
export type Level = string | number | boolean;
/** One cell as users see it; `null` is missing. */
export type Cell = Level | null;

/** How a file spelled a column's numbers. It holds for a row only while `values` still agree. */
export interface NumberSpelling {
  readonly values: Float64Array;
  /** Digits after the decimal mark, by row. */
  readonly decimals: Uint8Array;
  /** The spellings that `decimals` cannot give, such as `1E+05`, by row. */
  readonly texts: ReadonlyMap<number, string>;
}

/** Numbers, with NaN where missing. */
export interface NumericColumn {
  readonly name: string;
  readonly type: "continuous" | "count";
  readonly values: Float64Array;
  readonly spelling?: NumberSpelling;
}

/** Indices into `levels`, with NaN where missing. */
export interface CategoricalColumn {
  readonly name: string;
  readonly type: "binary" | "ordinal" | "nominal";
  readonly values: Float64Array;
  readonly levels: readonly Level[];
  /** How a file spelled the levels that are not text, such as `1.0` or `True`. */
  readonly spelling?: ReadonlyMap<Level, string>;
}

/** Identifiers, free text and dates: carried through unchanged and never modelled. */
export interface CarriedColumn {
  readonly name: string;
  readonly type: "text" | "date";
  readonly cells: readonly (string | null)[];
}

export type ModelledColumn = NumericColumn | CategoricalColumn;
export type Column = ModelledColumn | CarriedColumn;

export function isModelled(column: Column): column is ModelledColumn {
  return "values" in column;
}

export function isCategorical(column: Column): column is CategoricalColumn {
  return "levels" in column;
}

export function lengthOf(column: Column): number {
  return isModelled(column) ? column.values.length : column.cells.length;
}

export function cellAt(column: Column, row: number): Cell {
  if (!isModelled(column)) return column.cells[row];
  const value = column.values[row];
  if (Number.isNaN(value)) return null;
  return isCategorical(column) ? column.levels[value] : value;
}

export function countMissing(column: Column): number {
  if (!isModelled(column)) return column.cells.filter((cell) => cell === null).length;
  const { values } = column;
  let count = 0;
  for (let i = 0; i < values.length; i++) count += +Number.isNaN(values[i]);
  return count;
}

/** The column as numbers, if it has a numeric reading: true is 1, and text levels have none. */
export function numbersOf(column: Column): Float64Array | undefined {
  if (!isModelled(column)) return undefined;
  if (!isCategorical(column)) return column.values;
  const { levels, values } = column;
  if (levels.some((level) => typeof level === "string")) return undefined;
  if (levels.every((level, code) => Number(level) === code)) return values;
  return values.map((code) => (Number.isNaN(code) ? code : Number(levels[code])));
}

export function takeRows(column: Column, rows: ArrayLike<number>): Column {
  if (isModelled(column)) return { ...column, values: gather(column.values, rows) };
  return { ...column, cells: Array.from(rows, (row) => column.cells[row]) };
}

/** Numbers in numeric order; text alphabetically, whatever its case, on every machine alike. */
export function compareLevels(a: Level, b: Level): number {
  if (typeof a !== "string" && typeof b !== "string") return Number(a) - Number(b);
  const [first, second] = [String(a), String(b)];
  const [foldedFirst, foldedSecond] = [first.toLowerCase(), second.toLowerCase()];
  if (foldedFirst !== foldedSecond) return foldedFirst < foldedSecond ? -1 : 1;
  return first === second ? 0 : first > second ? -1 : 1;
}

/** Numbers as a categorical column whose levels are the distinct values, in increasing order. */
export function categorise(
  name: string,
  numbers: Float64Array,
  type: CategoricalColumn["type"] = "nominal",
): CategoricalColumn {
  const levels = [...new Set(numbers)].filter((x) => !Number.isNaN(x)).sort((a, b) => a - b);
  const codes = new Map(levels.map((level, code) => [level, code]));
  return { name, type, levels, values: numbers.map((x) => codes.get(x) ?? Number.NaN) };
}
