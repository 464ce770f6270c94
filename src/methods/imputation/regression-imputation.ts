import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { type DesignMatrix, designMatrix, INTERCEPT } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { fitBinary } from "../../models/binary-regression.js";
import { droppedTerms } from "../../models/dropped-terms.js";
import { fitLeastSquares, type Regression } from "../../models/least-squares.js";
import { type Diagnostic, FitError, note, warning } from "../../numerics/errors.js";
import { expit } from "../../numerics/special.js";
import { combine, covariance, filled, gather, mean, variance } from "../../numerics/vectors.js";
import { type Method, method } from "../method.js";
import { predictorsOf, predictorsOption } from "../options.js";
import { requireObserved } from "../respondents.js";
import { imputeOnce, type Predictor, resamplesOption, type Split } from "./single-imputation.js";

const options = z.strictObject({
  predictors: predictorsOption
    .optional()
    .describe("Fully observed predictors, as in x + log(z). Default: every complete column."),
  resamples: resamplesOption,
});

function formulaOf(data: Dataset, predictors: z.infer<typeof options>["predictors"]): Formula {
  if (predictors === undefined) {
    const incomplete = data.incompleteColumns();
    return predictorsOf(".", data.select(data.names.filter((name) => !incomplete.includes(name))));
  }
  const formula = predictorsOf(predictors, data);
  const remedy = "Leave it out, or use chained or bootstrap-em.";
  requireObserved(data, namesInFormula(formula), "a predictor of regression-imputation", remedy);
  return formula;
}

/** The terms to fit: all, or when they would fit perfectly, the strongest one per two rows. */
function screen(design: DesignMatrix, columns: readonly Float64Array[], y: Float64Array): number[] {
  const all = [...columns.keys()];
  if (all.length < y.length) return all;
  const strength = columns.map((x, j) =>
    design.names[j] === INTERCEPT ? Infinity : covariance(x, y) ** 2 / variance(x) || 0,
  );
  const strongest = all.sort((j, k) => strength[k] - strength[j]).slice(0, y.length >> 1);
  return strongest.sort((j, k) => j - k);
}

function fitIndicator(
  columns: readonly Float64Array[],
  y: Float64Array,
  { name }: Split,
  log: Diagnostic[],
): Regression | undefined {
  try {
    const fit = fitBinary(columns, y);
    const message = `A level of ${name} is perfectly predicted in some rows, so it is imputed there with no uncertainty.`;
    if (fit.separation) log.push(warning("separation", message, name));
    return fit;
  } catch (error) {
    if (!(error instanceof FitError)) throw error;
    const message = `The model for a level of ${name} did not converge, so its observed share was used.`;
    log.push(warning("not-converged", message, name));
    return undefined;
  }
}

function regressionOn(design: DesignMatrix): Predictor {
  return (split, log) => {
    const { name, observed, missing } = split;
    const [seen, unseen] = [observed, missing].map((rows) =>
      design.columns.map((column) => gather(column, rows)),
    );
    return (y, indicator) => {
      const used = screen(design, seen, y);
      if (used.length < seen.length) {
        const message = `${name} has ${y.length} observed values for ${seen.length} terms, so only the ${used.length} most correlated with it were used.`;
        log.push(warning("screened-predictors", message, name));
      }
      const columns = used.map((j) => seen[j]);
      const fit = indicator ? fitIndicator(columns, y, split, log) : fitLeastSquares(columns, y);
      if (!fit) return filled(missing.length, mean(y));
      const terms = used.map((j) => design.names[j]);
      log.push(...droppedTerms(terms, fit.kept, `the model for ${name}`));
      const kept = fit.kept.map((k) => unseen[used[k]]);
      const predictions = combine(kept, fit.coefficients, new Float64Array(missing.length));
      return indicator ? predictions.map(expit) : predictions;
    };
  };
}

/** What the analyst should know when every complete column predicts by default. */
export function reportDefault(formula: Formula, incomplete: readonly string[]): Diagnostic[] {
  if (formula.terms.length === 0) {
    const message =
      "No column is complete, so this is mean imputation. Use chained or bootstrap-em.";
    return [warning("no-predictors", message)];
  }
  const message = `Only complete columns predict, so ${incomplete.join(", ")} did not predict one another.`;
  return incomplete.length > 1 ? [note("incomplete-predictors", message)] : [];
}

export const regressionImputation: Method = method({
  name: "regression-imputation",
  summary:
    "A baseline that fills each hole with its prediction from the complete columns, with a bootstrap variance that re-imputes. Valid only for means, given a correct model and missingness at random.",
  source: "Shao and Sitter (1996)",
  revision: 1,
  options,
  validFor: ["mean"],
  perEstimand: true,
  check: (data, { predictors }) => void formulaOf(data, predictors),
  run(data, { predictors, resamples }, context) {
    const formula = formulaOf(data, predictors);
    const design = designMatrix(formula, scopeOf(data));
    const byDefault =
      predictors === undefined ? reportDefault(formula, data.incompleteColumns()) : [];
    const diagnostics = context.targets.length > 0 ? [...design.diagnostics, ...byDefault] : [];
    return imputeOnce(data, regressionOn(design), resamples, context, diagnostics);
  },
});
