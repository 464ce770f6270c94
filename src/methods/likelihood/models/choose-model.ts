// The options that name a built-in model and its columns.
import { z } from "zod";
import { countMissing } from "../../../data/column.js";
import type { Dataset } from "../../../data/dataset.js";
import { InputError } from "../../../numerics/errors.js";
import { columnsOf, columnsOption, predictorsOption } from "../../options.js";
import { requireObserved } from "../../respondents.js";
import type { LikelihoodModel } from "../model.js";
import type { Sampling } from "../proposal.js";
import { bivariateNormalModel } from "./bivariate-normal.js";
import { modelFormula } from "./formula.js";
import { logisticMixedModel } from "./logistic-mixed.js";
import { regressionModel } from "./regression.js";
import { tableModel } from "./table.js";

export const EXACT_MODELS = ["regression", "bivariate-normal", "table"] as const;
export const MODELS = [...EXACT_MODELS, "logistic-mixed"] as const;

export const columnOptions = z.strictObject({
  outcome: z
    .string()
    .optional()
    .describe("Of a regression or mixed model. Default: the only incomplete column."),
  predictors: predictorsOption
    .optional()
    .describe("Of the outcome, as in x + log(z); all observed. Default: every other column."),
  columns: columnsOption.optional().describe("The two columns of bivariate-normal or table."),
  groups: columnsOption
    .optional()
    .describe("Of logistic-mixed: the columns whose groups have random intercepts."),
});

type ModelOptions = z.infer<typeof columnOptions> & { readonly model: (typeof MODELS)[number] };

const TAKES: Readonly<Record<ModelOptions["model"], readonly string[]>> = {
  regression: ["outcome", "predictors"],
  "bivariate-normal": ["columns"],
  table: ["columns"],
  "logistic-mixed": ["outcome", "predictors", "groups"],
};

/** A model whose options have been checked against the columns. */
export interface ChosenModel {
  readonly columns: readonly string[];
  bind(data: Dataset, sampling?: Sampling): LikelihoodModel;
}

export function twoColumns(data: Dataset, option: ModelOptions["columns"]): string[] {
  const names = option === undefined ? [] : columnsOf(option, data);
  if (names.length === 2 && names[0] !== names[1]) return names;
  const reason = "The model needs two different columns.";
  throw new InputError("option columns", reason, "Name them, as in [x, y].");
}

function outcomeOf(data: Dataset, outcome: string | undefined): string {
  if (outcome !== undefined) return outcome;
  const incomplete = data.incompleteColumns();
  if (incomplete.length === 1) return incomplete[0];
  const reason = `${incomplete.length} columns are incomplete, so the outcome is not obvious.`;
  throw new InputError("option outcome", reason, "Name it.");
}

function groupsOf(data: Dataset, option: ModelOptions["groups"] = []): string[] {
  const listed = typeof option !== "string" || data.has(option) ? option : option.split(/\s*,\s*/);
  const groups = [...new Set([listed].flat())];
  if (groups.length === 0)
    throw new InputError("option groups", "A mixed model needs a grouping.", "Name its column.");
  const holed = groups.filter((name) => countMissing(data.column(name)) > 0);
  requireObserved(data, holed, "a grouping", "Leave out those rows.");
  return groups;
}

export function chooseModel(data: Dataset, options: ModelOptions): ChosenModel {
  const { model } = options;
  for (const key of columnOptions.keyof().options) {
    if (options[key] === undefined || TAKES[model].includes(key)) continue;
    const remedy = `It takes ${TAKES[model].join(", ")}; or choose another model.`;
    throw new InputError(`option ${key}`, `The model ${model} has no use for it.`, remedy);
  }
  if (model === "table" || model === "bivariate-normal") {
    const columns = twoColumns(data, options.columns);
    const build = model === "table" ? tableModel : bivariateNormalModel;
    return { columns, bind: (rows, sampling) => build(rows, columns, sampling) };
  }
  const groups = model === "logistic-mixed" ? groupsOf(data, options.groups) : [];
  const formula = modelFormula(data, outcomeOf(data, options.outcome), options.predictors, groups);
  return {
    columns: formula.columns,
    bind: (rows, sampling) =>
      model === "regression"
        ? regressionModel(rows, formula, sampling)
        : logisticMixedModel(rows, formula, groups, sampling),
  };
}
