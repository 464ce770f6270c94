// Augmented inverse probability weighting (Robins, Rotnitzky and Zhao 1994; Kim and Riddles 2012,
// equation 17). The estimand, being linear in the columns, is applied to m + r(y − m)/p.
import { numbersOf } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import type { DataEstimand } from "../../estimands/estimand.js";
import { InputError } from "../../numerics/errors.js";
import { addScaled, filled, gather, scaled, times } from "../../numerics/vectors.js";
import { usesReplicates } from "../../survey/replicate-weights.js";
import { designReplicates } from "../design-variance.js";
import { type DirectEstimate, type Method, method, type WeightedRows } from "../method.js";
import { columnsOf } from "../options.js";
import { analyseRows } from "../route-covariance.js";
import {
  knownSize,
  type PseudoValues,
  pseudoValueVariance,
  type Sample,
  unadjusted,
} from "./adjustment.js";
import { describeWeights } from "./balance.js";
import { coefficientBlock } from "./coefficient-block.js";
import { type Outcome, residualsOf } from "./outcome-model.js";
import { omittedResponseVariance } from "./response-variance.js";
import { sampleOf } from "./weighting-options.js";
import {
  outcomeOf,
  type WorkingFits,
  type WorkingOptions,
  workingFormulas,
  workingModels,
  workingOptions,
} from "./working-models.js";

function numericOutcome({ data, rows }: Sample, name: string, options: WorkingOptions): Outcome {
  const numbers = numbersOf(data.column(name));
  if (numbers) return outcomeOf(name, gather(numbers, rows), options);
  const remedy = "Code it as numbers, or use augmented-propensity.";
  throw new InputError(`column "${name}"`, "doubly-robust needs a numeric outcome.", remedy);
}

/** How far an outcome is raised in its probe: on its own scale, so that no digits are lost. */
function probeStep({ values }: Outcome): number {
  return values.reduce((most, y) => Math.max(most, Math.abs(y)), 0) || 1;
}

/**
 * All units with their pseudo-outcomes, followed by a probe of zero weight for each outcome: the
 * first unit with that outcome raised, whose derivative gives the estimand's slope in it.
 */
function pseudoRows(
  { rows }: Sample,
  extended: Dataset,
  outcomes: readonly Outcome[],
  { response, outcomes: models }: WorkingFits,
  samplingWeights?: Float64Array,
): WeightedRows {
  const units = extended.rowCount - outcomes.length;
  const columns = outcomes.map((outcome, j) => {
    const values = new Float64Array(extended.rowCount);
    values.set(models[j].fitted);
    for (let k = 0; k < rows.length; k++)
      values[rows[k]] += response.factors[k] * (outcome.values[k] - values[rows[k]]);
    values.fill(values[0], units);
    values[units + j] += probeStep(outcome);
    return { name: outcome.name, type: "continuous" as const, values };
  });
  const weights = new Float64Array(extended.rowCount).fill(1, 0, units);
  if (samplingWeights) weights.set(samplingWeights);
  return { data: extended.withColumns(columns), weights };
}

/** From the derivatives by `pseudoRows`; the sandwich adds what units do through the two fits. */
function pseudoValuesOf(
  { data, rows, design }: Sample,
  outcomes: readonly Outcome[],
  { response, outcomes: models }: WorkingFits,
  sandwich: boolean,
  z: Float64Array,
): PseudoValues {
  const units = data.rowCount;
  const values = z.slice(0, units);
  const residuals = new Float64Array(rows.length);
  const throughOutcomes = new Float64Array(rows.length);
  const shortfalls = design ? design.weights.slice() : filled(units, 1);
  for (let k = 0; k < rows.length; k++) shortfalls[rows[k]] *= 1 - response.factors[k];
  outcomes.forEach((outcome, j) => {
    const slope = (z[units + j] - z[0]) / probeStep(outcome);
    addScaled(residuals, slope, residualsOf(outcome.values, models[j].fitted, rows));
    if (sandwich) addScaled(throughOutcomes, slope, models[j].influence(shortfalls));
  });
  const own = times(residuals, response.factors);
  if (!sandwich) return { values, jumps: () => own };
  const { values: throughResponse, jumps } = response.pseudoValues(residuals);
  addScaled(values, 1, throughResponse);
  for (let k = 0; k < rows.length; k++) values[rows[k]] += throughOutcomes[k] - own[k];
  return { values, jumps: jumps && (() => jumps().map((jump, k) => jump + throughOutcomes[k])) };
}

export const doublyRobust: Method = method({
  name: "doubly-robust",
  summary:
    "Averages a predicted outcome and adds the inverse-probability-weighted residuals. Assumes missingness at random, and that either the response or the outcome model is right.",
  source: "Robins, Rotnitzky and Zhao (1994); Kim and Riddles (2012)",
  revision: 1,
  options: workingOptions,
  validFor: ["mean", "parameter"],
  perEstimand: true,
  survey: "weighted",
  check: (data, options) => void workingFormulas(data, options),
  run(data, options, context) {
    const { design, random, targets } = context;
    const sample = sampleOf(data, options.columns, context);
    const { rows } = sample;
    const units = data.rowCount;
    if (rows.length === units) {
      workingFormulas(data, options, design);
      return unadjusted(sample);
    }
    const names = options.columns === undefined ? targets : columnsOf(options.columns, data);
    const outcomes = targets
      .filter((name) => names.includes(name))
      .map((name) => numericOutcome(sample, name, options));
    const { covariates, fit } = workingModels(sample, outcomes, options);
    const fits = fit(design?.weights);
    const size = options.form === "ratio" ? undefined : knownSize(sample);
    const extended = data.take(
      new Int32Array(units + outcomes.length).map((_, i) => (i < units ? i : 0)),
    );
    const rowsUnder = (own: WorkingFits, weights?: Float64Array): WeightedRows => ({
      ...pseudoRows(sample, extended, outcomes, own, weights),
      size,
    });
    const { factors, coefficients } = fits.response;
    const replicated = design !== undefined && usesReplicates(design);
    const route = replicated
      ? designReplicates(design, random, (weights) => rowsUnder(fit(weights), weights))
      : pseudoValueVariance(sample, factors, { fixedResponse: options.fixed_response }, (z) =>
          pseudoValuesOf(sample, outcomes, fits, options.variance === "sandwich", z),
        );
    const estimate = (estimand: DataEstimand): DirectEstimate[] => {
      const analysis = analyseRows(estimand, rowsUnder(fits, design?.weights), route);
      const { terms, values, diagnostics } = analysis.fit;
      return terms.map((term, k) => {
        const se = Math.sqrt(analysis.covariance[k * terms.length + k]);
        return { term, estimate: values[k], se, df: analysis.df, diagnostics };
      });
    };
    const weights = design ? times(factors, gather(design.weights, rows)) : scaled(factors, 1);
    const [details, warnings] = describeWeights(covariates, rows, weights, design?.weights);
    if (replicated && !options.fixed_response) warnings.push(...omittedResponseVariance(design));
    return {
      shape: "direct",
      estimate,
      parameters: coefficients && {
        response: coefficientBlock(sample, coefficients, (all) => fit(all).response),
      },
      details,
      diagnostics: [...fits.diagnostics, ...warnings],
    };
  },
});
