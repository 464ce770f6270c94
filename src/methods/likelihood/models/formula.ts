// The formula of a regression model: a column as its outcome, and predictors that are all observed.
import type { Dataset } from "../../../data/dataset.js";
import { expandFormula, type Formula, namesInFormula } from "../../../language/formula.js";
import { parse } from "../../../language/parse.js";
import { InputError } from "../../../numerics/errors.js";
import { predictorsOf } from "../../options.js";
import { requireObserved } from "../../respondents.js";

export interface ModelFormula {
  readonly outcome: string;
  readonly predictors: Formula;
  /** The outcome, then the columns that the predictors read. */
  readonly columns: readonly string[];
}

/** `others` are columns that a dot must not stand for. */
export function modelFormula(
  data: Dataset,
  outcome: string,
  option: Parameters<typeof predictorsOf>[0] | undefined,
  others: readonly string[] = [],
): ModelFormula {
  data.modelled(outcome);
  const rest = data.select(data.names.filter((name) => ![outcome, ...others].includes(name)));
  const predictors =
    option === undefined ? expandFormula(parse("."), rest) : predictorsOf(option, data);
  const names = namesInFormula(predictors).filter((name) => data.has(name));
  if (names.includes(outcome))
    throw new InputError("option predictors", `${outcome} is the outcome.`, "Leave it out.");
  if (!predictors.intercept && predictors.terms.length === 0)
    throw new InputError("option predictors", "The model has no terms.", "Write 1 at least.");
  const remedy = "Leave it out, or model it too: see bivariate-normal and defineLikelihood.";
  requireObserved(data, names, "a predictor", remedy);
  return { outcome, predictors, columns: [outcome, ...names] };
}

/** The values of a column that a normal model describes. */
export function continuousValues(data: Dataset, name: string): Float64Array {
  const { type, values } = data.modelled(name);
  if (type === "continuous" || type === "count") return values;
  const remedy = "Choose a model for categories, or declare the column continuous.";
  throw new InputError(`column "${name}"`, `It is ${type}, so it cannot be normal.`, remedy);
}
