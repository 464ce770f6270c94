import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { note } from "../../numerics/errors.js";
import { type Method, method } from "../method.js";
import { columnsOf, columnsOption } from "../options.js";
import { respondentsOf } from "../respondents.js";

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
  check: (data, { columns = [] }) => void columnsOf(columns, data),
  run(data, { columns }, { targets }) {
    const names = columns === undefined ? targets : columnsOf(columns, data);
    const rows = respondentsOf(data, names);
    const dropped = data.rowCount - rows.length;
    const message = `${dropped} of ${data.rowCount} rows were dropped for missing ${names.join(" or ")}.`;
    return {
      shape: "weighted",
      data: data.take(rows),
      rows,
      size: data.rowCount,
      variance: { kind: "sample" },
      diagnostics: dropped > 0 ? [note("dropped-rows", message)] : [],
    };
  },
});
