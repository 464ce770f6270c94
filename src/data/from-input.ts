import { InputError } from "../numerics/errors.js";
import { type Column, cellAt, isCategorical } from "./column.js";
import { Dataset } from "./dataset.js";
import { inferTypes, type RawTable } from "./infer-types.js";
import {
  checkDatasetOptions,
  checkNamedColumns,
  codesFor,
  type DatasetOptions,
  type Declaration,
  declarationOf,
  isRecord,
} from "./input-options.js";
import { type Locate, RawColumn } from "./raw-column.js";

/** The part of a danfo DataFrame that is read. */
export interface DataFrameLike {
  readonly columns: readonly (string | number)[];
  readonly values: readonly unknown[];
  readonly shape: readonly number[];
}

/** A dataset, an array of row objects, an object of columns, or a danfo DataFrame. */
export type DataInput =
  Dataset | readonly object[] | Readonly<Record<string, ArrayLike<unknown>>> | DataFrameLike;

export const locateRow: Locate = (row) => `row ${row + 1}`;

/** Row objects as columns. A key that a row lacks is missing there. */
export function tableOfRows(
  rows: Iterable<unknown>,
  capacity: number,
  locate: Locate = locateRow,
): RawTable {
  const columns = new Map<string, RawColumn>();
  let rowCount = 0;
  for (const row of rows) {
    if (!isRecord(row)) {
      const remedy = 'Give each row as an object, such as {"age": 31, "income": null}.';
      throw new InputError(locate(rowCount), "It is not an object.", remedy);
    }
    for (const name of Object.keys(row)) {
      let column = columns.get(name);
      if (!column) {
        checkSize(capacity, columns.size + 1);
        column = new RawColumn(name, capacity);
        columns.set(name, column);
      }
      column.set(rowCount, row[name], locate);
    }
    rowCount++;
  }
  for (const column of columns.values()) column.truncate(rowCount);
  return { columns: [...columns.values()], rowCount, locate };
}

export const MOST_ROWS = 10_000_000;
export const MOST_CELLS = 200_000_000;

/** Refuses a table that would exhaust memory, before any is set aside for it. */
export function checkSize(rows: number, columns: number): void {
  if (rows <= MOST_ROWS && rows * columns <= MOST_CELLS) return;
  throw new InputError(
    "the table",
    `It has ${rows} rows and at least ${columns} columns; the limits are ${MOST_ROWS} rows and ${MOST_CELLS} cells.`,
    "Keep only the rows and columns that the analysis needs.",
  );
}

function rawColumn(name: string, length: number, cell: (row: number) => unknown): RawColumn {
  const column = new RawColumn(name, length);
  for (let row = 0; row < length; row++) column.set(row, cell(row), locateRow);
  return column;
}

export function tableOfColumns(input: readonly (readonly [string, unknown])[]): RawTable {
  let rowCount: number | undefined;
  const columns = input.map(([name, cells]) => {
    if (!Array.isArray(cells) && !(ArrayBuffer.isView(cells) && "length" in cells)) {
      const remedy = "Give each column as an array, or give an array of row objects.";
      throw new InputError(`column "${name}"`, "It is not an array.", remedy);
    }
    const values = cells as ArrayLike<unknown>;
    rowCount ??= values.length;
    checkSize(rowCount, input.length);
    return rawColumn(name, values.length, (row) => values[row]);
  });
  return { columns, rowCount: rowCount ?? 0, locate: locateRow };
}

function isDataFrame(input: object): input is DataFrameLike {
  // Plain columns may be named "columns" and "values", but none of them is a function.
  return (
    "columns" in input && "values" in input && typeof Reflect.get(input, "iloc") === "function"
  );
}

function tableOfFrame({ columns, values }: DataFrameLike): RawTable {
  if (values.length > 0 && !Array.isArray(values[0])) {
    throw new InputError("data", "This is a Series, not a DataFrame.", "Pass a DataFrame.");
  }
  const rows = values as readonly unknown[][];
  return tableOfColumns(columns.map((name, j) => [String(name), rows.map((row) => row[j])]));
}

/** Applies options to the columns that they concern; the others keep their types and values. */
function retype(data: Dataset, options: DatasetOptions): Dataset {
  checkNamedColumns(options, data.names);
  const changed = data.columns.filter(
    ({ name }) => declarationOf(options, name) || codesFor(options.missing, name).length > 0,
  );
  if (changed.length === 0) return data;
  const kept = (column: Column): Declaration => {
    if (!isCategorical(column)) return { type: column.type };
    const codes = codesFor(options.missing, column.name);
    const levels = column.levels.filter((level) => !codes.includes(String(level)));
    const type = column.type === "binary" && levels.length < 2 ? "nominal" : column.type;
    return { type, levels };
  };
  const columns = changed.map((column) => {
    const { name } = column;
    const raw = rawColumn(name, data.rowCount, (row) => cellAt(column, row));
    return inferTypes(
      { columns: [raw], rowCount: data.rowCount, locate: locateRow },
      {
        ...options,
        types: { [name]: declarationOf(options, name) ?? kept(column) },
        missing: codesFor(options.missing, name),
        notMissing: raw.entries.map(({ text }) => text.trim()),
      },
    ).columns[0];
  });
  return data.withColumns(columns);
}

/**
 * Makes a dataset, inferring each column's type by the same rules as for a file. `null`,
 * `undefined`, NaN and the usual tokens such as "NA" are missing. The input is copied.
 *
 * @example dataset({ age: [31, null, 45], smoker: ["no", "yes", "no"] })
 */
export function dataset(input: DataInput, options: DatasetOptions = {}): Dataset {
  checkDatasetOptions(options);
  if (input instanceof Dataset) return retype(input, options);
  if (Array.isArray(input)) return inferTypes(tableOfRows(input, input.length), options);
  if (!isRecord(input)) {
    const unawaited = typeof (input as { then?: unknown } | null)?.then === "function";
    throw new InputError(
      "data",
      unawaited ? "This is a promise." : "This is not a table.",
      unawaited
        ? "Await it first."
        : "Give an array of objects, an object of columns or a DataFrame; for a file, use readData.",
    );
  }
  const table = isDataFrame(input) ? tableOfFrame(input) : tableOfColumns(Object.entries(input));
  return inferTypes(table, options);
}
