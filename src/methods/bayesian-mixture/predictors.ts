// The complete terms that the mixture is conditional on, scaled so that one prior suits them all.
import { countMissing, isCategorical, type ModelledColumn } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { type Diagnostic, InputError } from "../../numerics/errors.js";
import { scaled } from "../../numerics/vectors.js";
import { codeAsNormal } from "../imputation/normal-coding.js";
import { predictorsOf } from "../options.js";
import type { MixtureOptions } from "./options.js";

export interface Predictor {
  readonly name: string;
  /** The term less its mean, divided by `scale`. */
  readonly values: Float64Array;
  readonly scale: number;
}

export function predictorFormula(
  data: Dataset,
  option: NonNullable<MixtureOptions["predictors"]>,
): Formula {
  const formula = predictorsOf(option, data);
  if (!formula.intercept) {
    const reason = "Every component of the mixture has an intercept.";
    throw new InputError("option predictors", reason, "Leave out the 0 or the -1.");
  }
  const incomplete = namesInFormula(formula).find(
    (name) => data.has(name) && countMissing(data.column(name)) > 0,
  );
  if (incomplete === undefined) return formula;
  throw new InputError(
    "option predictors",
    `${incomplete} has missing values.`,
    "Leave it out: the incomplete columns are modelled jointly, so they predict each other anyway.",
  );
}

function termsOf(data: Dataset, formula: Formula, log: Diagnostic[]): ModelledColumn[] {
  const { names, columns, termOf, diagnostics } = designMatrix(formula, scopeOf(data));
  log.push(...diagnostics);
  return names.flatMap((name, j) =>
    termOf[j] < 0 ? [] : { name, type: "continuous" as const, values: columns[j] },
  );
}

/** Constant and redundant terms are left out, and logged. */
export function codePredictors(
  data: Dataset,
  chosen: readonly ModelledColumn[],
  option: MixtureOptions["predictors"],
  log: Diagnostic[],
): Predictor[] {
  const columns =
    option === undefined
      ? chosen.filter((column) => countMissing(column) === 0)
      : termsOf(data, predictorFormula(data, option), log);
  const source = new Dataset(columns, data.rowCount);
  const { variables, diagnostics } = codeAsNormal(source, columns);
  log.push(...diagnostics);
  return variables.map(({ column, level, values, scale }) => {
    const from = source.modelled(column);
    const name =
      level !== undefined && isCategorical(from) ? `${column}${from.levels[level]}` : column;
    const other = values.find((x) => x !== values[0]) ?? values[0];
    if (values.some((x) => x !== values[0] && x !== other)) return { name, values, scale };
    // An indicator's two values are put 2 apart. Standardised, a rare one's prior would be far too wide.
    const half = Math.abs(other - values[0]) / 2;
    return { name, values: scaled(values, 1 / half), scale: scale * half };
  });
}
