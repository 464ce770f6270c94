// Incomplete columns of any type as latent normal outcomes (section 3.2 of the paper), and back.
import { type CategoricalColumn, isCategorical, type ModelledColumn } from "../../data/column.js";
import type { Limits } from "../../models/bayesian-mixture/model.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { FitError, InputError } from "../../numerics/errors.js";
import { cholesky, choleskySolve } from "../../numerics/matrices.js";
import { qnorm } from "../../numerics/normal.js";
import { lowerBound } from "../../numerics/order.js";
import { combine, dot, filled, gather, mean, scaled } from "../../numerics/vectors.js";
import { missingRows } from "../imputation/observed-cells.js";

/** The latent outcome is the residual from one regression, divided by `scale`. */
export interface NumericCoding {
  readonly kind: "continuous" | "count";
  /** That regression's predictions for the missing rows. */
  readonly offsets: Float64Array;
  readonly slopes: Float64Array;
  readonly scale: number;
}

/**
 * An ordered column has one latent outcome, which the cuts divide among its levels. A nominal one has
 * an outcome for each cut, and takes the level of the first that falls below its own.
 */
export interface CategoricalCoding {
  readonly kind: "ordered" | "nominal";
  /** The codes of the observed levels. */
  readonly codes: readonly number[];
  readonly cuts: Float64Array;
}

export type Coding = NumericCoding | CategoricalCoding;

export interface CodedColumn {
  readonly name: string;
  readonly rows: Int32Array;
  readonly coding: Coding;
  readonly latent: readonly Limits[];
}

/** Worth a hundredth of a row: it changes no fit, but leaves every one some residual to scale by. */
const RIDGE = 0.01;
/** A regression centres the prior only with this many observed values for each coefficient. */
export const ROWS_PER_TERM = 2;

function observedRows(values: Float64Array): Int32Array {
  return missingRows(values.map((x) => (Number.isNaN(x) ? 0 : Number.NaN)));
}

/** Least squares through the means, or no slopes at all if the rows are too few. */
function slopesOf(x: readonly Float64Array[], y: Float64Array): Float64Array {
  const size = x.length;
  if (size === 0 || y.length < ROWS_PER_TERM * (size + 1)) return new Float64Array(size);
  const centred = x.map((column) => scaled(column, 1, -mean(column)));
  const gram = crossProduct(centred);
  for (let j = 0; j < size; j++) gram[j * size + j] += RIDGE;
  const lower = cholesky(gram, size);
  if (!lower)
    throw new FitError("The predictors are collinear. Choose fewer with option predictors.");
  return choleskySolve(lower, crossVector(centred, y));
}

/** A count is the latent value rounded up, and 0 for all that are not positive. */
function codeNumbers(
  { name, type, values }: ModelledColumn,
  predictors: readonly Float64Array[],
): Omit<CodedColumn, "name"> {
  const observed = observedRows(values);
  const y = gather(values, observed);
  const centre = mean(y);
  const deviations = scaled(y, 1, -centre);
  const slopes = slopesOf(
    predictors.map((x) => gather(x, observed)),
    deviations,
  );
  const trend = slopes.length > 0 ? combine(predictors, slopes) : new Float64Array(values.length);
  const level = mean(gather(trend, observed));
  const residuals = deviations.map((deviation, k) => deviation - trend[observed[k]] + level);
  const isCount = type === "count";
  // Rounding hides a spread of 1/12, so an exact fit to counts says no more than that.
  const scale = Math.sqrt(dot(residuals, residuals) / y.length + (isCount ? 1 / 12 : 0));
  if (!(scale > 0 && scale < Infinity)) {
    const reason = "Its values are too large or too small for their variance to be computed.";
    throw new InputError(`column "${name}"`, reason, "Change its units.");
  }
  const offsets = scaled(trend, 1, centre - level - (isCount ? 0.5 : 0));
  const high = values.map((x, i) => (x - offsets[i]) / scale);
  const low = isCount ? high.map((x, i) => (values[i] === 0 ? -Infinity : x - 1 / scale)) : high;
  const rows = missingRows(values);
  const kind = isCount ? "count" : "continuous";
  return {
    rows,
    coding: { kind, offsets: gather(offsets, rows), slopes, scale },
    latent: [{ low, high }],
  };
}

