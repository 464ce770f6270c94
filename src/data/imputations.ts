import { InputError } from "../numerics/errors.js";
import { Dataset } from "./dataset.js";

/** The values that one column's missing cells take; categories are indices into its levels. */
export interface ImputedColumn {
  readonly name: string;
  readonly rows: Int32Array;
  /** One array per imputation, each as long as `rows`. */
  readonly draws: readonly Float64Array[];
}

/** `m` completions of one dataset. Only the imputed cells are stored. */
export interface Imputations {
  readonly original: Dataset;
  readonly m: number;
  readonly columns: readonly ImputedColumn[];
}

/** Completed dataset number `index`, counted from 0; `names` limits it to those columns. */
export function completeDataset(
  imputations: Imputations,
  index: number,
  names?: readonly string[],
): Dataset {
  const { original, m } = imputations;
  if (!Number.isInteger(index) || index < 0 || index >= m) {
    const remedy = `Use an index from 0 to ${m - 1}.`;
    throw new InputError(`imputation ${index}`, "There is no such imputation.", remedy);
  }
  const imputed = new Map(imputations.columns.map((column) => [column.name, column]));
  const columns = (names ?? original.names).map((name) => {
    const cells = imputed.get(name);
    if (!cells) return original.column(name);
    const column = original.modelled(name);
    const values = column.values.slice();
    const draw = cells.draws[index];
    for (let i = 0; i < cells.rows.length; i++) values[cells.rows[i]] = draw[i];
    return { ...column, values };
  });
  return new Dataset(columns, original.rowCount);
}
