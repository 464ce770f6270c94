// The regression of an incomplete outcome on complete predictors, fitted to the respondents.
import { fitBinary } from "../../models/binary-regression.js";
import { droppedTerms } from "../../models/dropped-terms.js";
import { fitLeastSquares } from "../../models/least-squares.js";
import { crossVector } from "../../numerics/cross-product.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import { choleskySolve } from "../../numerics/matrices.js";
import { combine, gather, times } from "../../numerics/vectors.js";
import type { Predictors } from "./response-model.js";

/** An outcome's values on the respondents, and the form of its regression. */
export interface Outcome {
  readonly name: string;
  readonly values: Float64Array;
  readonly logistic: boolean;
}

export interface OutcomeModel {
  /** The columns that the fit kept, on all units, and their coefficients. */
  readonly columns: readonly Float64Array[];
  readonly coefficients: Float64Array;
  /** m, for every unit. */
  readonly fitted: Float64Array;
  /** From a for every unit, the derivative of Σ a m by each respondent's sampling weight. */
  influence(a: Float64Array): Float64Array;
  readonly diagnostics: readonly Diagnostic[];
}

/** m, and its derivative by the linear predictor. */
export function meansAt(
  predictor: Float64Array,
  logistic: boolean,
): { means: Float64Array; slopes: Float64Array } {
  const slopes = new Float64Array(predictor.length);
  if (!logistic) return { means: predictor, slopes: slopes.fill(1) };
  const means = new Float64Array(predictor.length);
  for (let i = 0; i < predictor.length; i++) {
    means[i] = 1 / (1 + Math.exp(-predictor[i]));
    slopes[i] = means[i] * (1 - means[i]);
  }
  return { means, slopes };
}

/** y − m, for each respondent. */
export function residualsOf(y: Float64Array, fitted: Float64Array, rows: Int32Array): Float64Array {
  const residuals = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) residuals[k] = y[k] - fitted[rows[k]];
  return residuals;
}

/** Least squares or logistic regression, under the sampling `weights` of all units. */
export function fitOutcomeModel(
  { name, values, logistic }: Outcome,
  predictors: Predictors,
  rows: Int32Array,
  weights?: Float64Array,
): OutcomeModel {
  const all = predictors.columns.map((column) => gather(column, rows));
  const own = weights && gather(weights, rows);
  const binary = logistic ? fitBinary(all, values, { weights: own }) : undefined;
  const { kept, coefficients, lower } = binary ?? fitLeastSquares(all, values, own);
  const columns = kept.map((j) => predictors.columns[j]);
  const { means, slopes } = meansAt(combine(columns, coefficients), logistic);
  const diagnostics = droppedTerms(predictors.names, kept, `the model of ${name}`);
  if (binary?.separation) {
    const culprits = binary.separation.columns.map((j) => predictors.names[j]).join(", ");
    const message = `Among respondents, ${name} is predicted perfectly at some values of ${culprits}, so standard errors may be too small.`;
    diagnostics.push(warning("separation", message, name));
  }
  const influence = (a: Float64Array): Float64Array => {
    const direction = choleskySolve(lower, crossVector(columns, times(a, slopes)));
    const observed = kept.map((j) => all[j]);
    return times(combine(observed, direction), residualsOf(values, means, rows));
  };
  return { columns, coefficients, fitted: means, influence, diagnostics };
}