/** `classes` is NaN where the outcome is unknown. */
function between(cuts: readonly number[], classes: Float64Array): Limits {
  const edges = [-Infinity, ...cuts, Infinity];
  const edge = (k: number): number => (Number.isNaN(k) ? k : edges[k]);
  return { low: classes.map(edge), high: classes.map((k) => edge(k + 1)) };
}

/** The share of the variance of `y` that a linear function of the columns explains. */
function explained(x: readonly Float64Array[], y: Float64Array): number {
  const deviations = scaled(y, 1, -mean(y));
  const products = crossVector(x, deviations);
  return dot(slopesOf(x, deviations), products) / dot(deviations, deviations);
}

/**
 * The order in which a nominal column's levels are split from the rest: each time, the one that the
 * predictors set apart best, since a level lying between two others would need a component of its own.
 */
function splittingOrder(
  values: Float64Array,
  commonestFirst: readonly number[],
  predictors: readonly Float64Array[],
): number[] {
  const [order, left]: number[][] = [[], [...commonestFirst]];
  let rows = observedRows(values);
  while (left.length > 2) {
    const x = predictors.map((column) => gather(column, rows));
    const codes = gather(values, rows);
    const fits = left.map((level) =>
      explained(
        x,
        codes.map((code) => +(code === level)),
      ),
    );
    const [best] = left.splice(fits.indexOf(Math.max(...fits)), 1);
    order.push(best);
    rows = rows.filter((row) => values[row] !== best);
  }
  return [...order, ...left];
}

/** The cuts are where a standard normal outcome gives the observed shares. */
function codeLevels(
  column: CategoricalColumn,
  predictors: readonly Float64Array[],
): Omit<CodedColumn, "name"> {
  const { values } = column;
  const levels = column.levels.length;
  const counts = new Float64Array(levels);
  for (const code of values) if (!Number.isNaN(code)) counts[code]++;
  let codes = [...counts.keys()].filter((code) => counts[code] > 0);
  const nominal = column.type === "nominal";
  if (nominal)
    codes = splittingOrder(
      values,
      codes.sort((a, b) => counts[b] - counts[a]),
      predictors,
    );
  const ranks = filled(levels, Number.NaN);
  codes.forEach((code, rank) => void (ranks[code] = rank));
  const classes = values.map((code) => (Number.isNaN(code) ? code : ranks[code]));
  const rows = missingRows(values);
  const total = values.length - rows.length;
  let passed = 0;
  const cuts = codes.slice(0, -1).map((code) => {
    const share = nominal ? counts[code] / (total - passed) : (passed + counts[code]) / total;
    passed += counts[code];
    return qnorm(share);
  });
  const reached = (k: number): Float64Array =>
    classes.map((rank) => (rank >= k ? +(rank > k) : Number.NaN));
  return {
    rows,
    coding: { kind: nominal ? "nominal" : "ordered", codes, cuts: Float64Array.from(cuts) },
    latent: nominal ? cuts.map((cut, k) => between([cut], reached(k))) : [between(cuts, classes)],
  };
}

/** The column must have two distinct observed values. */
export function codeColumn(
  column: ModelledColumn,
  predictors: readonly Float64Array[],
): CodedColumn {
  const coded = isCategorical(column)
    ? codeLevels(column, predictors)
    : codeNumbers(column, predictors);
  return { name: column.name, ...coded };
}

export function isNumeric(coding: Coding): coding is NumericCoding {
  return "scale" in coding;
}

/** Writes the missing cells' values, from the column's latent outcomes at their `places`. */
export function decode(
  coding: Coding,
  latent: readonly Float64Array[],
  places: Int32Array,
  into: Float64Array,
): void {
  const [first] = latent;
  if (isNumeric(coding)) {
    const { offsets, scale } = coding;
    for (let k = 0; k < places.length; k++) into[k] = offsets[k] + scale * first[places[k]];
    if (coding.kind === "count")
      for (let k = 0; k < places.length; k++) into[k] = Math.max(0, Math.ceil(into[k]));
    return;
  }
  const { codes, cuts } = coding;
  const ordered = coding.kind === "ordered";
  for (let k = 0; k < places.length; k++) {
    let rank = ordered ? lowerBound(cuts, first[places[k]]) : 0;
    while (!ordered && rank < cuts.length && latent[rank][places[k]] > cuts[rank]) rank++;
    into[k] = codes[rank];
  }
}
