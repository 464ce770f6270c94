import { isModelled } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import { completeDataset, type Imputations } from "../../data/imputations.js";
import { evaluateCondition } from "../../estimands/primitive.js";
import { binaryOutcome } from "../../estimands/regression.js";
import { designMatrix } from "../../language/design-matrix.js";
import { evaluateFinite, scopeOf } from "../../language/evaluate.js";
import { expandFormula } from "../../language/formula.js";
import { binaryDeviance } from "../../models/binary-regression.js";
import { emptyProbabilities, LINKS } from "../../models/links.js";
import { type Diagnostic, FitError, warning } from "../../numerics/errors.js";
import { addScaled, combine, dot, mean, variance } from "../../numerics/vectors.js";
import type { FittedModel, NestedModels } from "./nested-models.js";
import { largeSampleDf, type PooledTest } from "./wald-test.js";

/** A residual variance below this share of the outcome's is rounding error. */
const PERFECT_FIT = 1e-24;
/** Two averages of deviances that agree to this share differ by rounding error. */
const ROUNDING = 1e-12;

/** A deviance, or for least squares a residual sum of squares, in one completed dataset. */
interface Misfit {
  readonly rows: number;
  readonly own: number;
  readonly pooled: number;
}

function rowsOf(
  imputations: Imputations,
  index: number,
  { estimand, where }: FittedModel,
): Dataset {
  const whole = completeDataset(imputations, index, estimand.columns(imputations.original));
  if (!where) return whole;
  const inside = evaluateCondition(where, scopeOf(whole));
  return whole.take([...inside.keys()].filter((row) => inside[row] === 1));
}

function misfitOf(imputations: Imputations, index: number, model: FittedModel): Misfit {
  const scope = scopeOf(rowsOf(imputations, index, model));
  const modelled = new Dataset(imputations.original.columns.filter(isModelled));
  const design = designMatrix(expandFormula(model.formula, modelled), scope);
  let next = 0;
  const columns = model.terms.map((term) => {
    next = design.names.indexOf(term, next) + 1;
    return design.columns[next - 1];
  });
  const y = (model.link ? binaryOutcome : evaluateFinite)(model.outcome, scope);
  const [own, pooled] = [model.fits[index].values, model.values].map((coefficients) => {
    const predictor = combine(columns, coefficients);
    if (!model.link) {
      addScaled(predictor, -1, y);
      return dot(predictor, predictor);
    }
    const probabilities = emptyProbabilities(y.length);
    LINKS[model.link].evaluate(predictor, probabilities);
    return binaryDeviance(y, probabilities);
  });
  if (!model.link && !(own / y.length > PERFECT_FIT * variance(y) && variance(y) > 0)) {
    throw new FitError(`${model.estimand.text} fits perfectly, so its likelihood has no maximum.`);
  }
  return { rows: y.length, own, pooled };
}

/** The average deviance at each imputation's own estimates, and at the pooled ones. */
function deviances(imputations: Imputations, model: FittedModel): [number, number] {
  const misfits = model.fits.map((_, index) => misfitOf(imputations, index, model));
  const average = (of: (misfit: Misfit) => number): number => mean(Float64Array.from(misfits, of));
  if (model.link) return [average(({ own }) => own), average(({ pooled }) => pooled)];
  // The residual variance is a parameter like the others, so it is pooled too.
  const pooledVariance = average(({ own, rows }) => own / rows);
  return [
    average(({ own, rows }) => rows * (Math.log(own / rows) + 1)),
    average(({ pooled, rows }) => rows * Math.log(pooledVariance) + pooled / pooledVariance),
  ];
}

/**
 * The combining rule of Meng and Rubin (1992), for `k` restrictions and `m` imputations. Each model
 * gives its average deviance at each imputation's own estimates, and at the pooled ones.
 */
export function combineDeviances(
  [fullOwn, fullPooled]: readonly [number, number],
  [reducedOwn, reducedPooled]: readonly [number, number],
  k: number,
  m: number,
): PooledTest {
  const noise = ROUNDING * (Math.abs(fullOwn) + Math.abs(reducedOwn));
  const diagnostics: Diagnostic[] = [];
  const floored = (value: number, what: string): number => {
    const message = `D3 estimated a negative ${what}, which was set to zero. Impute more times, or use D1.`;
    if (value < -noise) diagnostics.push(warning("negative-estimate", message));
    return value > noise ? value : 0;
  };
  const ratio = reducedPooled - fullPooled;
  const excess = floored(reducedOwn - fullOwn - ratio, "increase in variance");
  const riv = ((m + 1) / (k * (m - 1))) * excess;
  const statistic = floored(ratio, "statistic") / (k * (1 + riv));
  return { statistic, df2: largeSampleDf(k, m, riv), riv, diagnostics };
}

/** D3, the likelihood-ratio test of Meng and Rubin (1992), that the tested terms are all zero. */
export function likelihoodRatioTest(
  imputations: Imputations,
  { full, reduced, tested }: NestedModels,
): PooledTest {
  return combineDeviances(
    deviances(imputations, full),
    deviances(imputations, reduced),
    tested.length,
    imputations.m,
  );
}
