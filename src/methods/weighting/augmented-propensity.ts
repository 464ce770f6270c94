// Kim and Riddles (2012, section 3): the odds of nonresponse are tilted, 1/p* = 1 + (1/p − 1)exp(λ′c),
// until the weights reproduce the sample's totals of c = (1, m), m being the predicted outcomes.
import type { z } from "zod";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { namesInFormula } from "../../language/formula.js";
import { type Calibration, calibrate, raking } from "../../models/calibration.js";
import { fitLeastSquares } from "../../models/least-squares.js";
import { crossVector } from "../../numerics/cross-product.js";
import { FitError } from "../../numerics/errors.js";
import { addScaled, combine, filled, gather, scaled, times } from "../../numerics/vectors.js";
import { type Method, method } from "../method.js";
import { columnsOf, predictorsOf, predictorsOption } from "../options.js";
import { type Adjustment, adjustedResult, type PseudoValues, unadjusted } from "./adjustment.js";
import { type Outcome, residualsOf } from "./outcome-model.js";
import { sampleOf } from "./weighting-options.js";
import {
  outcomeOf,
  type WorkingFits,
  workingFormulas,
  workingModels,
  workingOptions,
} from "./working-models.js";

const options = workingOptions.extend({
  outcome: predictorsOption
    .optional()
    .describe(
      "What the weights should be efficient for, as in y + log(z). Default: the incomplete columns in use.",
    ),
});
type Options = z.infer<typeof options>;

interface Tilt {
  readonly rows: Int32Array;
  readonly fits: WorkingFits;
  readonly weights: Float64Array;
  /** c, on all units. */
  readonly controls: readonly Float64Array[];
  /** w(1/p − 1), on the respondents. */
  readonly odds: Float64Array;
  readonly calibration: Calibration;
  readonly factors: Float64Array;
}

/** Remark 2, which takes λ to be zero, as it is in the limit if the response model is right. */
function underResponseModel(tilt: Tilt, z: Float64Array): PseudoValues {
  const { rows, fits, controls, odds, calibration, factors } = tilt;
  const observed = controls.map((column) => gather(column, rows));
  const { kept, coefficients, residuals } = fitLeastSquares(observed, z, odds);
  const { values, jumps } = fits.response.pseudoValues(residuals);
  kept.forEach((j, k) => {
    addScaled(values, coefficients[k], controls[j]);
  });
  // Their variance is to have the factor 1 − p, where the caller applies 1 − p*.
  const untilted = (jump: number, k: number): number =>
    jump * Math.sqrt(factors[k] / (fits.response.factors[k] * calibration.factors[k]));
  return { values, jumps: jumps && (() => jumps().map(untilted)) };
}

/** The whole derivative by the sampling weights: directly, and through λ and both models. */
function underEitherModel(tilt: Tilt, z: Float64Array): PseudoValues {
  const { rows, fits, weights, controls, calibration, factors } = tilt;
  const slopes = calibration.regress(z);
  const fitted = combine(controls, slopes);
  const residuals = residualsOf(z, fitted, rows);
  const { values, jumps } = fits.response.pseudoValues(times(residuals, calibration.factors));
  const own = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) own[k] = (1 - calibration.factors[k]) * residuals[k];
  fits.outcomes.forEach(({ influence }, j) => {
    const [slope, multiplier] = [slopes[j + 1], calibration.multipliers[j + 1]];
    const byFitted = scaled(weights, slope);
    for (let k = 0; k < rows.length; k++) {
      const effect = multiplier * (factors[k] - 1) * residuals[k] - slope * factors[k];
      byFitted[rows[k]] += weights[rows[k]] * effect;
    }
    addScaled(own, 1, influence(byFitted));
  });
  addScaled(values, 1, fitted);
  for (let k = 0; k < rows.length; k++) values[rows[k]] += own[k];
  return { values, jumps: jumps && (() => jumps().map((jump, k) => jump + own[k])) };
}

function augment(
  rows: Int32Array,
  outcomes: readonly Outcome[],
  fits: WorkingFits,
  weights: Float64Array,
  variance: Options["variance"],
): Adjustment {
  const controls = [filled(weights.length, 1), ...fits.outcomes.map(({ fitted }) => fitted)];
  const excess = scaled(fits.response.factors, 1, -1);
  const odds = times(excess, gather(weights, rows));
  const absent = weights.slice();
  for (let k = 0; k < rows.length; k++) absent[rows[k]] = 0;
  const calibration = calibrate({
    columns: controls.map((column) => gather(column, rows)),
    totals: crossVector(controls, absent),
    weights: odds,
    shape: raking,
  });
  if (!calibration.solved) {
    const { name } = outcomes[Math.max(0, calibration.column - 1)];
    throw new FitError(
      `Nonrespondents' predictions of ${name} lie beyond the respondents', so no weights reproduce their total. Use fewer predictors, or doubly-robust, which extrapolates.`,
    );
  }
  const factors = scaled(times(excess, calibration.factors), 1, 1);
  const tilt = { rows, fits, weights, controls, odds, calibration, factors };
  return {
    factors,
    pseudoValues: (z) => (variance === "sandwich" ? underEitherModel : underResponseModel)(tilt, z),
    coefficients: fits.response.coefficients,
    diagnostics: fits.diagnostics,
  };
}

export const augmentedPropensity: Method = method({
  name: "augmented-propensity",
  summary:
    "Propensity weights adjusted to reproduce the sample's total of a predicted outcome. Assumes missingness at random; that outcome's mean is right if either the response or the outcome model is.",
  source: "Kim and Riddles (2012)",
  revision: 1,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  survey: "weighted",
  check(data, given) {
    workingFormulas(data, given);
    if (given.outcome !== undefined) predictorsOf(given.outcome, data);
  },
  run(data, given, context) {
    const incomplete =
      given.columns === undefined ? context.targets : columnsOf(given.columns, data);
    const formula = predictorsOf(given.outcome ?? [...incomplete], data);
    const sample = sampleOf(
      data,
      [...new Set([...incomplete, ...namesInFormula(formula)])],
      context,
    );
    const { rows } = sample;
    if (rows.length === data.rowCount) {
      workingFormulas(data, given, context.design);
      return unadjusted(sample);
    }
    const { names, columns } = designMatrix(
      { ...formula, intercept: true },
      scopeOf(data.take(rows)),
    );
    const outcomes = names.slice(1).map((name, j) => outcomeOf(name, columns[j + 1], given));
    const { covariates, fit } = workingModels(sample, outcomes, given);
    const adjust = (weights?: Float64Array): Adjustment =>
      augment(rows, outcomes, fit(weights), weights ?? filled(data.rowCount, 1), given.variance);
    const settings = { covariates, form: given.form, fixedResponse: given.fixed_response };
    return adjustedResult(sample, adjust, settings);
  },
});
