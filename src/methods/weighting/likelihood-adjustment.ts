// Weights from a response model fitted by maximum likelihood.
import { z } from "zod";
import type { BinaryFit } from "../../models/binary-regression.js";
import type { LinkName } from "../../models/links.js";
import { crossProduct, crossVector } from "../../numerics/cross-product.js";
import { cholesky, choleskyInverse, choleskySolve, rowOf } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { combine, times } from "../../numerics/vectors.js";
import type { WeightedResult } from "../method.js";
import {
  type Adjustment,
  adjustedResult,
  type Coefficients,
  type Sample,
  unadjusted,
  type WeightingSettings,
} from "./adjustment.js";
import {
  fitResponseModel,
  indicatorOf,
  type Predictors,
  type ResponseModel,
} from "./response-model.js";

export const varianceOption = z
  .enum(["sandwich", "outer-product", "pseudo-values"])
  .default("sandwich")
  .describe(
    "How linearisation estimates the response model's information: from the Hessian; from the scores' outer product, with normal limits (Sang 2018; too small with many predictors); or from respondents alone (Kim and Riddles 2012).",
  );
export type Linearisation = z.infer<typeof varianceOption>;

/** Each row's share of the information, by the linear predictor. */
function informationByRow(
  { scores, probabilities }: BinaryFit,
  linearisation: Linearisation,
): Float64Array {
  const shares = times(scores, scores);
  if (linearisation === "outer-product") return shares;
  // A score is positive exactly for a respondent.
  for (let i = 0; i < shares.length; i++)
    shares[i] = scores[i] > 0 ? shares[i] / probabilities.nonEvent[i] : 0;
  return shares;
}

/**
 * Returns x′I⁻¹Σ x a for every row, as a function of a. Times a row's score, that is what the row
 * does through the coefficients to a total whose derivatives by the linear predictors are a.
 */
export function throughCoefficients(
  { fit, columns }: ResponseModel,
  linearisation: Linearisation,
  weights?: Float64Array,
): (byPredictor: Float64Array) => Float64Array {
  const using =
    (kept: readonly Float64Array[], lower: Float64Array) =>
    (byPredictor: Float64Array): Float64Array =>
      combine(kept, choleskySolve(lower, crossVector(kept, byPredictor)), byPredictor);
  if (linearisation === "sandwich") return using(columns, fit.lower);
  const shares = informationByRow(fit, linearisation);
  if (weights) times(shares, weights, shares);
  const lower = cholesky(crossProduct(columns, shares), columns.length);
  if (lower) return using(columns, lower);
  // Where everybody responds, some directions carry no information and move no weight.
  const basis = orthonormalise(columns, shares);
  return using(
    basis.kept.map((j) => columns[j]),
    basis.lower,
  );
}

export function coefficientsOf({ fit, names, columns }: ResponseModel): Coefficients | undefined {
  if (fit.separation) return undefined;
  const covariance = (): Float64Array => choleskyInverse(fit.lower, names.length);
  const derivatives = (): Float64Array[] => {
    const inverse = covariance();
    return names.map((_, j) =>
      times(combine(columns, rowOf(inverse, j, names.length)), fit.scores),
    );
  };
  return { terms: names, values: fit.coefficients, covariance, derivatives };
}

/** The adjustment 1/p of `rows`, from a model that was fitted under the sampling `weights`. */
export function likelihoodAdjustment(
  model: ResponseModel,
  rows: Int32Array,
  linearisation: Linearisation,
  weights?: Float64Array,
): Adjustment {
  const { scores, probabilities } = model.fit;
  const factors = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) factors[k] = 1 / probabilities.event[rows[k]];
  let through: ReturnType<typeof throughCoefficients> | undefined;
  const effectsOf = (values: Float64Array): Float64Array => {
    const byPredictor = new Float64Array(scores.length);
    for (let k = 0; k < rows.length; k++)
      byPredictor[rows[k]] = -values[k] * factors[k] * scores[rows[k]];
    through ??= throughCoefficients(model, linearisation, weights);
    return through(weights ? times(byPredictor, weights, byPredictor) : byPredictor);
  };
  const jumpsOf = (values: Float64Array): Float64Array => {
    const effects = effectsOf(values);
    return Float64Array.from(
      rows,
      (i, k) => factors[k] * values[k] + (effects[i] * scores[i]) / probabilities.nonEvent[i],
    );
  };
  return {
    factors,
    pseudoValues(values: Float64Array) {
      const effects = effectsOf(values);
      times(effects, scores, effects);
      for (let k = 0; k < rows.length; k++) effects[rows[k]] += factors[k] * values[k];
      return { values: effects, jumps: () => jumpsOf(values) };
    },
    coefficients: coefficientsOf(model),
    diagnostics: model.diagnostics,
  };
}

export interface ResponseModelSettings extends Partial<WeightingSettings> {
  readonly link: LinkName;
  /** Default: `sandwich`. */
  readonly variance?: Linearisation;
}

/**
 * Fits the response model on the given columns, which include the intercept, and weights the
 * respondents by it. Balance is reported on those columns unless `covariates` gives others.
 */
export function weightByResponseModel(
  sample: Sample,
  predictors: Predictors,
  settings: ResponseModelSettings,
): WeightedResult {
  const { data, rows } = sample;
  if (rows.length === data.rowCount) return unadjusted(sample);
  const { link, variance = "sandwich", covariates = () => predictors } = settings;
  const responded = indicatorOf(rows, data.rowCount);
  const adjust = (weights?: Float64Array): Adjustment => {
    const model = fitResponseModel(predictors, responded, link, weights);
    return likelihoodAdjustment(model, rows, variance, weights);
  };
  return adjustedResult(sample, adjust, {
    covariates,
    form: settings.form,
    fixedResponse: settings.fixedResponse,
    asymptotic: variance === "outer-product",
  });
}
