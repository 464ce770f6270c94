// What the imputers here need to know of a column's holes and of the values around them.
import { countMissing, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";

/** Fewer observed values than this are too few for a bootstrap to show their uncertainty. */
const FEW_OBSERVED = 10;

export function missingRows(values: Float64Array): Int32Array {
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) rows[count++] = i;
  return rows.slice(0, count);
}

export function observedValues(values: Float64Array): Float64Array {
  const observed = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++)
    if (!Number.isNaN(values[i])) observed[count++] = values[i];
  return observed.subarray(0, count);
}

/** The one value that a column takes where observed, NaN if it is empty, undefined if it varies. */
export function onlyValue({ values }: ModelledColumn): number | undefined {
  const first = values.find((value) => !Number.isNaN(value)) ?? Number.NaN;
  return values.some((value) => value !== first && !Number.isNaN(value)) ? undefined : first;
}

/** A valid count near `value`. Rounding at random keeps the mean; flooring at zero does not. */
export function asCount(value: number, random: RandomStream): number {
  return Math.max(0, Math.floor(value + random.uniform()));
}

/** Warnings about imputed columns whose observed values say little. */
export function thinEvidence(
  data: Dataset,
  imputed: readonly Pick<ImputedColumn, "name" | "rows">[],
): Diagnostic[] {
  return imputed.flatMap(({ name, rows }) => {
    const observed = data.rowCount - rows.length;
    if (onlyValue(data.modelled(name)) !== undefined) {
      const message = `${name} takes one value in its ${observed} observed rows, so every missing cell got that value, with no uncertainty.`;
      return warning("constant-column", message, name);
    }
    const message = `${name} has only ${observed} observed values, so its imputations and standard errors are unreliable.`;
    return observed < FEW_OBSERVED ? warning("few-observed", message, name) : [];
  });
}

/** A warning for each of the named columns that still has holes after imputation. */
export function remainingHoles(
  data: Dataset,
  names: readonly string[],
  imputed: readonly Pick<ImputedColumn, "name">[],
  option: string = "columns",
): Diagnostic[] {
  const done = new Set(imputed.map(({ name }) => name));
  return names.flatMap((name) => {
    const column = data.column(name);
    const holes = done.has(name) ? 0 : countMissing(column);
    if (holes === 0) return [];
    const why =
      holes === data.rowCount
        ? "it has no observed value"
        : "cells" in column
          ? "text and dates are carried through unchanged"
          : `option ${option} leaves it out`;
    return warning("not-imputed", `${name} keeps its ${holes} missing values: ${why}.`, name);
  });
}
