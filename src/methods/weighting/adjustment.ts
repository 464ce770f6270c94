// What all weighting under missingness at random shares: from a way of adjusting the respondents'
// sampling weights to weighted rows and their variance (Kim and Riddles 2012, section 4).
import type { Dataset } from "../../data/dataset.js";
import type { ParameterBlock } from "../../estimands/estimand.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { type Diagnostic, FitError, InputError } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { dot, filled, gather, scaled, sum, times } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { covarianceOfTotals } from "../../survey/linearisation.js";
import { usesReplicates } from "../../survey/replicate-weights.js";
import { completeDataVariance, designReplicates } from "../design-variance.js";
import type { VarianceRoute, WeightedResult } from "../method.js";
import { describeWeights } from "./balance.js";
import { coefficientBlock } from "./coefficient-block.js";
import type { Predictors } from "./response-model.js";
import { addResponseVariance, omittedResponseVariance } from "./response-variance.js";

/** A sample, and those of its rows that responded. */
export interface Sample {
  readonly data: Dataset;
  readonly rows: Int32Array;
  readonly design?: SurveyDesign;
  readonly random: RandomStream;
}

/** Values η such that the adjusted total of z varies as Σ wη does, w being the sampling weights. */
export interface PseudoValues {
  /** One for each unit of the sample. The caller may overwrite them. */
  readonly values: Float64Array;
  /** For each respondent, how much smaller its value would be had it not responded. */
  readonly jumps?: () => Float64Array;
}

/** A fitted model's coefficients, with each one's derivatives by the sampling weights. */
export interface Coefficients extends Pick<ParameterBlock, "terms" | "values"> {
  derivatives(): Float64Array[];
  /** Where a textbook covariance exists for independent units. */
  readonly covariance?: () => Float64Array;
}

/** The respondents' sampling weights are multiplied by `factors`, their inverse propensities. */
export interface Adjustment {
  readonly factors: Float64Array;
  /** `z` has a value for each respondent. */
  pseudoValues(z: Float64Array): PseudoValues;
  /** Absent under separation, where some are infinite. */
  readonly coefficients?: Coefficients;
  readonly diagnostics: readonly Diagnostic[];
  readonly details?: Readonly<Record<string, unknown>>;
}

/** The adjustment under any sampling weights; without them the units count equally. */
export type Adjuster = (samplingWeights?: Float64Array) => Adjustment;

export interface WeightingSettings {
  /** The covariates whose balance is reported. */
  readonly covariates: () => Predictors;
  /** Default: `ratio`. */
  readonly form?: "ratio" | "unnormalised";
  readonly fixedResponse?: boolean;
  /** Without a design, use normal limits and no factor n/(n − 1). */
  readonly asymptotic?: boolean;
}

/** The divisor of a mean in unnormalised form. */
export function knownSize({ data, design }: Sample): number {
  if (!design) return data.rowCount;
  if (design.populationSize !== undefined) return design.populationSize;
  const remedy = "Give the design a population size, or use the ratio form.";
  throw new InputError("option form", "unnormalised divides by the population's size.", remedy);
}

/** The result when everybody responds. */
export function unadjusted({ data, rows, design, random }: Sample): WeightedResult {
  const weights = design?.weights;
  const [details] = describeWeights(
    () => ({ names: [], columns: [] }),
    rows,
    weights ?? filled(rows.length, 1),
  );
  const variance = completeDataVariance(data, design, random);
  return { shape: "weighted", data, rows, weights, variance, details };
}

/** The adjusted weights, and what they were multiplied by to sum to the whole sample's. */
function finalWeights(
  { data, rows }: Sample,
  factors: Float64Array,
  ratio: boolean,
  samplingWeights?: Float64Array,
): [Float64Array, number] {
  const raw = samplingWeights ? times(factors, gather(samplingWeights, rows)) : factors;
  const total = sum(raw);
  if (!(total > 0)) throw new FitError("Every respondent has zero weight.");
  const scale = ratio ? (samplingWeights ? sum(samplingWeights) : data.rowCount) / total : 1;
  return [scaled(raw, scale), scale];
}

/** The variance from each term's pseudo-values, with the part due to response (equation 29). */
export function pseudoValueVariance(
  sample: Sample,
  factors: Float64Array,
  { fixedResponse, asymptotic }: Pick<WeightingSettings, "fixedResponse" | "asymptotic">,
  pseudoValues: (z: Float64Array) => PseudoValues,
): VarianceRoute {
  const { data, rows, design } = sample;
  const covariance = (derivatives: readonly Float64Array[]): Float64Array => {
    const terms = derivatives.map(pseudoValues);
    const values = terms.map((term) => term.values);
    if (!design) return asymptotic ? crossProduct(values) : covarianceOfTotals(values);
    const sampling = covarianceOfTotals(
      values.map((column) => times(column, design.weights, column)),
      design,
    );
    return fixedResponse ? sampling : addResponseVariance(sampling, design, rows, factors, terms);
  };
  const df = design?.df ?? (asymptotic ? Infinity : data.rowCount - 1);
  return { kind: "linearised", df, covariance };
}

/** The weighted respondents, with the variance that the sample's design asks for. */
export function adjustedResult(
  sample: Sample,
  adjust: Adjuster,
  settings: WeightingSettings,
): WeightedResult {
  const { rows, design, random } = sample;
  const ratio = settings.form !== "unnormalised";
  const size = ratio ? undefined : knownSize(sample);
  const adjustment = adjust(design?.weights);
  const { factors, coefficients } = adjustment;
  const [weights, scale] = finalWeights(sample, factors, ratio, design?.weights);
  const data = sample.data.take(rows);
  const pseudoValues = (z: Float64Array): PseudoValues => {
    if (!ratio) return adjustment.pseudoValues(z);
    // Scaling the weights to the sample's sum amounts to centring z.
    const centre = dot(weights, z) / sum(weights);
    const centred = adjustment.pseudoValues(scaled(z, scale, -scale * centre));
    return design ? { ...centred, values: scaled(centred.values, 1, centre) } : centred;
  };
  const replicated = design !== undefined && usesReplicates(design);
  const variance = replicated
    ? designReplicates(design, random, (all) => ({
        data,
        size,
        weights: finalWeights(sample, adjust(all).factors, ratio, all)[0],
      }))
    : pseudoValueVariance(sample, factors, settings, pseudoValues);
  const [details, warnings] = describeWeights(
    settings.covariates,
    rows,
    weights,
    design?.weights,
    adjustment.details,
  );
  if (replicated && !settings.fixedResponse) warnings.push(...omittedResponseVariance(design));
  return {
    shape: "weighted",
    data,
    rows,
    weights,
    size,
    variance,
    parameters: coefficients && { response: coefficientBlock(sample, coefficients, adjust) },
    details,
    diagnostics: [...adjustment.diagnostics, ...warnings],
  };
}
