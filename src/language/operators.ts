import { type CategoricalColumn, numbersOf } from "../data/column.js";
import { suggest } from "../numerics/suggest.js";
import { filled } from "../numerics/vectors.js";
import { ExpressionError, type Node, print } from "./syntax.js";
import { isFactor, isList, mapRows, type Numeric, toNumeric, type Value } from "./values.js";

type Binary = Extract<Node, { kind: "binary" }>;
type Operation = (a: number, b: number) => number;

function comparison(holds: (a: number, b: number) => boolean): Operation {
  return (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : +holds(a, b));
}

const COMPARISONS: ReadonlyMap<string, Operation> = new Map([
  ["==", comparison((a, b) => a === b)],
  ["!=", comparison((a, b) => a !== b)],
  ["<", comparison((a, b) => a < b)],
  ["<=", comparison((a, b) => a <= b)],
  [">", comparison((a, b) => a > b)],
  [">=", comparison((a, b) => a >= b)],
]);

/** Exact, and with the sign of the divisor, as in R. */
function remainder(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0;
}

const OPERATIONS: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ...COMPARISONS,
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", (a, b) => (b === 2 ? a * a : a === 1 ? 1 : a ** b)],
  ["%%", remainder],
  // As in R, a missing operand does not matter when the other settles the answer.
  ["&", (a, b) => (a === 0 || b === 0 ? 0 : Number.isNaN(a * b) ? Number.NaN : 1)],
  ["|", (a, b) => (a || b ? 1 : Number.isNaN(a + b) ? Number.NaN : 0)],
]);

/** Whether an expression can only be true or false. */
export function isLogical(node: Node): boolean {
  if (node.kind === "unary") return node.operator === "!";
  if (node.kind === "call") return node.name === "is_missing";
  if (node.kind !== "binary") return false;
  return COMPARISONS.has(node.operator) || ["&", "|", "%in%"].includes(node.operator);
}

/** Sums and products get loops of their own, being most of what studies compute. */
function addOrMultiply(adding: boolean, column: Float64Array, other: Numeric): Float64Array {
  const result = new Float64Array(column.length);
  const count = result.length;
  if (typeof other === "number") {
    if (adding) for (let i = 0; i < count; i++) result[i] = column[i] + other;
    else for (let i = 0; i < count; i++) result[i] = column[i] * other;
  } else if (adding) for (let i = 0; i < count; i++) result[i] = column[i] + other[i];
  else for (let i = 0; i < count; i++) result[i] = column[i] * other[i];
  return result;
}

/** The next commonest operations on a column, where they have a loop of their own. */
function quickly(operator: string, column: Float64Array, other: Numeric): Float64Array | undefined {
  if (operator === "^") return other === 2 ? addOrMultiply(false, column, column) : undefined;
  if (operator !== "-" && operator !== "/") return undefined;
  const result = new Float64Array(column.length);
  const count = result.length;
  if (typeof other === "number") {
    if (operator === "-") for (let i = 0; i < count; i++) result[i] = column[i] - other;
    else for (let i = 0; i < count; i++) result[i] = column[i] / other;
  } else if (operator === "-") for (let i = 0; i < count; i++) result[i] = column[i] - other[i];
  else for (let i = 0; i < count; i++) result[i] = column[i] / other[i];
  return result;
}

/** A number less a column, as in 1 - p. */
function subtractFrom(number: number, column: Float64Array): Float64Array {
  const result = new Float64Array(column.length);
  for (let i = 0; i < result.length; i++) result[i] = number - column[i];
  return result;
}

/** A comparison of a column, without a call or a branch on its outcome for each row. */
function compare(operator: string, [a, b]: readonly Numeric[]): Numeric {
  const operation = COMPARISONS.get(operator) as Operation;
  if (typeof a === "number") return mapRows([a, b], operation);
  const [less, equal, more] = [operation(0, 1), operation(0, 0), operation(1, 0)];
  const outcomes = Float64Array.of(Number.NaN, less, equal, more);
  const result = typeof b === "number" ? filled(a.length, b) : b.slice();
  for (let i = 0; i < result.length; i++) {
    const x = a[i];
    const y = result[i];
    result[i] = outcomes[+(x < y) + 2 * +(x === y) + 3 * +(x > y)];
  }
  return result;
}

/** The index of the level that `value` names. */
function levelCode(column: CategoricalColumn, value: Value, node: Node): Numeric {
  const labels = column.levels.map(String);
  if (isFactor(value)) {
    const codes = value.levels.map((level) => labels.indexOf(String(level)));
    return value.values.map((code) => (Number.isNaN(code) ? code : codes[code]));
  }
  const label = typeof value === "object" ? print(node) : String(value);
  if (typeof value !== "object" && labels.includes(label)) return labels.indexOf(label);
  throw new ExpressionError(
    node,
    `"${column.name}" has no level "${label}".`,
    suggest(label, labels),
  );
}

/** The two sides of a comparison as numbers; categories compare by their place among the levels. */
function comparable(node: Binary, left: Value, right: Value): [Numeric, Numeric] {
  const ordering = !["==", "!=", "%in%"].includes(node.operator);
  if (typeof left === "string" && typeof right === "string" && !ordering) {
    return [0, +(left !== right)];
  }
  for (const [column, other, otherNode] of [
    [left, right, node.right],
    [right, left, node.left],
  ] as const) {
    if (!isFactor(column) || (numbersOf(column) && typeof other !== "string")) continue;
    if (ordering && column.type !== "ordinal") {
      const remedy = "Use == or %in%, or declare the column ordinal.";
      throw new ExpressionError(node, `The levels of "${column.name}" have no order.`, remedy);
    }
    if (ordering && isFactor(other) && String(other.levels) !== String(column.levels)) {
      const reason = `"${column.name}" and "${other.name}" have different levels.`;
      throw new ExpressionError(node, reason, "Declare the same levels for both.");
    }
    const code = levelCode(column, other, otherNode);
    return column === left ? [column.values, code] : [code, column.values];
  }
  return [toNumeric(left, node.left), toNumeric(right, node.right)];
}

function isAmong(node: Binary, value: Value, choices: Value): Numeric {
  const matches = (isList(choices) ? choices : [choices]).map((choice) =>
    mapRows(comparable(node, value, choice), COMPARISONS.get("==") as Operation),
  );
  return mapRows([0, ...matches], Math.max);
}

export function applyOperator(node: Binary, left: Value, right: Value): Numeric {
  const { operator } = node;
  if (operator === "%in%") return isAmong(node, left, right);
  const operation = OPERATIONS.get(operator);
  if (!operation) {
    const reason = `"${operator}" belongs in a model formula.`;
    throw new ExpressionError(node, reason, "Use it inside lm(), logistic() or a model option.");
  }
  if (COMPARISONS.has(operator)) return compare(operator, comparable(node, left, right));
  const a = toNumeric(left, node.left);
  const b = toNumeric(right, node.right);
  if (operator === "+" || operator === "*") {
    if (typeof a !== "number") return addOrMultiply(operator === "+", a, b);
    if (typeof b !== "number") return addOrMultiply(operator === "+", b, a);
  }
  if (operator === "-" && typeof a === "number" && typeof b !== "number") return subtractFrom(a, b);
  return (typeof a !== "number" && quickly(operator, a, b)) || mapRows([a, b], operation);
}
