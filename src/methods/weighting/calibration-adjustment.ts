// Weights from a response model whose coefficients make them reproduce the sample's totals.
import { calibrate, inverseProbability } from "../../models/calibration.js";
import { emptyProbabilities, LINKS, type LinkName } from "../../models/links.js";
import { crossVector } from "../../numerics/cross-product.js";
import { FitError } from "../../numerics/errors.js";
import { rowOf } from "../../numerics/matrices.js";
import { combine, filled, gather, sum, times } from "../../numerics/vectors.js";
import type { Adjustment, PseudoValues } from "./adjustment.js";
import { nearZeroWarnings, type ResponseModel } from "./response-model.js";

/** The pseudo-values fitted + r f (z − fitted), where `fitted` has a value for every unit. */
export function regressionPseudoValues(
  rows: Int32Array,
  factors: Float64Array,
  z: Float64Array,
  fitted: Float64Array,
): PseudoValues {
  const jumps = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) {
    jumps[k] = factors[k] * (z[k] - fitted[rows[k]]);
    fitted[rows[k]] += jumps[k];
  }
  return { values: fitted, jumps: () => jumps };
}

/**
 * Solves Σ w r x/p = Σ w x (Kim and Riddles 2012, equation 15). `model` is the maximum-likelihood
 * fit, which has checked the columns and gives the start.
 */
export function calibrationAdjustment(
  { fit, names, columns, diagnostics }: ResponseModel,
  rows: Int32Array,
  link: LinkName,
  weights?: Float64Array,
): Adjustment {
  const units = columns[0].length;
  const calibration = calibrate({
    columns: columns.map((column) => gather(column, rows)),
    totals: weights ? crossVector(columns, weights) : Float64Array.from(columns, sum),
    weights: weights && gather(weights, rows),
    shape: inverseProbability(link),
    start: fit.separation ? undefined : fit.coefficients,
  });
  if (!calibration.solved) {
    throw new FitError(
      `No response probabilities reproduce the sample's total of ${names[calibration.column]}: nonrespondents lie beyond the respondents on it. Coarsen or drop it, or fit by likelihood.`,
    );
  }
  const { factors, multipliers } = calibration;
  const derivatives = (): Float64Array[] => {
    const gaps = filled(units, 1);
    for (let k = 0; k < rows.length; k++) gaps[rows[k]] -= factors[k];
    const byTotal = calibration.sensitivity();
    return names.map((_, j) => times(combine(columns, rowOf(byTotal, j, names.length)), gaps));
  };
  const probabilities = emptyProbabilities(units);
  LINKS[link].evaluate(combine(columns, multipliers), probabilities);
  return {
    factors,
    pseudoValues: (z) =>
      regressionPseudoValues(rows, factors, z, combine(columns, calibration.regress(z))),
    coefficients: fit.separation ? undefined : { terms: names, values: multipliers, derivatives },
    diagnostics: [
      ...diagnostics.filter(({ code }) => code !== "small-propensity"),
      ...nearZeroWarnings({ names, columns }, multipliers, probabilities.event),
    ],
  };
}
