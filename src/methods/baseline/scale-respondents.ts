import type { Dataset } from "../../data/dataset.js";
import { FitError } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled, sum } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { designVariance } from "../design-variance.js";
import type { WeightedResult } from "../method.js";

/** Groups of sampled units, within each of which the respondents stand for the rest. */
export interface WeightingCells {
  readonly cellOf: Int32Array;
  readonly count: number;
  /** Says why a cell whose respondents have no weight has no estimate. */
  whyEmpty(cell: number): string;
}

/** Totals by cell of `values`, which belong to the units `rows`, or to all. */
function cellTotals(
  { cellOf, count }: WeightingCells,
  values: Float64Array,
  rows?: Int32Array,
): Float64Array {
  if (count === 1) return Float64Array.of(sum(values));
  const totals = new Float64Array(count);
  if (rows) for (let k = 0; k < rows.length; k++) totals[cellOf[rows[k]]] += values[k];
  else for (let i = 0; i < values.length; i++) totals[cellOf[i]] += values[i];
  return totals;
}

/**
 * Scales up the weights of the respondents, who are the units `rows` and have the values `data`, to
 * their cell's sum. The variance allows for that scaling.
 */
export function scaleRespondents(
  data: Dataset,
  rows: Int32Array,
  cells: WeightingCells,
  design: SurveyDesign | undefined,
  random: RandomStream,
): Pick<WeightedResult, "weights" | "variance"> {
  const { cellOf } = cells;
  const sampling = design?.weights ?? filled(cellOf.length, 1);
  const adjust = (all: Float64Array, own: Float64Array): Float64Array => {
    if (rows.length === all.length) return all;
    for (let k = 0; k < rows.length; k++) own[k] = all[rows[k]];
    const responding = cellTotals(cells, own, rows);
    const factors = cellTotals(cells, all).map((total, c) => {
      if (responding[c] > 0) return total / responding[c];
      if (total === 0) return 0;
      throw new FitError(cells.whyEmpty(c));
    });
    const [only] = factors;
    if (cells.count === 1) for (let k = 0; k < own.length; k++) own[k] *= only;
    else for (let k = 0; k < own.length; k++) own[k] *= factors[cellOf[rows[k]]];
    return own;
  };
  const weights = adjust(sampling, new Float64Array(rows.length));
  const sizes = cellTotals(cells, weights, rows);
  const contributions = (z: Float64Array): Float64Array => {
    const centres = new Float64Array(cells.count);
    for (let k = 0; k < rows.length; k++) centres[cellOf[rows[k]]] += weights[k] * z[k];
    for (let c = 0; c < centres.length; c++) centres[c] /= sizes[c] || 1;
    const result = new Float64Array(sampling.length);
    for (let i = 0; i < result.length; i++) result[i] = sampling[i] * centres[cellOf[i]];
    for (let k = 0; k < rows.length; k++)
      result[rows[k]] += weights[k] * (z[k] - centres[cellOf[rows[k]]]);
    return result;
  };
  let scratch: Float64Array | undefined;
  const variance = designVariance(design, sampling.length, random, {
    contributions,
    reweigh: (all) => ({ data, weights: adjust(all, (scratch ??= new Float64Array(rows.length))) }),
  });
  return { weights, variance };
}
