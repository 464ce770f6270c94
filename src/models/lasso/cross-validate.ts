import { orderOf } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { addScaled, filled, gather, sum } from "../../numerics/vectors.js";
import { LASSO_FAMILIES } from "./families.js";
import { type LassoPathOptions, lassoPath } from "./lasso-path.js";
import { type LassoFit, LassoSolver } from "./lasso-solver.js";

export interface CrossValidationOptions extends LassoPathOptions {
  /** Each row's fold, numbered from 0. */
  readonly folds: ArrayLike<number>;
  /** Follow the path to its end, even when the held-out deviance is long past its minimum. */
  readonly exhaustive?: boolean;
}

export interface ValidatedFit extends LassoFit {
  /** The mean held-out deviance, and its standard error between folds. */
  readonly error: number;
  readonly errorSe: number;
}

export interface CrossValidation {
  readonly path: readonly ValidatedFit[];
  readonly minimum: ValidatedFit;
  /** The sparsest fit whose error is within one standard error of the minimum. */
  readonly oneSe: ValidatedFit;
}

/**
 * The dense end of a path costs the most and is rarely chosen. It is left once the error has risen
 * this many times in a row and stands more than a standard error above its minimum.
 */
const RISES = 8;

/** Random folds of equal size, which also share out the rows of each stratum equally. */
export function drawFolds(random: RandomStream, strata: Float64Array, count: number): Int32Array {
  const keys = random.uniforms(strata.length);
  addScaled(keys, 1, strata);
  const folds = new Int32Array(strata.length);
  orderOf(keys).order.forEach((row, rank) => {
    folds[row] = rank % count;
  });
  return folds;
}

interface Fold {
  readonly weight: number;
  errorAt(lambda: number): number;
}

function holdOut(
  columns: readonly Float64Array[],
  y: Float64Array,
  options: CrossValidationOptions,
  fold: number,
): Fold {
  const weights = options.weights ?? filled(y.length, 1);
  const part = (held: boolean): [Float64Array[], Float64Array, Float64Array] => {
    const rows = Int32Array.from(y.keys()).filter((i) => (options.folds[i] === fold) === held);
    return [columns.map((x) => gather(x, rows)), gather(y, rows), gather(weights, rows)];
  };
  const [trainX, trainY, trainWeights] = part(false);
  const [testX, testY, testWeights] = part(true);
  const solver = new LassoSolver(trainX, trainY, { ...options, weights: trainWeights });
  const family = LASSO_FAMILIES[options.family ?? "gaussian"];
  const predictor = new Float64Array(testY.length);
  const weight = sum(testWeights);
  const errorAt = (lambda: number): number => {
    const { intercept, coefficients } = solver.fit(lambda);
    predictor.fill(intercept);
    for (let j = 0; j < testX.length; j++)
      if (coefficients[j] !== 0) addScaled(predictor, coefficients[j], testX[j]);
    let total = 0;
    for (let i = 0; i < testY.length; i++)
      total += testWeights[i] * family.loss(predictor[i], testY[i]);
    return total / weight;
  };
  return { weight, errorAt };
}

/**
 * Chooses the lasso's penalty by the deviance of held-out rows.
 *
 * @example
 * crossValidateLasso([x1, x2], y, { family: "logistic", folds: drawFolds(random, y, 5) }).minimum;
 */
export function crossValidateLasso(
  columns: readonly Float64Array[],
  y: Float64Array,
  options: CrossValidationOptions,
): CrossValidation {
  const labels = [...new Set(Array.from(options.folds))];
  const folds = labels.map((fold) => holdOut(columns, y, options, fold));
  const total = folds.reduce((all, { weight }) => all + weight, 0);
  const average = (values: readonly number[]): number =>
    values.reduce((all, value, k) => all + value * folds[k].weight, 0) / total;
  const path: ValidatedFit[] = [];
  let best = 0;
  let rises = 0;
  for (const fit of lassoPath(columns, y, options)) {
    const errors = folds.map((fold) => fold.errorAt(fit.lambda));
    const error = average(errors);
    const errorSe = Math.sqrt(average(errors.map((e) => (e - error) ** 2)) / (folds.length - 1));
    rises = error > (path.at(-1)?.error ?? Infinity) ? rises + 1 : 0;
    path.push({ ...fit, error, errorSe });
    if (error < path[best].error) best = path.length - 1;
    const clearlyWorse = error > path[best].error + path[best].errorSe;
    if (!options.exhaustive && rises >= RISES && clearlyWorse) break;
  }
  const minimum = path[best];
  const oneSe = path.find(({ error }) => error <= minimum.error + minimum.errorSe) ?? minimum;
  return { path, minimum, oneSe };
}
