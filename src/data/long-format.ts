import { InputError } from "../numerics/errors.js";
import { filled } from "../numerics/vectors.js";
import { cellAt, type Column, isModelled, numbersOf } from "./column.js";
import { Dataset } from "./dataset.js";
import { completeDataset, type Imputations } from "./imputations.js";

export function isImputations(data: unknown): data is Imputations {
  return (data as Partial<Imputations> | null | undefined)?.original instanceof Dataset;
}

/** A fractionally imputed dataset: each original row is repeated once for each of its completions. */
export interface FractionalRows {
  readonly data: Dataset;
  /** The original row that each comes from, counted from 0. */
  readonly rows: Int32Array;
  /** The sampling weight times the fraction. */
  readonly weights: Float64Array;
}

/** What `impute` returns, as far as its layout in a file goes. */
export interface LongSource extends Imputations {
  readonly fractional?: FractionalRows;
  /** From a weighting method, one for each original row. */
  readonly weights?: Float64Array;
}

/** Refuses data that already use a name which the output gives to a column of its own. */
export function requireFreeNames(data: Dataset, names: readonly string[]): void {
  const clash = names.find((name) => data.has(name));
  if (clash === undefined) return;
  const reason = "The long format needs this name for a column of its own.";
  throw new InputError(`column "${clash}"`, reason, "Rename the column or leave it out.");
}

/** Fractional rows after their `.id` and `.weight`, or the original rows before their `.weight`. */
export function weightedFormat({ original, fractional, weights }: LongSource): Dataset | undefined {
  const values = fractional?.weights ?? weights;
  if (!values) return undefined;
  const weight: Column = { name: ".weight", type: "continuous", values };
  requireFreeNames(fractional?.data ?? original, fractional ? [".id", ".weight"] : [".weight"]);
  if (!fractional) return original.withColumns([weight]);
  const ids = Float64Array.from(fractional.rows, (row) => row + 1);
  return new Dataset([
    { name: ".id", type: "count", values: ids },
    weight,
    ...fractional.data.columns,
  ]);
}

/**
 * The blocks of mice's long format, made one at a time on each pass: the original (`.imp` 0), then
 * each completed dataset, with rows numbered from 1 in `.id`.
 */
export function longBlocks(imputations: Imputations): Iterable<Dataset> {
  const { original, m } = imputations;
  const { rowCount } = original;
  requireFreeNames(original, [".imp", ".id"]);
  const ids = new Float64Array(rowCount).map((_, row) => row + 1);
  return {
    *[Symbol.iterator](): Iterator<Dataset> {
      for (let imp = 0; imp <= m; imp++) {
        yield new Dataset([
          { name: ".imp", type: "count", values: filled(rowCount, imp) },
          { name: ".id", type: "count", values: ids },
          ...(imp === 0 ? original : completeDataset(imputations, imp - 1)).columns,
        ]);
      }
    },
  };
}

/**
 * Imputations as one dataset in mice's long format, as R's `as.mids` reads it. Fractional
 * imputations and weights come with a `.weight` instead, and without their replicate weights.
 */
export function longFormat(imputations: Imputations): Dataset {
  const weighted = weightedFormat(imputations);
  if (weighted) return weighted;
  const blocks = [...longBlocks(imputations)];
  const { rowCount, columns } = blocks[0];
  const stack = (column: Column, j: number): Column => {
    if (!isModelled(column)) return { ...column, cells: blocks.flatMap(() => column.cells) };
    const values = new Float64Array(blocks.length * rowCount);
    blocks.forEach((block, k) => {
      values.set(block.modelled(columns[j].name).values, k * rowCount);
    });
    return { ...column, values };
  };
  return new Dataset(columns.map(stack));
}

/** Each value of `.imp` with its rows, in increasing order; none unless the data have several. */
export function longBlockRows(data: Dataset): [number, Int32Array][] {
  const numbers = data.has(".imp") ? numbersOf(data.column(".imp")) : undefined;
  const blocks = new Map<number, number[]>();
  numbers?.forEach((imp, row) => blocks.get(imp)?.push(row) ?? blocks.set(imp, [row]));
  const sorted = [...blocks].sort(([a], [b]) => a - b);
  return blocks.size > 1 ? sorted.map(([imp, rows]) => [imp, Int32Array.from(rows)]) : [];
}

/** Imputations from the long format, with or without the original block. A cell counts as imputed if the blocks differ in it. */
export function fromLongFormat(data: Dataset): Imputations {
  const blocks = longBlockRows(data);
  const [[firstImp, first]] = blocks;
  const ids = data.has(".id") ? data.column(".id") : undefined;
  const odd = blocks.find(
    ([, rows]) =>
      rows.length !== first.length ||
      (ids && rows.some((row, k) => cellAt(ids, row) !== cellAt(ids, first[k]))),
  );
  if (odd) {
    const reason = `The rows where it is ${odd[0]} are not those where it is ${firstImp}.`;
    throw new InputError(
      'column ".imp"',
      reason,
      "Give every imputation the same rows, in one order.",
    );
  }
  const own = data.select(data.names.filter((name) => name !== ".imp" && name !== ".id"));
  const completions = blocks.flatMap(([imp, rows]) => (imp === 0 ? [] : [rows]));
  const base = own.take(first);
  const imputed = own.columns.filter(isModelled).flatMap(({ name, values }) => {
    const rows = first
      .map((_, k) => k)
      .filter((k) => completions.some((other) => !Object.is(values[other[k]], values[first[k]])));
    const draws = completions.map((other) => Float64Array.from(rows, (k) => values[other[k]]));
    return rows.length > 0 ? { name, rows, draws } : [];
  });
  const holed = imputed.map(({ name, rows }) => {
    const values = base.modelled(name).values.slice();
    for (const row of rows) values[row] = Number.NaN;
    return { ...base.modelled(name), values };
  });
  return { original: base.withColumns(holed), m: completions.length, columns: imputed };
}
