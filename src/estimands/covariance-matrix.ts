// cov_matrix(x + y + g): every variance and covariance of some columns, as one estimand.
import type { Dataset } from "../data/dataset.js";
import { designMatrix } from "../language/design-matrix.js";
import type { Scope } from "../language/evaluate.js";
import { expandFormula, type Formula, namesInFormula } from "../language/formula.js";
import { ExpressionError } from "../language/syntax.js";
import { crossProduct } from "../numerics/cross-product.js";
import { type Diagnostic, FitError } from "../numerics/errors.js";
import { addScaled, dot, mean, scaled, sum, times } from "../numerics/vectors.js";
import type { Fit } from "./estimand.js";
import { argumentOf, type Invocation, type Primitive, totalWeight } from "./primitive.js";
import { namesOnly } from "./regression.js";

/** The covariance of the estimates grows as the fourth power of this. */
const MOST_COLUMNS = 40;
/** Products are formed this many rows at a time, so that they are never all held. */
const BLOCK = 504;

interface Problem {
  readonly columns: readonly Float64Array[];
  /** The lower triangle, row by row. */
  readonly pairs: readonly (readonly [number, number])[];
  readonly terms: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

function termsOf(invocation: Invocation, data: Dataset): Formula {
  const node = argumentOf(invocation, "formula");
  const formula = expandFormula(node, data);
  if (!formula.response && formula.terms.length > 0) return formula;
  const remedy = "Write them as a sum, as in cov_matrix(x + y + z).";
  throw new ExpressionError(node, "cov_matrix() takes columns, and no outcome.", remedy);
}

function problemOf(invocation: Invocation, scope: Scope): Problem {
  // Alone and without an intercept, a categorical column keeps an indicator for every level.
  const parts = termsOf(invocation, namesOnly(scope, invocation)).terms.map((term) =>
    designMatrix({ intercept: false, terms: [term] }, scope),
  );
  const names = parts.flatMap((part) => part.names);
  if (names.length > MOST_COLUMNS) {
    const reason = `This makes ${names.length} columns, and the limit is ${MOST_COLUMNS}.`;
    const remedy = "Name fewer, or use cov(x, y) for the pairs that you need.";
    throw new ExpressionError(argumentOf(invocation, "formula"), reason, remedy);
  }
  const pairs = names.flatMap((_, a) => names.slice(0, a + 1).map((__, b) => [a, b] as const));
  return {
    columns: parts.flatMap((part) => part.columns),
    pairs,
    terms: pairs.map(([a, b]) => `${names[a]}:${names[b]}`),
    diagnostics: parts.flatMap((part) => part.diagnostics),
  };
}

function centredProducts(
  x: Float64Array,
  y: Float64Array,
  moment: number,
  start: number,
  into: Float64Array,
): void {
  for (let i = 0; i < into.length; i++) into[i] = x[start + i] * y[start + i] - moment;
}

/** The cross-products of each pair's products about their mean. */
function scatterOfProducts(
  centred: readonly Float64Array[],
  pairs: Problem["pairs"],
  moments: Float64Array,
): Float64Array {
  const rows = centred[0].length;
  const scatter = new Float64Array(pairs.length ** 2);
  const store = new Float64Array(pairs.length * Math.min(BLOCK, rows));
  for (let start = 0; start < rows; start += BLOCK) {
    const count = Math.min(BLOCK, rows - start);
    const block = pairs.map(([a, b], k) => {
      const products = store.subarray(k * count, (k + 1) * count);
      centredProducts(centred[a], centred[b], moments[k], start, products);
      return products;
    });
    addScaled(scatter, 1, crossProduct(block));
  }
  return scatter;
}

function meansOf({ columns }: Problem, weights?: Float64Array): number[] {
  const total = weights ? sum(weights) : 0;
  return columns.map((x) => (weights ? dot(x, weights) / total : mean(x)));
}

/** The columns about their means, and each pair's central moment with divisor Σw. */
function centralMoments(
  problem: Problem,
  total: number,
  weights?: Float64Array,
): { centred: Float64Array[]; moments: Float64Array } {
  const { columns, pairs } = problem;
  const centred = meansOf(problem, weights).map((centre, j) => scaled(columns[j], 1, -centre));
  const products = crossProduct(centred, weights);
  const moments = Float64Array.from(pairs, ([a, b]) => products[a * columns.length + b] / total);
  return { centred, moments };
}

function fitOf(text: string, problem: Problem, weights?: Float64Array): Fit {
  const { columns, pairs, terms, diagnostics } = problem;
  const all = columns[0].length;
  const rows = weights ? weights.reduce((count, weight) => count + +(weight !== 0), 0) : all;
  if (rows < 2) throw new FitError(`${text} needs at least two rows.`);
  const total = totalWeight(text, all, weights);
  const { centred, moments } = centralMoments(problem, total, weights);
  const correction = rows / (rows - 1);
  const slope = correction / total;
  return {
    terms,
    values: scaled(moments, correction),
    derivatives: () =>
      pairs.map(([a, b], k) => scaled(times(centred[a], centred[b]), slope, -slope * moments[k])),
    // The linearised covariance, without holding every derivative.
    model: () => ({
      covariance: scaled(scatterOfProducts(centred, pairs, moments), slope * slope * correction),
      df: rows - 1,
      residualDf: rows - 1,
    }),
    diagnostics,
  };
}

export const COVARIANCE_MATRIX: Primitive = {
  parameters: ["formula"],
  kind: () => "association",
  names: (invocation, data) => namesInFormula(termsOf(invocation, data)),
  bind(invocation, scope) {
    const problem = problemOf(invocation, scope);
    return (weighting) => fitOf(invocation.text, problem, weighting?.weights);
  },
  /** θ holds the central moments, with divisor n, and then the means. */
  equations(invocation, scope) {
    const problem = problemOf(invocation, scope);
    const { columns, pairs, terms } = problem;
    const size = pairs.length + columns.length;
    const gradients = pairs.map((_, k) => new Float64Array(size).with(k, 1));
    return {
      terms,
      size,
      smooth: true,
      solve(weights) {
        const { moments } = centralMoments(problem, weights ? sum(weights) : scope.rows, weights);
        return Float64Array.of(...moments, ...meansOf(problem, weights));
      },
      at(theta) {
        const centred = columns.map((x, j) => scaled(x, 1, -theta[pairs.length + j]));
        const own = pairs.map(([a, b], k) => scaled(times(centred[a], centred[b]), 1, -theta[k]));
        return [...own, ...centred];
      },
      report: (theta) => ({ values: theta.slice(0, pairs.length), gradients }),
    };
  },
};
