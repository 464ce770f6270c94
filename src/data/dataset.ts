import { InputError } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import {
  type Cell,
  type Column,
  cellAt,
  isModelled,
  lengthOf,
  type ModelledColumn,
  takeRows,
} from "./column.js";

function hasMissing(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** Moves those of the first `count` rows that are observed to the front, and counts them. */
function keepObserved(rows: Int32Array, count: number, values: Float64Array): number {
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const row = rows[k];
    rows[kept] = row;
    kept += +!Number.isNaN(values[row]);
  }
  return kept;
}

/**
 * A table stored by column. It never changes: every verb returns a new dataset that shares the
 * columns it left alone, so do not write into a column's `values`.
 */
export class Dataset {
  readonly columns: readonly Column[];
  readonly rowCount: number;
  private readonly byName: ReadonlyMap<string, Column>;

  constructor(columns: readonly Column[], rowCount?: number) {
    this.columns = columns;
    this.rowCount = rowCount ?? (columns.length > 0 ? lengthOf(columns[0]) : 0);
    const byName = new Map<string, Column>();
    for (const column of columns) {
      if (byName.has(column.name)) {
        throw new InputError(`column "${column.name}"`, "It appears twice.", "Rename one of them.");
      }
      if (lengthOf(column) !== this.rowCount) {
        throw new InputError(
          `column "${column.name}"`,
          `It has ${lengthOf(column)} rows, but the data have ${this.rowCount}.`,
          "Give every column the same length, with null for a missing value.",
        );
      }
      byName.set(column.name, column);
    }
    this.byName = byName;
  }

  get names(): string[] {
    return this.columns.map((column) => column.name);
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  column(name: string): Column {
    const column = this.byName.get(name);
    if (column) return column;
    throw new InputError(
      `column "${name}"`,
      "The data have no such column.",
      suggest(name, this.names),
    );
  }

  /** A numeric or categorical column; text and dates are refused by name. */
  modelled(name: string): ModelledColumn {
    const column = this.column(name);
    if (isModelled(column)) return column;
    throw new InputError(
      `column "${name}"`,
      `It holds ${column.type === "date" ? "dates" : "free text"}, which cannot be modelled.`,
      "Declare its type as nominal if its values are categories, or leave it out.",
    );
  }

  /** The named columns, in the order given. */
  select(names: readonly string[]): Dataset {
    return new Dataset(
      names.map((name) => this.column(name)),
      this.rowCount,
    );
  }

  /** The rows at these indices, which count from 0 and may repeat. */
  take(rows: ArrayLike<number>): Dataset {
    for (let i = 0; i < rows.length; i++) {
      if (rows[i] >>> 0 !== rows[i] || rows[i] >= this.rowCount) {
        const remedy = `Use indices from 0 to ${this.rowCount - 1}.`;
        throw new InputError(`row ${rows[i]}`, "The data have no such row.", remedy);
      }
    }
    return new Dataset(
      this.columns.map((column) => takeRows(column, rows)),
      rows.length,
    );
  }

  /** Replaces the columns of the same names and appends the others. */
  withColumns(columns: readonly Column[]): Dataset {
    const merged = new Map(this.byName);
    for (const column of columns) merged.set(column.name, column);
    return new Dataset([...merged.values()], this.columns.length > 0 ? this.rowCount : undefined);
  }

  /** Names of the numeric and categorical columns that have a missing value. */
  incompleteColumns(): string[] {
    return this.columns
      .filter((column) => isModelled(column) && hasMissing(column.values))
      .map((column) => column.name);
  }

  /** Indices of the rows observed on all the named columns. */
  completeRows(names: readonly string[]): Int32Array {
    const columns = names.map((name) => this.modelled(name).values);
    const rows = new Int32Array(this.rowCount);
    for (let i = 0; i < rows.length; i++) rows[i] = i;
    let count = rows.length;
    for (const values of columns) count = keepObserved(rows, count, values);
    return rows.subarray(0, count);
  }

  /** One object per row, with `null` where a value is missing. */
  toRows(): Record<string, Cell>[] {
    return Array.from({ length: this.rowCount }, (_, row) =>
      Object.fromEntries(this.columns.map((column) => [column.name, cellAt(column, row)])),
    );
  }
}
