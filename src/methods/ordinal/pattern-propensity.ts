import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { fitMultinomial, multinomialProbabilities } from "../../models/multinomial.js";
import { crossVector } from "../../numerics/cross-product.js";
import { FitError, InputError, note } from "../../numerics/errors.js";
import { choleskySolve, rowOf } from "../../numerics/matrices.js";
import { combine, dot, filled, gather, scaled, sum } from "../../numerics/vectors.js";
import { completeDataVariance, designVariance } from "../design-variance.js";
import { type Method, method } from "../method.js";
import { columnsOf, columnsOption, predictorsOption } from "../options.js";
import { respondentsOf } from "../respondents.js";
import { summariseWeights } from "../weighting/weight-summary.js";
import { covariateFormula, covariatesOf } from "./covariates.js";

const NAME = "pattern-propensity";
/** Each pattern has coefficients of its own. */
const MOST_PATTERNS = 32;

/** The patterns as the outcome of a multinomial model, and those in which a row is of use. */
interface Patterns {
  readonly y: Float64Array;
  readonly classes: number;
  readonly columns: readonly Float64Array[];
  readonly respondents: Int32Array;
  readonly usable: readonly boolean[];
}

interface PatternFit {
  readonly coefficients: Float64Array;
  readonly lower: Float64Array;
  readonly probabilities: readonly Float64Array[];
  /** For each respondent, the probability of any usable pattern. */
  readonly response: Float64Array;
  readonly weights: Float64Array;
}

/** Numbers the patterns that occur, splitting the rows by one column after another. */
function patternCodes(data: Dataset, names: readonly string[]): [Float64Array, number] {
  const y = new Float64Array(data.rowCount);
  let classes = 1;
  for (const name of names) {
    const { values } = data.modelled(name);
    const codeOf = new Int32Array(2 * classes).fill(-1);
    classes = 0;
    for (let i = 0; i < y.length; i++) {
      const key = 2 * y[i] + +Number.isNaN(values[i]);
      if (codeOf[key] < 0) codeOf[key] = classes++;
      y[i] = codeOf[key];
    }
  }
  if (classes <= MOST_PATTERNS) return [y, classes];
  const reason = `The data have ${classes} patterns of missingness, and the limit is ${MOST_PATTERNS}.`;
  throw new InputError(
    `option columns of ${NAME}`,
    reason,
    "Name fewer columns, or use propensity.",
  );
}

function fitPatterns(patterns: Patterns, sampling: Float64Array, start?: Float64Array): PatternFit {
  const { y, classes, columns, respondents, usable } = patterns;
  const relative = scaled(sampling, y.length / sum(sampling));
  const fit = fitMultinomial(columns, { y, classes, weights: relative }, start);
  if (!fit) {
    throw new FitError(
      "The model of the patterns has no finite fit: some pattern never occurs at some values of the predictors. Use fewer predictors or columns, or use propensity.",
    );
  }
  const probabilities = multinomialProbabilities(columns, y.length, fit.coefficients);
  const response = gather(combine(probabilities, usable.map(Number)), respondents);
  const inverse = gather(sampling, respondents);
  for (let k = 0; k < inverse.length; k++) inverse[k] /= response[k];
  return {
    ...fit,
    probabilities,
    response,
    weights: scaled(inverse, sum(sampling) / sum(inverse)),
  };
}

/** Each unit's contribution through its own weight, the weights' fixed sum, and the fitted model. */
function contributions(
  { y, columns, respondents, usable }: Patterns,
  { lower, probabilities, response, weights }: PatternFit,
  sampling: Float64Array,
  z: Float64Array,
): Float64Array {
  const design = [filled(y.length, 1), ...columns];
  const total = sum(sampling);
  const centre = dot(weights, z) / total;
  const own = weights.map((weight, k) => weight * (z[k] - centre));
  const byCoefficient = new Float64Array((usable.length - 1) * design.length);
  const work = new Float64Array(y.length);
  for (let l = 1; l < usable.length; l++) {
    for (let k = 0; k < respondents.length; k++) {
      const i = respondents[k];
      work[i] = own[k] * probabilities[l][i] * (1 - +usable[l] / response[k]);
    }
    byCoefficient.set(crossVector(design, work), (l - 1) * design.length);
  }
  const direction = choleskySolve(lower, scaled(byCoefficient, y.length / total));
  const result = scaled(sampling, centre);
  for (let l = 1; l < usable.length; l++) {
    combine(design, rowOf(direction, l - 1, design.length), work);
    for (let i = 0; i < y.length; i++) {
      result[i] += sampling[i] * work[i] * (+(y[i] === l) - probabilities[l][i]);
    }
  }
  for (let k = 0; k < respondents.length; k++) result[respondents[k]] += own[k];
  return result;
}

export const patternPropensity: Method = method({
  name: NAME,
  summary:
    "Weights the rows that an estimand can use by their inverse probability under one multinomial logit model of the pattern of missingness. Assumes that the pattern depends on complete columns alone, as modelled.",
  source: "She and Wu (2019)",
  revision: 1,
  options: z.strictObject({
    response: predictorsOption
      .optional()
      .describe("Predictors of the pattern, as in x + log(z). Default: every complete column."),
    columns: columnsOption
      .optional()
      .describe(
        "The columns whose pattern is modelled, beside the estimand's. Default: every incomplete column.",
      ),
  }),
  validFor: DATA_KINDS,
  perEstimand: true,
  survey: "weighted",
  check(data, { response, columns = [] }) {
    columnsOf(columns, data);
    covariateFormula(data, response, []);
  },
  run(data, { response, columns }, { targets, design, random }) {
    const formula = covariateFormula(data, response, design?.columns ?? []);
    const names = columns === undefined ? data.incompleteColumns() : columnsOf(columns, data);
    const rows = respondentsOf(data, targets);
    if (rows.length === data.rowCount) {
      const variance = completeDataVariance(data, design, random);
      return { shape: "weighted", data, rows, weights: design?.weights, variance };
    }
    const sampling = design?.weights ?? filled(data.rowCount, 1);
    const covariates = covariatesOf(data, formula, sampling, "the model of the patterns");
    const [y, classes] = patternCodes(data, [...names, ...targets]);
    const usable = new Array<boolean>(classes).fill(false);
    for (const row of rows) usable[y[row]] = true;
    const patterns = { y, classes, columns: covariates.columns, respondents: rows, usable };
    const fit = fitPatterns(patterns, sampling);
    const kept = data.take(rows);
    const [summary, warnings] = summariseWeights(fit.weights);
    const message = "Nothing predicts the pattern, so this is an analysis of the available rows.";
    const bare = covariates.columns.length === 0 ? [note("no-predictors", message)] : [];
    return {
      shape: "weighted",
      data: kept,
      rows,
      weights: fit.weights,
      variance: designVariance(design, data.rowCount, random, {
        contributions: (derivatives) => contributions(patterns, fit, sampling, derivatives),
        reweigh: (replicate) => ({
          data: kept,
          weights: fitPatterns(patterns, replicate, fit.coefficients).weights,
        }),
      }),
      details: { weights: summary },
      diagnostics: [...covariates.diagnostics, ...bare, ...warnings],
    };
  },
});
