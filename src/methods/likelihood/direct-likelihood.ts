// Maximum likelihood without imputation: the comparators of parametric fractional imputation.
import { z } from "zod";
import { InputError, note } from "../../numerics/errors.js";
import { type Method, method } from "../method.js";
import { respondentsOf } from "../respondents.js";
import { chooseModel, columnOptions, EXACT_MODELS } from "./models/choose-model.js";
import { inferenceOptions, likelihoodResult } from "./result.js";

const exactOptions = z.strictObject({
  model: z.enum(EXACT_MODELS).default("regression").describe("The model of the complete data."),
  ...columnOptions.omit({ groups: true }).shape,
  ...inferenceOptions.shape,
});

const ON_PARAMETERS = { revision: 1, validFor: ["parameter", "test"] } as const;

export const observedLikelihood: Method = method({
  ...ON_PARAMETERS,
  name: "observed-likelihood",
  summary:
    "Maximises the exact likelihood of the observed values, for models in which it has a closed form. Assumes missingness at random and a correct model.",
  source: "Rubin (1976)",
  options: exactOptions.extend({
    complete_cases: z
      .boolean()
      .default(false)
      .describe(
        "Drop incomplete rows first, which in general needs missingness completely at random.",
      ),
  }),
  check: (data, options) => void chooseModel(data, options),
  run(whole, options, context) {
    const { columns, bind } = chooseModel(whole, options);
    const data = options.complete_cases ? whole.take(respondentsOf(whole, columns)) : whole;
    const model = bind(data);
    const dropped = whole.rowCount - data.rowCount;
    const message = `${dropped} of ${whole.rowCount} rows were dropped for missing ${columns.join(" or ")}.`;
    const diagnostics = [...model.diagnostics, ...(dropped ? [note("dropped-rows", message)] : [])];
    const exact = { ...model, diagnostics, completion: undefined };
    return likelihoodResult(data, exact, options, context);
  },
});

export const fullDataLikelihood: Method = method({
  ...ON_PARAMETERS,
  name: "full-data-likelihood",
  summary: "Maximum likelihood on the data before any value was deleted: the benchmark in a study.",
  options: exactOptions,
  seesDeletedValues: true,
  check: (data, options) => void chooseModel(data, options),
  run(data, options, context) {
    const { columns, bind } = chooseModel(data, options);
    const holed = context.targets.find((name) => columns.includes(name));
    if (holed) {
      const reason = "full-data-likelihood needs it complete.";
      throw new InputError(`column "${holed}"`, reason, "Choose observed-likelihood.");
    }
    return likelihoodResult(data, { ...bind(data), completion: undefined }, options, context);
  },
});

export const laplace: Method = method({
  ...ON_PARAMETERS,
  name: "laplace",
  summary:
    "Fits a logistic model with random intercepts by the Laplace approximation, which understates their variances when groups are small.",
  source: "Breslow and Lin (1995)",
  options: z.strictObject({
    ...columnOptions.omit({ columns: true }).shape,
    ...inferenceOptions.shape,
  }),
  check: (data, options) => void chooseModel(data, { ...options, model: "logistic-mixed" }),
  run(data, options, context) {
    const model = chooseModel(data, { ...options, model: "logistic-mixed" }).bind(data);
    return likelihoodResult(data, model, options, context);
  },
});
