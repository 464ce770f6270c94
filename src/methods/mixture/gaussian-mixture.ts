import { z } from "zod";
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { INTERCEPT } from "../../language/design-matrix.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { filled } from "../../numerics/vectors.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { onlyValue } from "../imputation/observed-cells.js";
import { type Method, method } from "../method.js";
import { columnsOption } from "../options.js";
import { type Coding, codeOutcomes, leastObserved, strongest } from "./coding.js";
import { imputeByMixture } from "./impute-by-mixture.js";
import { COVARIANCES, MIXTURE_ENTRY, mixtureOptions } from "./options.js";

const options = z.strictObject({
  columns: columnsOption
    .optional()
    .describe(
      "The columns to model and impute. Default: every numeric and categorical column but the design's.",
    ),
  ...mixtureOptions.shape,
  covariance: z
    .enum(COVARIANCES)
    .default("either")
    .describe(mixtureOptions.shape.covariance.description as string),
});
type Options = z.infer<typeof options>;

/** The complete numeric columns that add something, and no more than the targets' rows can bear. */
function usableNumbers(
  columns: readonly ModelledColumn[],
  targets: readonly ModelledColumn[],
  log: Diagnostic[],
): ModelledColumn[] {
  const [name, observed] = leastObserved(targets);
  let used = [...columns];
  if (columns.length + targets.length >= observed && columns.length > 1) {
    const count = Math.max(1, (observed >> 1) - targets.length);
    const values = columns.map((column) => column.values);
    used = strongest(values, targets, count).map((j) => columns[j]);
    const message = `${name} has ${observed} observed values for ${columns.length} complete numeric columns, so only the ${used.length} most correlated with the incomplete ones were used.`;
    log.push(warning("screened-predictors", message, name));
  }
  const centred = used.map(({ values }) => values.map((x) => x - values[0]));
  const { kept } = orthonormalise([filled(targets[0].values.length, 1), ...centred]);
  return used.filter((column, j) => {
    const message = `${column.name} was left out of the model: it is a combination of other columns.`;
    if (!kept.includes(j + 1)) log.push(note("dropped-predictor", message, column.name));
    return kept.includes(j + 1);
  });
}

function codeJointly(
  chosen: readonly ModelledColumn[],
  targets: readonly ModelledColumn[],
  log: Diagnostic[],
): Coding {
  const complete = chosen.filter((column) => {
    const { name, values } = column;
    if (values.some(Number.isNaN)) return false;
    if (onlyValue(column) === undefined) return true;
    const message = `${name} was left out of the model: it takes only one value.`;
    log.push(note("dropped-predictor", message, name));
    return false;
  });
  const numeric = complete.filter((column) => !isCategorical(column));
  const columns = [
    ...usableNumbers(numeric, targets, log),
    ...complete.filter(isCategorical),
    ...targets,
  ];
  const ones = { name: INTERCEPT, centre: 0, scale: 1, values: filled(chosen[0].values.length, 1) };
  return { ...codeOutcomes(columns), regressors: [ones], gates: [ones], intercept: true };
}

function chosenColumns(
  data: Dataset,
  option: Options["columns"],
  ofDesign: readonly string[] = [],
): ModelledColumn[] {
  const columns = modelColumns(data, option);
  return option === undefined ? columns.filter(({ name }) => !ofDesign.includes(name)) : columns;
}

/**
 * FIGURE, and CFIGURE when there is a categorical column: a category that is independent of the
 * numbers within each component gives the same fit as mixing proportions that vary with it.
 */
export const gaussianMixture: Method = method<Options>({
  ...MIXTURE_ENTRY,
  name: "gaussian-mixture",
  summary:
    "Fractional imputation of any pattern from a Gaussian mixture of all the columns, with a jackknife. Assumes missingness at random, and no particular shape of distribution.",
  source: "Sang (2018), chapter 5",
  options,
  check: (data, { columns }) => void chosenColumns(data, columns),
  run(data, settings, context) {
    const columns = chosenColumns(data, settings.columns, context.design?.columns);
    return imputeByMixture(
      data,
      { columns, option: "columns", code: (targets, log) => codeJointly(columns, targets, log) },
      settings,
      context,
    );
  },
});
