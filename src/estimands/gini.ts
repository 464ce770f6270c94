import { FitError, warning } from "../numerics/errors.js";
import { orderOf } from "../numerics/order.js";
import { dot, sum } from "../numerics/vectors.js";
import type { BoundEstimand, Weighting } from "./estimand.js";
import { columnOf, type Primitive, totalWeight } from "./primitive.js";

function bindGini(text: string, y: Float64Array): BoundEstimand {
  const { sorted, order } = orderOf(y);
  const negative = `${text} meets negative values, so it may exceed 1.`;
  const diagnostics = sorted[0] < 0 ? [warning("negative-values", negative)] : [];
  return ({ weights }: Weighting = {}) => {
    const count = totalWeight(text, y.length, weights);
    const total = weights ? dot(y, weights) : sum(y);
    if (!(total > 0))
      throw new FitError(`${text} needs a positive mean, but it is ${total / count}.`);
    // Each row's weighted distance to all the others, from running sums in order of y.
    const distances = new Float64Array(y.length);
    let countBelow = 0;
    let totalBelow = 0;
    for (let k = 0; k < y.length; k++) {
      const weight = weights ? weights[order[k]] : 1;
      distances[order[k]] = sorted[k] * (2 * countBelow - count) + total - 2 * totalBelow;
      countBelow += weight;
      totalBelow += weight * sorted[k];
    }
    const value = (weights ? dot(distances, weights) : sum(distances)) / (2 * count * total);
    const derivatives = (): Float64Array[] => {
      const slopes = new Float64Array(y.length);
      for (let i = 0; i < y.length; i++)
        slopes[i] = distances[i] / (count * total) - value * (1 / count + y[i] / total);
      return [slopes];
    };
    return { terms: [text], values: Float64Array.of(value), derivatives, diagnostics };
  };
}

/** The Gini coefficient, ΣΣ wᵢwⱼ|yᵢ − yⱼ| / (2 Σw Σwy). */
export const GINI: Primitive = {
  parameters: ["y"],
  kind: () => "distribution",
  bind: (invocation, scope) => bindGini(invocation.text, columnOf(invocation, "y", scope)),
};
