import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS, type DataEstimand } from "../../estimands/estimand.js";
import { DualSolver } from "../../models/empirical-likelihood/dual.js";
import { fitLeastSquares } from "../../models/least-squares.js";
import { qchisq } from "../../numerics/distributions.js";
import { type Diagnostic, InputError, warning } from "../../numerics/errors.js";
import { dot, scaled, sum, times } from "../../numerics/vectors.js";
import {
  type DirectEstimate,
  type Method,
  type MethodContext,
  method,
  type WeightedResult,
} from "../method.js";
import { analyseRows } from "../route-covariance.js";
import { adjustedResult } from "../weighting/adjustment.js";
import { sampleOf } from "../weighting/weighting-options.js";
import {
  auxiliariesOf,
  type CalibratedAdjustment,
  calibratedAdjustment,
  type Phases,
} from "./calibrated-adjustment.js";
import {
  type CalibratedOptions,
  calibratedOptions,
  checkCalibrated,
  inverseProbabilities,
  knownMeans,
  outcomeFormula,
} from "./options.js";
import { ratioEstimates, requireProfile } from "./ratio-intervals.js";
import { likelihoodTilt, linearTilt } from "./tilt.js";

function calibrated(
  data: Dataset,
  given: CalibratedOptions,
  context: MethodContext,
  phases: Phases,
): [WeightedResult, CalibratedAdjustment] {
  const { design } = context;
  const sample = sampleOf(data, given.columns, context);
  const auxiliaries = auxiliariesOf(
    data,
    outcomeFormula(data, given.predictors, design),
    knownMeans(data, given),
  );
  const inner = inverseProbabilities(sample, given);
  const adjust = (weights?: Float64Array): CalibratedAdjustment =>
    calibratedAdjustment(sample, inner(weights), auxiliaries, phases, weights);
  const whole = adjust(design?.weights);
  const result = adjustedResult(
    sample,
    (weights) => (weights === design?.weights ? whole : adjust(weights)),
    {
      covariates: () => auxiliaries,
      fixedResponse: given.fixed_response,
    },
  );
  return [result, whole];
}

/** χ²(1) is taken to misjudge the statistic when the two variances differ by this factor. */
const MISJUDGED = 1.5;

function unscaledWarnings(term: string, scale: number): Diagnostic[] {
  if (scale < MISJUDGED && scale > 1 / MISJUDGED) return [];
  const message = `The variance of ${term} is ${scale.toPrecision(2)} times what the likelihood ratio assumes, so its interval is too ${scale > 1 ? "short" : "long"}. Set interval to weighted-chi-square.`;
  return [warning("unscaled-ratio", message)];
}

/**
 * The statistic tends to χ²(1) times the ratio of the estimate's variance to the one that the
 * respondents' likelihood implies. That is 1 under the conditions of Theorem 3.5.2.
 */
function byRatio(
  result: WeightedResult,
  { start, gaps }: CalibratedAdjustment,
  rescaled: boolean,
  units?: number,
): (estimand: DataEstimand, level: number) => DirectEstimate[] {
  const weights = result.weights as Float64Array;
  const side = gaps.map((column) => times(column, start));
  const statistic = side.length > 0 ? new DualSolver().solve(side).statistic : 0;
  const weighted = gaps.map((column) => times(column, weights));
  // The weights' sum is fixed, so a total varies as its deviations from the mean do.
  const centred = (z: Float64Array): Float64Array => scaled(z, 1, -dot(z, weights) / sum(weights));
  return (estimand, level) => {
    const { fit, covariance } = analyseRows(estimand, result, result.variance);
    const equations = estimand.equations(result.data, units);
    requireProfile(estimand.text, equations);
    const variances = fit.terms.map((_, k) => covariance[k * (fit.terms.length + 1)]);
    const scales = fit
      .derivatives()
      .map(
        (z, k) =>
          variances[k] / fitLeastSquares(weighted, times(centred(z), weights)).residualSumOfSquares,
      );
    const byUnit = (column: Float64Array): Float64Array => times(column, start);
    const likelihood = { equations, theta: equations.solve(weights), byUnit, side, statistic };
    const critical = scales.map((scale) => qchisq(level, 1) * (rescaled ? scale : 1));
    const doubts = rescaled
      ? []
      : fit.terms.flatMap((term, k) => (variances[k] > 0 ? unscaledWarnings(term, scales[k]) : []));
    return ratioEstimates(likelihood, variances.map(Math.sqrt), critical, level, [
      ...fit.diagnostics,
      ...doubts,
    ]);
  };
}

export const respondentEl: Method = method({
  name: "respondent-el",
  summary:
    "Calibrates inverse-probability weights to the whole sample's means, and to any known for the population, by the respondents' empirical likelihood. Assumes missingness at random, and a correct response model or an outcome linear in its predictors.",
  source: "Chen (2012), chapter 3",
  revision: 1,
  options: calibratedOptions.extend({
    interval: z
      .enum(["wald", "weighted-chi-square", "likelihood-ratio"])
      .default("wald")
      .describe(
        "From the standard error; from the likelihood ratio, scaled by an estimated ratio of variances; or from the ratio as it stands, which suits a correct regression on complete predictors.",
      ),
  }),
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  survey: "weighted",
  check: (data, given) => checkCalibrated("respondent-el", data, given),
  run(data, given, context) {
    checkCalibrated("respondent-el", data, given);
    const { interval } = given;
    if (interval === "likelihood-ratio" && context.design) {
      const reason = "The unscaled likelihood ratio takes no account of a survey design.";
      throw new InputError(
        "option interval of respondent-el",
        reason,
        "Choose weighted-chi-square.",
      );
    }
    const [result, adjustment] = calibrated(data, given, context, {
      first: likelihoodTilt,
      second: likelihoodTilt,
    });
    if (interval === "wald") return result;
    const units = context.design ? undefined : data.rowCount;
    const estimate = byRatio(result, adjustment, interval === "weighted-chi-square", units);
    return { ...result, estimate };
  },
});

export const twoPhaseRegression: Method = method({
  name: "two-phase-regression",
  summary:
    "The regression estimator for respondents or a second phase, on the whole sample's means and any known for the population. Its weights can be negative. Assumes what respondent-el does.",
  source: "Chen (2012), section 3.7.2; Dupont (1995)",
  revision: 1,
  options: calibratedOptions.extend({
    first_phase: z
      .enum(["calibrated", "plain"])
      .default("calibrated")
      .describe(
        "Whether the whole sample's means are first improved by regression on the constraints.",
      ),
  }),
  validFor: [...DATA_KINDS, "parameter"],
  perEstimand: true,
  survey: "weighted",
  check: (data, given) => checkCalibrated("two-phase-regression", data, given),
  run(data, given, context) {
    checkCalibrated("two-phase-regression", data, given);
    const first = given.first_phase === "calibrated" ? linearTilt : undefined;
    const [result] = calibrated(data, given, context, { first, second: linearTilt });
    const negative = (result.weights as Float64Array).filter((weight) => weight < 0).length;
    if (negative === 0) return result;
    const message = `${negative} weights are negative, so a share can fall outside 0 to 1. respondent-el keeps them positive.`;
    return {
      ...result,
      diagnostics: [...(result.diagnostics ?? []), warning("negative-weights", message)],
    };
  },
});
