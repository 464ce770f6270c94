import { categorise, countMissing, isCategorical, type Level } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { hasOrder } from "../../estimands/cross-table.js";
import { type Diagnostic, FitError, InputError, warning } from "../../numerics/errors.js";
import { gather } from "../../numerics/vectors.js";
import { columnsOf } from "../options.js";

/** A row missing both items becomes a row for each pair of levels, so they must be few. */
const MOST_LEVELS = 30;

/** An ordered column, recoded to the levels that were observed. */
export interface Item {
  readonly name: string;
  readonly levels: readonly Level[];
  /** Each row's index into `levels`, or NaN. */
  readonly codes: Float64Array;
  /** What the column stores for each level. */
  readonly stored: Float64Array;
  readonly diagnostics: readonly Diagnostic[];
}

/** The two columns that an option names; by default the incomplete ones, the fuller first. */
export function itemNames(
  data: Dataset,
  option: string | readonly string[] | undefined,
  method: string,
): string[] {
  const holes = (name: string): number => countMissing(data.column(name));
  const names =
    option === undefined
      ? data.incompleteColumns().sort((a, b) => holes(a) - holes(b))
      : [...new Set(columnsOf(option, data))];
  if (names.length === 2) return names;
  const found = option === undefined ? "the data's incomplete columns" : "the different ones named";
  throw new InputError(
    `option columns of ${method}`,
    `It takes two columns, but ${found} number ${names.length}.`,
    "Name the two, as in columns: [y1, y2].",
  );
}

export function requireOrdered(data: Dataset, name: string): void {
  const column = data.modelled(name);
  if (!isCategorical(column) || hasOrder(column)) return;
  const remedy = "Declare it ordinal, with its levels from lowest to highest, or use chained.";
  throw new InputError(`column "${name}"`, "Its categories have no order.", remedy);
}

/** A level counts as observed only in a row of positive weight; other rows are taken as missing. */
export function itemOf(data: Dataset, name: string, weights: Float64Array): Item {
  const given = data.modelled(name);
  const column = isCategorical(given) ? given : categorise(name, given.values);
  const seen = new Uint8Array(column.levels.length);
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] > 0 && column.values[i] >= 0) seen[column.values[i]] = 1;
  }
  const present = column.levels.flatMap((_, code) => (seen[code] ? code : []));
  if (present.length > MOST_LEVELS) {
    const reason = `It takes ${present.length} values, and the limit for an ordinal item is ${MOST_LEVELS}.`;
    throw new InputError(`column "${name}"`, reason, "Group its values, or use chained.");
  }
  if (present.length < 2) {
    throw new FitError(`${name} has fewer than two observed levels, so it cannot be modelled.`);
  }
  const codeOf = new Float64Array(seen.length).fill(Number.NaN);
  for (let k = 0; k < present.length; k++) codeOf[present[k]] = k;
  const levels = present.map((code) => column.levels[code]);
  const unseen = column.levels.filter((_, code) => !seen[code]).join(", ");
  const message = `No row used has ${name} = ${unseen}, so that is never imputed.`;
  return {
    name,
    levels,
    codes: recode(column.values, codeOf),
    stored: Float64Array.from(column === given ? present : levels, Number),
    diagnostics: present.length < seen.length ? [warning("empty-level", message, name)] : [],
  };
}

function recode(values: Float64Array, codeOf: Float64Array): Float64Array {
  const codes = new Float64Array(values.length);
  for (let i = 0; i < codes.length; i++) codes[i] = values[i] >= 0 ? codeOf[values[i]] : Number.NaN;
  return codes;
}

/** The item's column on repeated rows, with each hole filled by that row's code. */
export function filledValues(
  data: Dataset,
  item: Item,
  rows: Int32Array,
  codes: Float64Array,
): Float64Array {
  const values = gather(data.modelled(item.name).values, rows);
  for (let m = 0; m < rows.length; m++) {
    if (Number.isNaN(values[m])) values[m] = item.stored[codes[m]];
  }
  return values;
}
