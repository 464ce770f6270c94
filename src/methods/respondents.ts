import { countMissing } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { FitError, InputError } from "../numerics/errors.js";

/** The rows observed on all the named columns; there must be one at least. */
export function respondentsOf(data: Dataset, names: readonly string[]): Int32Array {
  const rows = data.completeRows(names);
  if (rows.length > 0) return rows;
  throw new FitError(
    names.length > 0 ? `No row is complete on ${names.join(", ")}.` : "The data have no rows.",
  );
}

/** Refuses covariates with missing values. `role` completes "It is …". */
export function requireObserved(
  data: Dataset,
  names: readonly string[],
  role: string,
  remedy: string,
): void {
  for (const name of names) {
    const holes = data.has(name) ? countMissing(data.column(name)) : 0;
    if (holes === 0) continue;
    const reason = `It is ${role}, which must be observed in every row, but ${holes} values are missing.`;
    throw new InputError(`column "${name}"`, reason, remedy);
  }
}
