import { evaluate, type Scope } from "../language/evaluate.js";
import { ExpressionError } from "../language/syntax.js";
import { toScalar } from "../language/values.js";
import { warning } from "../numerics/errors.js";
import { dot, sum } from "../numerics/vectors.js";
import type { BoundEstimand, Weighting } from "./estimand.js";
import { argumentOf, columnOf, type Invocation, type Primitive, totalWeight } from "./primitive.js";

/** Cumulative weights this close to the target, relatively, have hit it exactly. */
const TIE = 1e-12;
/** The density is read off a 95% interval for the probability, as in Woodruff (1952). */
const WOODRUFF_Z = 1.959963984540054;

function bindQuantile(text: string, y: Float64Array, probability: number): BoundEstimand {
  const order = Int32Array.from(y, (_, row) => row).sort((a, b) => y[a] - y[b]);
  return ({ weights }: Weighting = {}) => {
    const total = totalWeight(text, y.length, weights);
    const rows = weights ? order.filter((row) => weights[row] !== 0) : order;
    /** The inverse distribution function, averaging across a flat step (type 2 in R). */
    const invert = (p: number): number => {
      let cumulative = 0;
      for (let k = 0; k < rows.length - 1; k++) {
        cumulative += weights ? weights[rows[k]] : 1;
        if (cumulative > (p + TIE) * total) return y[rows[k]];
        if (cumulative >= (p - TIE) * total) return (y[rows[k]] + y[rows[k + 1]]) / 2;
      }
      return y[rows[rows.length - 1]];
    };
    const value = invert(probability);
    const effectiveRows = weights ? total ** 2 / dot(weights, weights) : total;
    const reach = WOODRUFF_Z * Math.sqrt((probability * (1 - probability)) / effectiveRows);
    const [low, high] = [Math.max(probability - reach, 0), Math.min(probability + reach, 1)];
    const sparsity = (invert(high) - invert(low)) / (high - low);
    const shareOf = (marks: Float64Array): number =>
      (weights ? dot(marks, weights) : sum(marks)) / total;
    const equal = y.map((x) => +(x === value));
    const tiedShare = shareOf(equal);
    const tied = tiedShare > reach && sum(equal) > 1;
    const derivatives = (): Float64Array[] => {
      let below = y.map((x) => +(x <= value));
      // Many tied rows are counted on whichever side leaves the share nearer the probability.
      if (tied && shareOf(below) - probability > tiedShare / 2) below = y.map((x) => +(x < value));
      const share = shareOf(below);
      return [below.map((indicator) => (sparsity * (share - indicator)) / total)];
    };
    const doubt =
      tied || sparsity === 0
        ? "falls among tied values"
        : (low === 0 || high === 1) && "lies too near the edge of the data";
    const message = `${text} ${doubt}, so its standard error is unreliable.`;
    const diagnostics = doubt ? [warning("unreliable-quantile", message)] : [];
    return { terms: [text], values: Float64Array.of(value), derivatives, diagnostics };
  };
}

export const QUANTILE: Primitive = {
  parameters: ["y", "p"],
  kind: () => "distribution",
  bind(invocation: Invocation, scope: Scope): BoundEstimand {
    const node = argumentOf(invocation, "p");
    const probability = toScalar(evaluate(node, scope), node);
    if (!(probability > 0 && probability < 1)) {
      const remedy = "Give a number strictly between 0 and 1, such as 0.5 for the median.";
      throw new ExpressionError(node, `The probability is ${probability}.`, remedy);
    }
    return bindQuantile(invocation.text, columnOf(invocation, "y", scope), probability);
  },
};

export const MEDIAN: Primitive = {
  parameters: ["y"],
  kind: () => "distribution",
  bind: (invocation, scope) => bindQuantile(invocation.text, columnOf(invocation, "y", scope), 0.5),
};
