// Options that the weighting methods share.
import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import type { MethodContext } from "../method.js";
import { columnsOf, columnsOption, linkOption, predictorsOption } from "../options.js";
import { respondentsOf } from "../respondents.js";
import type { Sample } from "./adjustment.js";

export const responseOptions = z.strictObject({
  response: predictorsOption
    .optional()
    .describe(
      "Predictors of response, as in x + log(z). Default: every complete column outside the design.",
    ),
  columns: columnsOption
    .optional()
    .describe("A row responds if it is complete on these columns. Default: the estimand's."),
  link: linkOption,
});

export const panelOptions = responseOptions.extend({
  waves: columnsOption
    .optional()
    .describe(
      "A panel's columns in order of time. Staying at each wave gets its own model, with the wave before among its predictors.",
    ),
});
export type PanelOptions = z.infer<typeof panelOptions>;

export const formOption = z
  .enum(["ratio", "unnormalised"])
  .default("ratio")
  .describe(
    "A mean divides by the sum of the weights (ratio), or by the known number of units (unnormalised).",
  );

export const fixedResponseOption = z
  .boolean()
  .default(false)
  .describe(
    "Take who would respond as fixed in the population, so that a finite population correction applies to the whole variance.",
  );

/** The sample with its respondents: the rows complete on `columns`, or else on the targets. */
export function sampleOf(
  data: Dataset,
  columns: string | readonly string[] | undefined,
  { targets, design, random }: MethodContext,
): Sample {
  const rows = respondentsOf(data, columns === undefined ? targets : columnsOf(columns, data));
  return { data, rows, design, random };
}
