import { crossProduct } from "../numerics/cross-product.js";
import { mean } from "../numerics/vectors.js";

/**
 * The covariance of totals over units drawn independently: n/(n − 1) Σ (u − ū)(u − ū)′. Each
 * array holds every unit's contribution to one total.
 */
export function covarianceOfTotals(contributions: readonly Float64Array[]): Float64Array {
  const centred = contributions.map((column) => {
    const centre = mean(column);
    const deviations = new Float64Array(column.length);
    for (let i = 0; i < column.length; i++) deviations[i] = column[i] - centre;
    return deviations;
  });
  const units = contributions[0].length;
  return crossProduct(centred).map((entry) => (entry * units) / (units - 1));
}
