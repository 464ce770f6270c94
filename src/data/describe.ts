import { mean, sortedQuantile, variance } from "../numerics/vectors.js";
import {
  type CategoricalColumn,
  type Column,
  type ColumnType,
  countMissing,
  isCategorical,
  type Level,
  numbersOf,
} from "./column.js";
import { type DataInput, dataset } from "./from-input.js";
import type { DatasetOptions } from "./input-options.js";
import { missingPatterns } from "./patterns.js";

/** Statistics are of the observed values, and null where the column has none of that kind. */
export interface ColumnDescription {
  readonly name: string;
  readonly type: ColumnType;
  readonly missing: number;
  readonly observed: number;
  readonly mean: number | null;
  readonly sd: number | null;
  readonly min: number | null;
  readonly median: number | null;
  readonly max: number | null;
  /** For a categorical column, in level order. */
  readonly levels?: readonly { readonly level: Level; readonly count: number }[];
}

export interface Description {
  readonly kind: "description";
  readonly rows: number;
  readonly completeRows: number;
  readonly columns: readonly ColumnDescription[];
  /** Each set of columns that are missing together, commonest first, with its number of rows. */
  readonly patterns: readonly { readonly missing: readonly string[]; readonly count: number }[];
}

function countLevels({ levels, values }: CategoricalColumn): ColumnDescription["levels"] {
  const counts = new Int32Array(levels.length);
  for (const code of values) if (!Number.isNaN(code)) counts[code]++;
  return levels.map((level, code) => ({ level, count: counts[code] }));
}

function describeColumn(column: Column, rows: number): ColumnDescription {
  const missing = countMissing(column);
  const numbers = column.type === "nominal" ? undefined : numbersOf(column);
  // A typed array sorts NaN to the end.
  const sorted = (numbers?.toSorted() ?? new Float64Array(0)).subarray(0, rows - missing);
  const some = sorted.length > 0;
  return {
    name: column.name,
    type: column.type,
    missing,
    observed: rows - missing,
    mean: some ? mean(sorted) : null,
    sd: sorted.length > 1 ? Math.sqrt(variance(sorted)) : null,
    min: some ? sorted[0] : null,
    median: some ? sortedQuantile(sorted, 0.5) : null,
    max: some ? sorted[sorted.length - 1] : null,
    ...(isCategorical(column) ? { levels: countLevels(column) } : {}),
  };
}

/**
 * Each column's type, missing count and summary, and the patterns of missingness.
 *
 * @example describe({ x: [1, null, 3, 8] }).columns[0].mean // 4
 */
export function describe(input: DataInput, options: DatasetOptions = {}): Description {
  const data = dataset(input, options);
  const { names, rowCount } = data;
  const patterns = missingPatterns(data).map(({ missing, rows }) => ({
    missing: missing.map((j) => names[j]),
    count: rows.length,
  }));
  return {
    kind: "description",
    rows: rowCount,
    completeRows: patterns.find(({ missing }) => missing.length === 0)?.count ?? 0,
    columns: data.columns.map((column) => describeColumn(column, rowCount)),
    patterns,
  };
}
