// The estimating functions of Sang (2018, chapter 2) at any coefficients of the response models:
// each wave's scores, and (r/π − 1)(x − μ) for the auxiliary variables x.
import type { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import { binaryScores } from "../../models/binary-posterior.js";
import { droppedTerms } from "../../models/dropped-terms.js";
import {
  emptyProbabilities,
  LINKS,
  type LinkName,
  type Probabilities,
} from "../../models/links.js";
import { type Diagnostic, note } from "../../numerics/errors.js";
import { backSolve, multiply } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { combine, filled, scaled } from "../../numerics/vectors.js";
import { predictorsOf } from "../options.js";
import { requireObserved } from "../respondents.js";
import { fitResponseModel, type Predictors, type ResponseModel } from "./response-model.js";
import { baselineCovariates, inWave, type Panel, termsAt, type Wave } from "./waves.js";

/** A wave's model on uncorrelated columns of mean square 1, on which solvers and samplers work. */
export interface WaveModel {
  readonly wave: Wave;
  readonly model: ResponseModel;
  readonly basis: readonly Float64Array[];
  /** Where its coefficients start among those of all waves. */
  readonly offset: number;
  /** From coefficients on the basis to those of the predictors. */
  coefficientsOf(point: Float64Array): Float64Array;
}

export interface PanelModel {
  readonly units: number;
  readonly rows: Int32Array;
  readonly link: LinkName;
  readonly waves: readonly WaveModel[];
  readonly terms: readonly string[];
  /** The maximum-likelihood estimate, on the bases. */
  readonly start: Float64Array;
  /** Centred, uncorrelated and of mean square 1. */
  readonly auxiliary: readonly Float64Array[];
  /** The predictors of response and the auxiliary variables, as they stand. */
  covariates(): Predictors;
  readonly diagnostics: readonly Diagnostic[];
}

/** The arrays are overwritten when the same evaluator is called again. */
export interface PanelState {
  /** 1/π, for each respondent. */
  readonly factors: Float64Array;
  /** For each wave's rows at risk: the linear predictor, and the score by it. */
  readonly predictors: readonly Float64Array[];
  readonly scores: readonly Float64Array[];
  readonly probabilities: readonly Probabilities[];
  /** On all units: the scores by each coefficient, then each auxiliary variable's function. */
  readonly moments: readonly Float64Array[];
}

export function auxiliaryFormula(
  data: Dataset,
  option: Parameters<typeof predictorsOf>[0],
): Formula {
  const formula = predictorsOf(option, data);
  requireObserved(data, namesInFormula(formula), "an auxiliary variable", "Leave it out.");
  return formula;
}

// The loops are functions of their own, since a sampler calls them for every draw.

function divideAt(factors: Float64Array, by: Float64Array, rows: Int32Array): void {
  for (let k = 0; k < rows.length; k++) factors[k] /= by[rows[k]];
}

function spreadProduct(
  x: Float64Array,
  y: Float64Array,
  rows: Int32Array,
  into: Float64Array,
): void {
  for (let k = 0; k < rows.length; k++) into[rows[k]] = x[k] * y[k];
}

/** (r/π − 1)(x − centre). */
function fillGaps(
  x: Float64Array,
  centre: number,
  factors: Float64Array,
  rows: Int32Array,
  into: Float64Array,
): void {
  for (let i = 0; i < x.length; i++) into[i] = centre - x[i];
  for (let k = 0; k < rows.length; k++) into[rows[k]] *= 1 - factors[k];
}

/** Evaluates the functions at the coefficients in `point`, and at the means that follow them or 0. */
export function panelEvaluator(model: PanelModel): (point: Float64Array) => PanelState {
  const { units, rows, link, waves, auxiliary } = model;
  const size = model.terms.length;
  const byWave = (): Float64Array[] =>
    waves.map(({ wave }) => new Float64Array(wave.atRisk.length));
  const state = {
    factors: new Float64Array(rows.length),
    predictors: byWave(),
    scores: byWave(),
    probabilities: waves.map(({ wave }) => emptyProbabilities(wave.atRisk.length)),
    moments: Array.from({ length: size + auxiliary.length }, () => new Float64Array(units)),
  };
  const { factors, predictors, scores, probabilities, moments } = state;
  return (point) => {
    factors.fill(1);
    for (let t = 0; t < waves.length; t++) {
      const { wave, basis, offset } = waves[t];
      const own = offset === 0 ? point : point.subarray(offset);
      LINKS[link].evaluate(combine(basis, own, predictors[t]), probabilities[t]);
      binaryScores(wave.responded, link, probabilities[t], scores[t]);
      divideAt(factors, probabilities[t].event, wave.stayers);
      for (let j = 0; j < basis.length; j++)
        spreadProduct(scores[t], basis[j], wave.atRisk, moments[offset + j]);
    }
    for (let j = size; j < moments.length; j++)
      fillGaps(auxiliary[j - size], j < point.length ? point[j] : 0, factors, rows, moments[j]);
    return state;
  };
}

/** The share of an auxiliary variable's function that must be new for it to be of use. */
const NEW_SHARE = 1e-5;

/** In a saturated model, for one, the scores already balance the predictors. */
function withoutRedundant(model: PanelModel, names: readonly string[]): PanelModel {
  if (model.auxiliary.length === 0) return model;
  const { moments } = panelEvaluator(model)(model.start);
  const { kept, lower } = orthonormalise(moments);
  const useful = model.auxiliary.map((_, j) => {
    const k = kept.indexOf(model.terms.length + j);
    const row = lower.subarray(k * kept.length, (k + 1) * kept.length);
    return k >= 0 && row[k] > NEW_SHARE * Math.hypot(...row);
  });
  const notes = names
    .filter((_, j) => !useful[j])
    .map((name) =>
      note(
        "dropped-auxiliary",
        `${name} adds nothing as an auxiliary variable: the response model already balances it.`,
        name,
      ),
    );
  return {
    ...model,
    auxiliary: model.auxiliary.filter((_, j) => useful[j]),
    diagnostics: [...model.diagnostics, ...notes],
  };
}

function waveModels(waves: readonly Wave[], link: LinkName): [WaveModel[], Float64Array] {
  const start: number[] = [];
  const models = waves.map((wave): WaveModel => {
    const model = inWave(wave, () => fitResponseModel(wave.predictors, wave.responded, link));
    const count = wave.atRisk.length;
    const { columns: basis, lower } = orthonormalise(model.columns, filled(count, 1 / count));
    const offset = start.length;
    start.push(...multiply(model.fit.coefficients, lower, 1));
    return { wave, model, basis, offset, coefficientsOf: (point) => backSolve(lower, point) };
  });
  return [models, Float64Array.from(start)];
}

/** Fits each wave by maximum likelihood, and standardises the auxiliary variables. */
export function panelModel(panel: Panel, link: LinkName, auxiliary?: Formula): PanelModel {
  const { data, rows } = panel.sample;
  const units = data.rowCount;
  const [waves, start] = waveModels(panel.waves, link);
  const terms = waves.length > 0 ? (auxiliary?.terms ?? []) : [];
  const matrix = designMatrix({ intercept: true, terms }, scopeOf(data));
  const { columns, kept } = orthonormalise(matrix.columns);
  const baseline = baselineCovariates(panel);
  const model = {
    units,
    rows,
    link,
    waves,
    terms: waves.flatMap(({ wave, model }) => termsAt(wave, model.names)),
    start,
    auxiliary: columns.slice(1).map((column) => scaled(column, Math.sqrt(units))),
    covariates: () => ({
      names: [...baseline.names, ...matrix.names],
      columns: [...baseline.columns, ...matrix.columns],
    }),
    diagnostics: [
      ...panel.diagnostics,
      ...waves.flatMap(({ model }) => model.diagnostics),
      ...matrix.diagnostics,
      ...droppedTerms(matrix.names, kept, "the auxiliary variables"),
    ],
  };
  return withoutRedundant(
    model,
    kept.slice(1).map((j) => matrix.names[j]),
  );
}

/** The coefficients of all waves' predictors, from a point on the bases. */
export function coefficientsAt({ waves, terms }: PanelModel, point: Float64Array): Float64Array {
  const coefficients = new Float64Array(terms.length);
  for (const { basis, offset, coefficientsOf } of waves)
    coefficients.set(coefficientsOf(point.subarray(offset, offset + basis.length)), offset);
  return coefficients;
}

/** The matrix of `coefficientsAt`, by column. */
export function coefficientMap(model: PanelModel): Float64Array[] {
  const origin = new Float64Array(model.terms.length);
  return model.terms.map((_, j) => coefficientsAt(model, origin.with(j, 1)));
}
