// Columns of any type and scale as the variables of a mixture.
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { Category, MixtureData } from "../../models/mixture/model.js";
import { InputError } from "../../numerics/errors.js";
import { covariance, mean, sortedQuantile, variance } from "../../numerics/vectors.js";
import { observedValues } from "../imputation/observed-cells.js";

/** A numeric variable: `values` are the original ones less `centre`, over `scale`. */
export interface Scaled {
  readonly name: string;
  readonly centre: number;
  readonly scale: number;
  readonly values: Float64Array;
}

export interface CodedCategory extends Category {
  readonly name: string;
  /** The column's code for each level that it takes. */
  readonly present: readonly number[];
}

/** A mixture's data, with the way back to the columns. */
export interface Coding extends Omit<MixtureData, "outcomes" | "regressors" | "gates"> {
  readonly outcomes: readonly Scaled[];
  readonly categories: readonly CodedCategory[];
  readonly regressors: readonly Scaled[];
  readonly gates: readonly Scaled[];
}

/** The interquartile range of a standard normal. */
const NORMAL_IQR = 1.349;
/** A component's variance is at least these shares of the squared scale and of the column's variance. */
const FLOOR = 1e-8;
const FLOOR_OF_TOTAL = 1e-10;
/** The variance of an error of rounding to a whole number. */
const ROUNDING_VARIANCE = 1 / 12;

/**
 * By default the median and interquartile range set the scale, since in skewed data a few rows make
 * the standard deviation far wider than most components. Without `centred`, zero stays zero.
 */
export function scaleColumn(
  name: string,
  raw: Float64Array,
  { centred = true, robust = true }: { centred?: boolean; robust?: boolean } = {},
): Scaled {
  const sorted = observedValues(raw).sort();
  const [low, middle, high] = [0.25, 0.5, 0.75].map((p) => sortedQuantile(sorted, p));
  const sd = Math.sqrt(variance(sorted));
  const scale = sorted[0] === sorted[sorted.length - 1] ? Math.abs(middle) || 1 : sd;
  if (!(scale > 0 && scale < Infinity)) {
    const reason = "Its values are too large or too small for their variance to be computed.";
    throw new InputError(`column "${name}"`, reason, "Change its units.");
  }
  const spread = (robust && Math.min((high - low) / NORMAL_IQR, scale)) || scale;
  const centre = centred ? (robust ? middle : mean(sorted)) : 0;
  return { name, centre, scale: spread, values: raw.map((x) => (x - centre) / spread) };
}

/** Numeric columns become outcomes with floors on their variances, and the others categories. */
export function codeOutcomes(
  columns: readonly ModelledColumn[],
  scaling?: Parameters<typeof scaleColumn>[2],
): Pick<Coding, "outcomes" | "floors" | "categories"> {
  const numeric = columns.filter((column) => !isCategorical(column));
  const outcomes = numeric.map(({ name, values }) => scaleColumn(name, values, scaling));
  const floors = outcomes.map(({ values, scale }, j) => {
    const observed = observedValues(values);
    // Otherwise a count that only predicts would draw a component onto each of its values.
    const predictsOnly = numeric[j].type === "count" && observed.length === values.length;
    const total = variance(observed);
    const rounding = predictsOnly ? Math.min(ROUNDING_VARIANCE / scale ** 2, total) : 0;
    return Math.max(FLOOR, FLOOR_OF_TOTAL * total, rounding);
  });
  const categories = columns.filter(isCategorical).map(({ name, values }) => {
    const present = [...new Set(observedValues(values))].sort((a, b) => a - b);
    const places = new Map(present.map((code, level) => [code, level]));
    const codes = values.map((code) => places.get(code) ?? Number.NaN);
    return { name, present, codes, levels: present.length };
  });
  return { outcomes, floors, categories };
}

export function mixtureData(coding: Coding): MixtureData {
  const [outcomes, regressors, gates] = [coding.outcomes, coding.regressors, coding.gates].map(
    (variables) => variables.map(({ values }) => values),
  );
  return { ...coding, outcomes, regressors, gates };
}

/** The indices, in order, of the `count` complete columns most correlated with any of `targets`. */
export function strongest(
  columns: readonly Float64Array[],
  targets: readonly ModelledColumn[],
  count: number,
): number[] {
  const strengths = columns.map((column) => {
    const each = targets.map(({ values }) => {
      const [x, y] = [column.filter((_, i) => !Number.isNaN(values[i])), observedValues(values)];
      return covariance(x, y) ** 2 / variance(x) / variance(y) || 0;
    });
    return Math.max(...each);
  });
  const order = [...columns.keys()].sort((j, k) => strengths[k] - strengths[j]);
  return order.slice(0, count).sort((j, k) => j - k);
}

/** The target with the fewest observed values, and their number. */
export function leastObserved(targets: readonly ModelledColumn[]): [string, number] {
  const counts = targets.map(({ values }) => observedValues(values).length);
  const least = Math.min(...counts);
  return [targets[counts.indexOf(least)].name, least];
}
