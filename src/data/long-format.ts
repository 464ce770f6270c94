import { InputError } from "../numerics/errors.js";
import { filled } from "../numerics/vectors.js";
import { type Column, isModelled } from "./column.js";
import { Dataset } from "./dataset.js";
import { completeDataset, type Imputations } from "./imputations.js";

export function isImputations(data: unknown): data is Imputations {
  return (data as Partial<Imputations> | null | undefined)?.original instanceof Dataset;
}

/**
 * The blocks of mice's long format, made one at a time on each pass: the original (`.imp` 0), then
 * each completed dataset, with rows numbered from 1 in `.id`.
 */
export function longBlocks(imputations: Imputations): Iterable<Dataset> {
  const { original, m } = imputations;
  const { rowCount } = original;
  const clash = [".imp", ".id"].find((name) => original.has(name));
  if (clash) {
    const reason = "The long format needs this name for a column of its own.";
    throw new InputError(`column "${clash}"`, reason, "Rename the column or leave it out.");
  }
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

/** Imputations as one dataset in mice's long format, as R's `as.mids` reads it. */
export function longFormat(imputations: Imputations): Dataset {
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
