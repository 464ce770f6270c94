// Measures of ordinal association, built on the weights of concordant and discordant pairs of rows.
import type { Scope } from "../language/evaluate.js";
import { FitError, warning } from "../numerics/errors.js";
import { dot, filled, gather } from "../numerics/vectors.js";
import { type Cells, marginOf, cellsOf, totalsBy } from "./cross-table.js";
import type { BoundEstimand, Weighting } from "./estimand.js";
import { argumentOf, type Invocation, type Primitive, totalWeight } from "./primitive.js";

/** A share of pairs below this is rounding error in the sums of the weights. */
const NO_PAIRS = 1e-13;

/** The weights added so far at levels below `level`, from a Fenwick tree. */
function weightBelow(tree: Float64Array, level: number): number {
  let total = 0;
  for (let k = level; k > 0; k -= k & -k) total += tree[k];
  return total;
}

/**
 * For each cell, the share of rows concordant with it less the share discordant. It sweeps the first
 * margin upwards and then downwards, so that even columns without ties take only n log n steps.
 */
function netShares({ first, second }: Cells, shares: Float64Array, levels: number): Float64Array {
  const net = new Float64Array(shares.length);
  for (const step of [1, -1]) {
    const tree = new Float64Array(levels + 1);
    let passed = 0;
    let added = step > 0 ? 0 : shares.length - 1;
    for (let cell = added; cell >= 0 && cell < shares.length; cell += step) {
      for (; first[added] !== first[cell]; added += step) {
        for (let k = second[added] + 1; k <= levels; k += k & -k) tree[k] += shares[added];
        passed += shares[added];
      }
      const higher = passed - weightBelow(tree, second[cell] + 1);
      net[cell] += step * (weightBelow(tree, second[cell]) - higher);
    }
  }
  return net;
}

/** For each cell, the share of rows that differ from it on the first, the second or both columns. */
type Untied = Readonly<Record<"first" | "second" | "both" | "any", Float64Array>>;

function untiedShares(cells: Cells, shares: Float64Array, sizes: readonly number[]): Untied {
  const [first, second] = [cells.first, cells.second].map((levelOf, side) => {
    const margin = totalsBy(levelOf, sizes[side], shares);
    return gather(margin, levelOf).map((share) => 1 - share);
  });
  const both = shares.map((share, cell) => first[cell] + second[cell] - 1 + share);
  return { first, second, both, any: filled(shares.length, 1) };
}

/** (C − D) over the geometric mean of the shares of two kinds of pair. */
function concordanceMeasure(
  parameters: readonly [string, string],
  divisors: readonly [keyof Untied, keyof Untied],
): Primitive {
  return {
    parameters,
    kind: () => "association",
    bind(invocation: Invocation, scope: Scope): BoundEstimand {
      const { text } = invocation;
      const [x, y] = parameters.map((name) => marginOf(argumentOf(invocation, name), scope, true));
      const cells = cellsOf(x, y);
      return ({ weights }: Weighting = {}) => {
        const total = totalWeight(text, scope.rows, weights);
        const shares = totalsBy(cells.cellOf, cells.first.length, weights).map((w) => w / total);
        const net = netShares(cells, shares, y.levels.length);
        const untied = untiedShares(cells, shares, [x.levels.length, y.levels.length]);
        const [u, v] = divisors.map((kind) => untied[kind]);
        const [pairsU, pairsV] = [dot(shares, u), dot(shares, v)];
        if (!(pairsU > NO_PAIRS && pairsV > NO_PAIRS)) {
          throw new FitError(`${text} is undefined, because one of its columns is constant.`);
        }
        const divisor = Math.sqrt(pairsU * pairsV);
        const raw = dot(shares, net) / divisor;
        const perfect = Math.abs(Math.abs(raw) - 1) < NO_PAIRS;
        const value = perfect ? Math.sign(raw) : raw;
        const byCell = (): Float64Array =>
          net.map((s, c) => ((2 * s) / divisor - value * (u[c] / pairsU + v[c] / pairsV)) / total);
        const message = `${text} is at its limit of ${value}, so its standard error means nothing.`;
        return {
          terms: [text],
          values: Float64Array.of(value),
          derivatives: () => [gather(byCell(), cells.cellOf)],
          diagnostics: perfect ? [warning("perfect-association", message)] : [],
        };
      };
    },
  };
}

/** C − D: the probability that two rows are concordant, less that they are discordant. */
export const NET_CONCORDANCE: Primitive = concordanceMeasure(["x", "y"], ["any", "any"]);
/** Goodman and Kruskal (1954): C − D among the pairs tied on neither column. */
export const GOODMAN_KRUSKAL_GAMMA: Primitive = concordanceMeasure(["x", "y"], ["both", "both"]);
/** Kendall (1945). */
export const KENDALL_TAU_B: Primitive = concordanceMeasure(["x", "y"], ["first", "second"]);
/** Somers (1962), of y given x: C − D among the pairs not tied on x. */
export const SOMERS_D: Primitive = concordanceMeasure(["y", "x"], ["second", "second"]);
