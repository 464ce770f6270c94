import { InputError } from "../numerics/errors.js";
import { filled } from "../numerics/vectors.js";
import { type Column, isModelled } from "./column.js";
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
