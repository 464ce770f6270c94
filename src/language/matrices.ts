// A matrix is a list of rows, each a list of numbers. These functions build and read one.
import { cholesky } from "../numerics/matrices.js";
import { matchArguments, requiredArgument } from "./arguments.js";
import { type Call, ExpressionError, type Node, print } from "./syntax.js";
import { isList, toScalar, type Value } from "./values.js";

export interface SquareMatrix {
  readonly size: number;
  /** Row by row. */
  readonly entries: Float64Array;
}

const LARGEST = 2000;
/** Entries typed to a few decimals, or computed in another order, may differ by this share. */
const SYMMETRY_TOLERANCE = 1e-8;

export function matrixValue(size: number, entry: (i: number, j: number) => number): Value {
  return Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (__, j) => entry(i, j)),
  );
}

/** `node` is blamed if the value is not a square matrix of numbers. */
export function toSquareMatrix(value: Value, node: Node): SquareMatrix {
  const rows = isList(value) ? value.filter(isList) : [];
  const size = isList(value) ? value.length : 0;
  if (size === 0 || rows.length < size || rows.some((row) => row.length !== size)) {
    const remedy = "Write a list of its rows, such as [[1, 0.5], [0.5, 1]].";
    throw new ExpressionError(node, `${print(node)} is not a square matrix.`, remedy);
  }
  return { size, entries: Float64Array.from(rows.flat(), (entry) => toScalar(entry, node)) };
}

/** The lower Cholesky factor of a covariance matrix. */
export function covarianceRoot(value: Value, node: Node): SquareMatrix {
  const { size, entries } = toSquareMatrix(value, node);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const [below, above] = [entries[i * size + j], entries[j * size + i]];
      const scale = Math.sqrt(Math.abs(entries[i * size + i] * entries[j * size + j]));
      if (!(Math.abs(below - above) > SYMMETRY_TOLERANCE * scale)) continue;
      const reason = `Row ${i + 1}, column ${j + 1} is ${below}, but row ${j + 1}, column ${i + 1} is ${above}.`;
      throw new ExpressionError(node, reason, "Make the matrix symmetric.");
    }
  }
  const root = cholesky(entries, size);
  if (root) return { size, entries: root };
  const remedy = "Give positive variances, and correlations that can hold together.";
  throw new ExpressionError(node, `${print(node)} is not positive definite.`, remedy);
}

function sizeOf(value: Value, node: Node): number {
  const size = toScalar(value, node);
  if (Number.isInteger(size) && size >= 1 && size <= LARGEST) return size;
  const remedy = `Make it a whole number from 1 to ${LARGEST}.`;
  throw new ExpressionError(node, `The size of the matrix is ${size}.`, remedy);
}

type MatrixFunction = (call: Call, evaluate: (node: Node) => Value) => Value;

function patterned(atLag: (rho: number, lag: number) => number): MatrixFunction {
  return (call, evaluate) => {
    const given = matchArguments(call, ["size", "rho", "variance"], 2);
    const [size, rho] = [requiredArgument(given, "size"), requiredArgument(given, "rho")];
    const scale = given.get("variance");
    const variance = scale ? toScalar(evaluate(scale), scale) : 1;
    const correlation = toScalar(evaluate(rho), rho);
    return matrixValue(sizeOf(evaluate(size), size), (i, j) =>
      i === j ? variance : variance * atLag(correlation, Math.abs(i - j)),
    );
  };
}

function ofOne(f: (value: Value, node: Node) => Value): MatrixFunction {
  return (call, evaluate) => {
    const node = requiredArgument(matchArguments(call, ["x"], 1), "x");
    return f(evaluate(node), node);
  };
}

function diagonal(value: Value, node: Node): Value {
  if (!isList(value)) return matrixValue(sizeOf(value, node), (i, j) => +(i === j));
  return matrixValue(value.length, (i, j) => (i === j ? toScalar(value[i], node) : 0));
}

function toCorrelation(value: Value, node: Node): Value {
  const { size, entries } = toSquareMatrix(value, node);
  const variance = (i: number): number => entries[i * size + i];
  return matrixValue(size, (i, j) => {
    if (variance(i) > 0) return entries[i * size + j] / Math.sqrt(variance(i) * variance(j));
    const reason = `Variance ${i + 1} of ${print(node)} is ${variance(i)}.`;
    throw new ExpressionError(node, reason, "Make the diagonal positive.");
  });
}

export const MATRIX_FUNCTIONS: ReadonlyMap<string, MatrixFunction> = new Map([
  ["diag", ofOne(diagonal)],
  ["cov2cor", ofOne(toCorrelation)],
  ["ar1", patterned((rho, lag) => rho ** lag)],
  ["exchangeable", patterned((rho) => rho)],
]);
