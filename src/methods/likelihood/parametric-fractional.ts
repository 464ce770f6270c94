import { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Method, method } from "../method.js";
import { chooseModel, columnOptions, MODELS } from "./models/choose-model.js";
import { drawsOption, PROPOSALS, ROW_DRAWS, requireRoom } from "./proposal.js";
import { inferenceOptions, likelihoodResult } from "./result.js";

/** Each of a mixed model's integrals has many dimensions and carries much of the information. */
const BLOCK_DRAWS = 5000;

export const parametricFractional: Method = method({
  name: "parametric-fractional",
  summary:
    "Imputes many values once and weights them by a parametric model, which gives maximum likelihood estimates, likelihood-ratio inference and fractionally weighted rows. Assumes missingness at random and a correct model.",
  source: "Kim (2011); Yang and Kim (2016)",
  revision: 1,
  options: z.strictObject({
    model: z.enum(MODELS).default("regression").describe("The model of the complete data."),
    ...columnOptions.shape,
    m: drawsOption
      .optional()
      .describe(
        `Imputed values for each row (default ${ROW_DRAWS}), or for each block of random effects (${BLOCK_DRAWS}). A table imputes every possible cell.`,
      ),
    proposal: z
      .enum(PROPOSALS)
      .default("t")
      .describe("The values are drawn from a t on 3 degrees of freedom, or a normal."),
    ...inferenceOptions.shape,
  }),
  validFor: [...DATA_KINDS, "parameter", "test"],
  survey: "weighted",
  check: (data, options) => void chooseModel(data, options),
  run(data, options, context) {
    const { columns, bind } = chooseModel(data, options);
    const mixed = options.model === "logistic-mixed";
    const { m = mixed ? BLOCK_DRAWS : ROW_DRAWS, proposal } = options;
    if (options.model !== "table")
      requireRoom(m * (data.rowCount - (mixed ? 0 : data.completeRows(columns).length)));
    const model = bind(data, { m, proposal, random: context.random });
    return likelihoodResult(data, model, options, context);
  },
});
