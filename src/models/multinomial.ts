import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { rowOf } from "../numerics/matrices.js";
import { combine, filled } from "../numerics/vectors.js";
import { type CategoricalOutcome, classTotals } from "./categorical-outcome.js";
import { type Likelihood, type Maximum, maximiseLikelihood } from "./maximise-likelihood.js";

/**
 * Turns each class's linear predictor into its probability, in place. `logTotals` receives each
 * row's log Σ exp(predictor), which gives the logarithm of a probability that underflows.
 */
export function softmax(byClass: readonly Float64Array[], logTotals?: Float64Array): void {
  const classes = byClass.length;
  for (let i = 0; i < byClass[0].length; i++) {
    let largest = byClass[0][i];
    for (let k = 1; k < classes; k++) if (byClass[k][i] > largest) largest = byClass[k][i];
    let total = 0;
    for (let k = 0; k < classes; k++) {
      const gap = byClass[k][i] - largest;
      total += byClass[k][i] = gap === 0 ? 1 : Math.exp(gap);
    }
    for (let k = 0; k < classes; k++) byClass[k][i] /= total;
    if (logTotals) logTotals[i] = largest + Math.log(total);
  }
}

/** In the coefficients of class 1 on the columns of `design`, then those of class 2, and so on. */
export function multinomialLikelihood(
  design: readonly Float64Array[],
  outcome: CategoricalOutcome,
): Likelihood {
  const { y, classes, weights = filled(y.length, 1) } = outcome;
  const width = design.length;
  const size = (classes - 1) * width;
  const fitted = Array.from({ length: classes }, () => new Float64Array(y.length));
  const [work, logTotals] = [new Float64Array(y.length), new Float64Array(y.length)];
  return {
    moveTo(point) {
      fitted[0].fill(0);
      for (let k = 1; k < classes; k++) combine(design, rowOf(point, k - 1, width), fitted[k]);
      for (let i = 0; i < y.length; i++) work[i] = fitted[y[i]][i];
      softmax(fitted, logTotals);
      let total = 0;
      for (let i = 0; i < y.length; i++) total += weights[i] * (work[i] - logTotals[i]);
      return total;
    },
    derivatives() {
      const gradient = new Float64Array(size);
      const information = new Float64Array(size * size);
      for (let k = 1; k < classes; k++) {
        const own = fitted[k];
        for (let i = 0; i < y.length; i++) work[i] = weights[i] * (+(y[i] === k) - own[i]);
        gradient.set(crossVector(design, work), (k - 1) * width);
        for (let l = 1; l <= k; l++) {
          const [other, same] = [fitted[l], +(k === l)];
          for (let i = 0; i < y.length; i++) work[i] = weights[i] * own[i] * (same - other[i]);
          const block = crossProduct(design, work);
          for (let j = 0; j < width; j++) {
            information.set(rowOf(block, j, width), ((k - 1) * width + j) * size + (l - 1) * width);
          }
        }
      }
      return { gradient, information };
    },
  };
}

/**
 * Multinomial logistic regression against class 0. The coefficients are an intercept and a slope
 * per column for class 1, then for class 2, and so on. Columns must be independent, on a scale
 * near 1 and without a constant. Undefined under separation.
 */
export function fitMultinomial(
  columns: readonly Float64Array[],
  outcome: CategoricalOutcome,
  start?: Float64Array,
): Maximum | undefined {
  const design = [filled(outcome.y.length, 1), ...columns];
  const totals = classTotals(outcome);
  const marginal = new Float64Array((outcome.classes - 1) * design.length);
  for (let k = 1; k < outcome.classes; k++) {
    marginal[(k - 1) * design.length] = Math.log(totals[k] / totals[0]);
  }
  return maximiseLikelihood(multinomialLikelihood(design, outcome), start ?? marginal);
}

/** Each class's probability in each row, at the coefficients of `fitMultinomial`. */
export function multinomialProbabilities(
  columns: readonly Float64Array[],
  rows: number,
  coefficients: Float64Array,
): Float64Array[] {
  const design = [filled(rows, 1), ...columns];
  const byClass: Float64Array[] = [new Float64Array(rows)];
  for (let k = 0; k * design.length < coefficients.length; k++) {
    byClass.push(combine(design, rowOf(coefficients, k, design.length)));
  }
  softmax(byClass);
  return byClass;
}
