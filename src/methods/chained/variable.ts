import { isCategorical, type Level, type ModelledColumn } from "../../data/column.js";
import { InputError } from "../../numerics/errors.js";

/** One column of a regression: a variable's value, or the indicator of a level, less `centre`. */
export interface Term {
  readonly variable: number;
  /** The level indicated, or `VALUE`. */
  readonly level: number;
  readonly centre: number;
}

export const VALUE = -1;

/** A column as the chains see it. It is plain data, so it can go to another thread. */
export interface Variable {
  /** Its place among the variables, and in a frame. */
  readonly index: number;
  readonly name: string;
  readonly type: ModelledColumn["type"];
  /** Empty for a numeric column. */
  readonly levels: readonly Level[];
  /** NaN where missing. */
  readonly values: Float64Array;
  readonly observed: Int32Array;
  readonly missing: Int32Array;
  /** The codes of the levels that are observed, in order. */
  readonly present: readonly number[];
  /** All its observed values are equal. */
  readonly constant: boolean;
  /** Its value as a term, centred on the observed mean. */
  readonly value: Term;
  /** How it enters a regression as a predictor. */
  readonly terms: readonly Term[];
}

/** The current values of all variables, by index. */
export type Frame = readonly Float64Array[];

/** A predictor's rarer levels share the reference level's coefficient beyond this many. */
export const MOST_INDICATORS = 200;
/** Squares of larger numbers, summed over rows, overflow. */
const LARGEST_VALUE = 1e140;

/** Writes the observed rows from the front of `rows` and the others from its back; counts the first. */
function splitRows(values: Float64Array, rows: Int32Array): number {
  let front = 0;
  let back = values.length;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) rows[--back] = i;
    else rows[front++] = i;
  }
  return front;
}

function summarise(
  values: Float64Array,
  observed: Int32Array,
  counts: number[],
): { total: number; low: number; high: number } {
  const summary = { total: 0, low: Infinity, high: -Infinity };
  for (let k = 0; k < observed.length; k++) {
    const x = values[observed[k]];
    summary.total += x;
    if (x < summary.low) summary.low = x;
    if (x > summary.high) summary.high = x;
    if (counts.length > 0) counts[x]++;
  }
  return summary;
}

/** `derived` says that the column can take levels which are not observed. */
export function variableOf(column: ModelledColumn, index: number, derived: boolean): Variable {
  const { name, type, values } = column;
  const levels = isCategorical(column) ? column.levels : [];
  const rows = new Int32Array(values.length);
  const observed = rows.subarray(0, splitRows(values, rows));
  const missing = rows.subarray(observed.length).reverse();
  const counts = levels.map(() => 0);
  const { total, low, high } = summarise(values, observed, counts);
  if (Math.max(-low, high) > LARGEST_VALUE) {
    const reason = `It holds ${-low > high ? low : high}, which is too large to model.`;
    throw new InputError(`column "${name}"`, reason, "Rescale it, or mark that value as missing.");
  }
  const present = counts.flatMap((count, code) => (count > 0 || derived ? code : []));
  const value = { variable: index, level: VALUE, centre: total / (observed.length || 1) };
  const indicators = present
    .toSorted((a, b) => counts[b] - counts[a])
    .slice(1, 1 + MOST_INDICATORS)
    .map((level) => ({ variable: index, level, centre: 0 }));
  const terms = levels.length > 2 ? indicators : [value];
  const constant = low === high && !derived;
  return { index, name, type, levels, values, observed, missing, present, constant, value, terms };
}

export function isNumericVariable(variable: Variable): boolean {
  return variable.type === "continuous" || variable.type === "count";
}

/** Names for a message: the first few, then a count of the rest. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 6).join(", ");
  return names.length > 6 ? `${shown} and ${names.length - 6} more` : shown;
}
