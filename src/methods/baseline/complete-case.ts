import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { FitError, note } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { dot, gather, scaled, sum } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { designVariance } from "../design-variance.js";
import { type Method, method, type WeightedResult } from "../method.js";
import { columnsOf, columnsOption } from "../options.js";
import { respondentsOf } from "../respondents.js";

/**
 * The complete rows as a domain of the sample. Their weights are scaled up to the whole sample's
 * sum, which matters only to totals.
 */
function underDesign(
  data: Dataset,
  rows: Int32Array,
  design: SurveyDesign,
  random: RandomStream,
): Pick<WeightedResult, "weights" | "variance"> {
  const units = design.weights.length;
  const adjust = (all: Float64Array): Float64Array => {
    if (rows.length === units) return all;
    const own = gather(all, rows);
    if (sum(own) > 0) return scaled(own, sum(all) / sum(own));
    throw new FitError("Every complete row has zero weight.");
  };
  const weights = adjust(design.weights);
  const contributions = (z: Float64Array): Float64Array => {
    const centre = dot(weights, z) / sum(weights);
    const result = scaled(design.weights, centre);
    for (let k = 0; k < rows.length; k++) result[rows[k]] += weights[k] * (z[k] - centre);
    return result;
  };
  return {
    weights,
    variance: designVariance(design, units, random, {
      contributions,
      reweigh: (all) => ({ data, weights: adjust(all) }),
    }),
  };
}

export const completeCase: Method = method({
  name: "complete-case",
  summary:
    "Drops incomplete rows. Unbiased in general only when values are missing completely at random.",
  revision: 1,
  options: z.strictObject({
    columns: columnsOption
      .optional()
      .describe("Keep the rows complete on these columns. Default: the estimand's."),
  }),
  validFor: DATA_KINDS,
  perEstimand: true,
  survey: "weighted",
  check: (data, { columns = [] }) => void columnsOf(columns, data),
  run(whole, { columns }, { targets, design, random }) {
    const names = columns === undefined ? targets : columnsOf(columns, whole);
    const rows = respondentsOf(whole, names);
    const dropped = whole.rowCount - rows.length;
    const data = dropped > 0 ? whole.take(rows) : whole;
    const message = `${dropped} of ${whole.rowCount} rows were dropped for missing ${names.join(" or ")}.`;
    return {
      shape: "weighted",
      data,
      rows,
      ...(design
        ? underDesign(data, rows, design, random)
        : { size: whole.rowCount, variance: { kind: "sample" } }),
      diagnostics: dropped > 0 ? [note("dropped-rows", message)] : [],
    };
  },
});
