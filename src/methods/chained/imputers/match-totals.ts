// A normal draw of multinomial coefficients overstates rare levels: noise in the slopes raises their
// mean probability, twofold with six cases and ten predictors. So the draw is read as one of the
// slopes and of the levels' expected totals, which agrees with it to first order.
import { type Likelihood, maximiseLikelihood } from "../../../models/maximise-likelihood.js";
import { softmax } from "../../../models/multinomial.js";
import { crossProduct } from "../../../numerics/cross-product.js";
import { rowOf } from "../../../numerics/matrices.js";
import { combine, dot, sum } from "../../../numerics/vectors.js";

/**
 * The levels' totals under a draw whose standard normal deviates were `noise`: log-normal, with the
 * observed `counts` as means and the spread that the information matrix, `lower` `lower`′, implies.
 */
export function drawnTotals(
  counts: Float64Array,
  lower: Float64Array,
  noise: Float64Array,
): Float64Array {
  const stride = noise.length / (counts.length - 1);
  const others = Array.from(counts.subarray(1), (_, k) => rowOf(lower, k * stride, noise.length));
  const loadings = [
    combine(
      others,
      others.map(() => -1),
    ),
    ...others,
  ];
  const totals = counts.map((count, k) => {
    const variance = dot(loadings[k], loadings[k]) / count ** 2;
    const logVariance = Math.log1p(variance);
    const deviate = dot(loadings[k], noise) / count / Math.sqrt(variance);
    return count * Math.exp(Math.sqrt(logVariance) * deviate - logVariance / 2);
  });
  const scale = sum(counts) / sum(totals);
  return totals.map((total) => total * scale);
}

/** The likelihood of shifts in the intercepts, if the classes had these totals. */
function likelihoodOfShifts(fitted: readonly Float64Array[], totals: Float64Array): Likelihood {
  const size = fitted.length - 1;
  const rows = fitted[0].length;
  const shifted = fitted.slice(1).map(() => new Float64Array(rows));
  const norms = new Float64Array(rows);
  return {
    moveTo(shifts) {
      const factors = shifts.map(Math.exp);
      combine(fitted, [1, ...factors], norms);
      let value = dot(shifts, totals.subarray(1));
      for (let i = 0; i < rows; i++) {
        value -= Math.log(norms[i]);
        for (let k = 0; k < size; k++) shifted[k][i] = (fitted[k + 1][i] * factors[k]) / norms[i];
      }
      return value;
    },
    derivatives() {
      const expected = Float64Array.from(shifted, sum);
      const information = crossProduct(shifted).map((product) => -product);
      for (let k = 0; k < size; k++) information[k * (size + 1)] += expected[k];
      return { gradient: expected.map((total, k) => totals[k + 1] - total), information };
    },
  };
}

/**
 * What to add to the intercepts of classes 1 and up so that the probabilities sum to `totals`.
 * `predictors`, each class's linear predictor by row, are overwritten.
 */
export function matchTotals(
  predictors: readonly Float64Array[],
  totals: Float64Array,
): Float64Array {
  softmax(predictors);
  const none = new Float64Array(predictors.length - 1);
  // There is no maximum only if every probability is 0 or 1, and then no shift would change them.
  return maximiseLikelihood(likelihoodOfShifts(predictors, totals), none)?.coefficients ?? none;
}
