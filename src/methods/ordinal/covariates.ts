// The fully observed covariates on which this family's models condition.
import type { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { droppedTerms } from "../../models/dropped-terms.js";
import type { Diagnostic } from "../../numerics/errors.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { scaled, sum } from "../../numerics/vectors.js";
import { predictorsOf, type predictorsOption } from "../options.js";
import { requireObserved } from "../respondents.js";

/** Uncorrelated columns of mean 0 and variance 1 that, with a constant, span the formula's. */
export interface Covariates {
  readonly columns: readonly Float64Array[];
  /** Of the formula's columns that were kept, less the intercept. */
  readonly names: readonly string[];
  /** L in [1, formula's columns] = [1, columns] L′. */
  readonly lower: Float64Array;
  readonly diagnostics: readonly Diagnostic[];
}

/** By default, every complete column that is not in `excluded`. */
export function covariateFormula(
  data: Dataset,
  option: z.infer<typeof predictorsOption> | undefined,
  excluded: readonly string[],
): Formula {
  if (option === undefined) {
    const unusable = [...excluded, ...data.incompleteColumns()];
    return predictorsOf(".", data.select(data.names.filter((name) => !unusable.includes(name))));
  }
  const formula = predictorsOf(option, data);
  const remedy = "Leave it out, or use chained, which imputes predictors too.";
  requireObserved(data, namesInFormula(formula), "a predictor", remedy);
  return formula;
}

/** Rows of zero weight get values too, but have no say in which columns are redundant. */
export function covariatesOf(
  data: Dataset,
  formula: Formula,
  weights: Float64Array,
  model: string,
): Covariates {
  const design = designMatrix({ ...formula, intercept: true }, scopeOf(data));
  const { columns, lower, kept } = orthonormalise(
    design.columns,
    scaled(weights, 1 / sum(weights)),
  );
  return {
    columns: columns.slice(1),
    names: kept.slice(1).map((j) => design.names[j]),
    lower,
    diagnostics: [...design.diagnostics, ...droppedTerms(design.names, kept, model)],
  };
}
