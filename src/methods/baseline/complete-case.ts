import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { note } from "../../numerics/errors.js";
import { type Method, method } from "../method.js";
import { columnsOf, columnsOption } from "../options.js";
import { respondentsOf } from "../respondents.js";
import { scaleRespondents, type WeightingCells } from "./scale-respondents.js";

/**
 * Under a design, the complete rows are a domain of the sample. Their weights are scaled up to the
 * whole sample's sum, which matters only to totals.
 */
function wholeSample(units: number): WeightingCells {
  const whyEmpty = (): string => "Every complete row has zero weight.";
  return { cellOf: new Int32Array(units), count: 1, whyEmpty };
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
        ? scaleRespondents(data, rows, wholeSample(whole.rowCount), design, random)
        : { size: whole.rowCount, variance: { kind: "sample" } }),
      diagnostics: dropped > 0 ? [note("dropped-rows", message)] : [],
    };
  },
});
