import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { combine, filled, sum } from "../numerics/vectors.js";
import { type CategoricalOutcome, classTotals } from "./categorical-outcome.js";
import { type Likelihood, type Maximum, maximiseLikelihood } from "./maximise-likelihood.js";

/**
 * A row between thresholds a < b has likelihood F(b − η)·(1 − F(a − η))·(1 − exp(a − b)). The
 * product, unlike the difference of the two F, keeps its digits in the tails.
 */
function likelihoodOf(columns: readonly Float64Array[], outcome: CategoricalOutcome): Likelihood {
  const { y, classes, weights = filled(y.length, 1) } = outcome;
  const cuts = classes - 1;
  const size = cuts + columns.length;
  const totals = classTotals(outcome);
  // The probabilities of the classes below a row's own, and of those above it.
  const [below, above, work] = [0, 1, 2].map(() => new Float64Array(y.length));
  let at: Float64Array = new Float64Array(size);
  return {
    moveTo(point) {
      at = point;
      combine(columns, point.subarray(cuts), work);
      let total = 0;
      for (let k = 1; k < cuts; k++) {
        total += totals[k] * Math.log(-Math.expm1(point[k - 1] - point[k]));
      }
      for (let i = 0; i < y.length; i++) {
        const k = y[i] | 0;
        // The log odds of each tail, and the lesser of those odds and their inverse.
        const low = k > 0 ? point[k - 1] - work[i] : -Infinity;
        const high = k < cuts ? work[i] - point[k] : -Infinity;
        const lowOdds = Math.exp(-Math.abs(low));
        const highOdds = Math.exp(-Math.abs(high));
        below[i] = (low > 0 ? 1 : lowOdds) / (1 + lowOdds);
        above[i] = (high > 0 ? 1 : highOdds) / (1 + highOdds);
        total -=
          weights[i] *
          (Math.max(low, 0) + Math.max(high, 0) + Math.log((1 + lowOdds) * (1 + highOdds)));
      }
      return total;
    },
    derivatives() {
      const gradient = new Float64Array(size);
      const information = new Float64Array(size * size);
      for (let k = 1; k < cuts; k++) {
        const pull = 1 / Math.expm1(at[k] - at[k - 1]);
        const curvature = totals[k] * pull * (1 + pull);
        gradient[k] += totals[k] * pull;
        gradient[k - 1] -= totals[k] * pull;
        information[k * size + k] += curvature;
        information[(k - 1) * size + k - 1] += curvature;
        information[k * size + k - 1] -= curvature;
      }
      for (let i = 0; i < y.length; i++) work[i] = weights[i] * (below[i] - above[i]);
      gradient.set(crossVector(columns, work), cuts);
      work.fill(0);
      for (let i = 0; i < y.length; i++) {
        for (let k = Math.max(y[i] - 1, 0); k <= y[i] && k < cuts; k++) {
          const tail = k < y[i] ? below[i] : above[i];
          const density = weights[i] * tail * (1 - tail);
          gradient[k] += weights[i] * (k < y[i] ? -tail : tail);
          information[k * size + k] += density;
          work[i] += density;
          for (let j = cuts; j < size; j++) {
            information[j * size + k] -= density * columns[j - cuts][i];
          }
        }
      }
      const block = crossProduct(columns, work);
      columns.forEach((_, j) => {
        const row = block.subarray(j * columns.length, (j + 1) * columns.length);
        information.set(row, (cuts + j) * size + cuts);
      });
      return { gradient, information };
    },
  };
}

/**
 * The proportional-odds model logit P(y ≤ k) = θₖ − x′β (McCullagh 1980). The coefficients are the
 * thresholds θ, then β. Columns must be independent, on a scale near 1 and without a constant.
 * Undefined under separation.
 */
export function fitProportionalOdds(
  columns: readonly Float64Array[],
  outcome: CategoricalOutcome,
  start?: Float64Array,
): Maximum | undefined {
  const totals = classTotals(outcome);
  const marginal = new Float64Array(outcome.classes - 1 + columns.length);
  for (let k = 1; k < outcome.classes; k++) {
    marginal[k - 1] = Math.log(sum(totals.subarray(0, k)) / sum(totals.subarray(k)));
  }
  return maximiseLikelihood(likelihoodOf(columns, outcome), start ?? marginal);
}
