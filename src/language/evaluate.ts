import { categorise, isCategorical } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import type { RandomStream } from "../numerics/random.js";
import { suggest } from "../numerics/suggest.js";
import { matchArguments, requiredArgument } from "./arguments.js";
import { drawCategorical, drawColumn } from "./draw.js";
import { STATISTICS, type Statistic, TRANSFORMS } from "./functions.js";
import { GENERATORS, type Generator } from "./generators.js";
import { JOINT_GENERATORS } from "./joint-generators.js";
import { LAYOUTS } from "./layout.js";
import { MATRIX_FUNCTIONS } from "./matrices.js";
import { applyOperator } from "./operators.js";
import { type Call, callsIn, ExpressionError, type Node, print } from "./syntax.js";
import {
  isFactor,
  isList,
  mapRows,
  type Numeric,
  toColumn,
  toNumeric,
  toScalar,
  type Value,
} from "./values.js";

/** What the names in an expression mean, and what it may do. */
export interface Scope {
  readonly rows: number;
  lookup(name: string): Value | undefined;
  /** Every name that `lookup` knows, for suggestions. */
  names(): Iterable<string>;
  /** Present where data are generated: allows random draws and statistics of whole columns. */
  readonly random?: RandomStream;
  readonly generators?: ReadonlyMap<string, Generator>;
}

/** Named values beside the columns, such as a study's factors. */
export type Constants = ReadonlyMap<string, Value>;

export const BUILT_IN_CONSTANTS: Constants = new Map([
  ["pi", Math.PI],
  ["true", 1],
  ["false", 0],
  ["TRUE", 1],
  ["FALSE", 0],
]);

/** A dataset's columns as a scope. A column shadows a constant. */
export function scopeOf(data: Dataset, constants?: Constants): Scope {
  return {
    rows: data.rowCount,
    names: () => [...data.names, ...(constants?.keys() ?? [])],
    lookup(name: string): Value | undefined {
      if (!data.has(name)) return constants?.get(name);
      const column = data.modelled(name);
      return isCategorical(column) ? column : column.values;
    },
  };
}

export function unknownName(node: Node & { name: string }, known: Iterable<string>): Error {
  return new ExpressionError(node, `"${node.name}" is not defined.`, suggest(node.name, known));
}

/** Evaluates an expression on all rows at once. */
export function evaluate(node: Node, scope: Scope): Value {
  switch (node.kind) {
    case "number":
    case "string":
      return node.value;
    case "name": {
      const value = scope.lookup(node.name) ?? BUILT_IN_CONSTANTS.get(node.name);
      if (value === undefined) throw unknownName(node, scope.names());
      return value;
    }
    case "list":
      return node.items.map((item) => evaluate(item, scope));
    case "unary":
      return mapRows([evaluateNumeric(node.operand, scope)], node.operator === "-" ? negate : not);
    case "binary":
      return applyOperator(node, evaluate(node.left, scope), evaluate(node.right, scope));
    case "index": {
      const items = evaluate(node.object, scope);
      if (isList(items)) return pick(node.index, items, scope);
      const remedy = "Only a list, such as [2, 5, 9], can be indexed.";
      throw new ExpressionError(node, `${print(node.object)} is not a list.`, remedy);
    }
    case "member":
      throw new ExpressionError(node, "Only an estimand has terms.", `Remove ".${node.name}".`);
    case "call":
      return evaluateCall(node, scope);
  }
}

export function evaluateNumeric(node: Node, scope: Scope): Numeric {
  return toNumeric(evaluate(node, scope), node);
}

/** One finite number per row, as a model or an estimand needs. */
export function evaluateFinite(node: Node, scope: Scope): Float64Array {
  return requireFinite(toColumn(evaluateNumeric(node, scope), scope.rows), node);
}

export function requireFinite(column: Float64Array, node: Node): Float64Array {
  for (let i = 0; i < column.length; i++) {
    if (Number.isFinite(column[i])) continue;
    const count = column.filter((x) => !Number.isFinite(x)).length;
    throw new ExpressionError(
      node,
      `${print(node)} is not a finite number in ${count} of ${column.length} rows.`,
      "Look for a missing value, a division by zero, or a log or root of a value out of range.",
    );
  }
  return column;
}

function negate(x: number): number {
  return 0 - x;
}

function not(x: number): number {
  return Number.isNaN(x) ? x : +!x;
}

/** Item k of `items`, counted from 1, where k may vary by row. */
function pick(indexNode: Node, items: readonly Value[], scope: Scope): Value {
  const index = evaluateNumeric(indexNode, scope);
  const checked = (k: number): number => {
    if (Number.isInteger(k) && k >= 1 && k <= items.length) return k - 1;
    const remedy = `Make it a whole number from 1 to ${items.length}.`;
    throw new ExpressionError(indexNode, `The index ${print(indexNode)} is ${k}.`, remedy);
  };
  if (typeof index === "number") return items[checked(index)];
  const choices = items.map((item) => toNumeric(item, indexNode));
  const result = new Float64Array(index.length);
  for (let row = 0; row < result.length; row++) {
    const choice = Number.isNaN(index[row]) ? Number.NaN : choices[checked(index[row])];
    result[row] = typeof choice === "number" ? choice : choice[row];
  }
  return result;
}

function only(call: Call): Node {
  return requiredArgument(matchArguments(call, ["x"], 1), "x");
}

function unnamed(call: Call, least: number): Node[] {
  if (call.arguments.length < least || call.arguments.some(({ name }) => name !== undefined)) {
    const reason = `${call.name}() takes at least ${least} arguments, without names.`;
    throw new ExpressionError(call, reason, "Give its values in order; to compare, write ==.");
  }
  return call.arguments.map((argument) => argument.value);
}

function ifelse(call: Call, scope: Scope): Numeric {
  const parameters = ["test", "yes", "no"];
  const given = matchArguments(call, parameters, 3);
  const values = parameters.map((name) => evaluateNumeric(requiredArgument(given, name), scope));
  const column = values.find((value) => typeof value !== "number");
  const length = column?.length ?? 1;
  const [test, yes, no] = values.map((value) => toColumn(value, length));
  const result = new Float64Array(length);
  for (let i = 0; i < length; i++)
    result[i] = Number.isNaN(test[i]) ? Number.NaN : test[i] === 0 ? no[i] : yes[i];
  return column ? result : result[0];
}

function asFactor(call: Call, scope: Scope): Value {
  const node = only(call);
  const value = evaluate(node, scope);
  if (isFactor(value)) return value.type === "binary" ? { ...value, type: "nominal" } : value;
  return categorise(print(call), toColumn(toNumeric(value, node), scope.rows));
}

/** Where one item serves all rows, the others are skipped, unless their draws would move the stream. */
function switchOf(call: Call, scope: Scope): Value {
  const [index, ...items] = unnamed(call, 2);
  const drawn = (name: string): boolean =>
    name === "categorical" ||
    [GENERATORS, JOINT_GENERATORS, scope.generators].some((table) => table?.has(name));
  if (scope.random && !callsIn(call).some(drawn)) {
    const k = evaluateNumeric(index, scope);
    if (typeof k === "number" && Number.isInteger(k) && items[k - 1])
      return evaluate(items[k - 1], scope);
  }
  return pick(
    index,
    items.map((item) => evaluate(item, scope)),
    scope,
  );
}

type Form = (call: Call, scope: Scope) => Value;

function rowwise(f: (...x: number[]) => number): Form {
  return (call, scope) =>
    mapRows(
      unnamed(call, 2).map((node) => evaluateNumeric(node, scope)),
      f,
    );
}

const FORMS: ReadonlyMap<string, Form> = new Map<string, Form>([
  ["ifelse", ifelse],
  ["factor", asFactor],
  ["pmin", rowwise(Math.min)],
  ["pmax", rowwise(Math.max)],
  ["I", (call, scope) => evaluate(only(call), scope)],
  ["c", (call, scope) => unnamed(call, 1).map((node) => evaluate(node, scope))],
  ["switch", switchOf],
]);

function evaluateStatistic(call: Call, statistic: Statistic, scope: Scope): number {
  const parameters = call.name === "quantile" ? ["x", "p"] : ["x"];
  if (["min", "max"].includes(call.name) && call.arguments.length > 1) {
    const remedy = `To compare values row by row, use p${call.name}().`;
    throw new ExpressionError(call, `${call.name}() summarises one column.`, remedy);
  }
  const given = matchArguments(call, parameters, parameters.length);
  const node = given.get("p");
  const probability = node ? toScalar(evaluate(node, scope), node) : 0;
  if (node && !(probability >= 0 && probability <= 1)) {
    throw new ExpressionError(node, `The probability is ${probability}.`, "Use 0 to 1.");
  }
  return statistic(evaluateFinite(requiredArgument(given, "x"), scope), probability);
}

/** Every function that an expression can call where data are generated. */
export function functionNames(generators?: ReadonlyMap<string, Generator>): string[] {
  const tables = [
    TRANSFORMS,
    FORMS,
    MATRIX_FUNCTIONS,
    STATISTICS,
    LAYOUTS,
    GENERATORS,
    JOINT_GENERATORS,
    generators ?? new Map(),
  ];
  return [...tables.flatMap((table) => [...table.keys()]), "categorical"];
}

function evaluateCall(call: Call, scope: Scope): Value {
  const { name } = call;
  const own = scope.generators?.get(name);
  if (own && scope.random) {
    return drawColumn(call, own, {
      rows: scope.rows,
      random: scope.random,
      evaluate: (node) => evaluate(node, scope),
    });
  }
  const transform = TRANSFORMS.get(name);
  if (transform) {
    const value = evaluate(only(call), scope);
    const codes = name === "is_missing" && isFactor(value);
    return mapRows([codes ? value.values : toNumeric(value, only(call))], transform.value);
  }
  const form = FORMS.get(name);
  if (form) return form(call, scope);
  const matrix = MATRIX_FUNCTIONS.get(name);
  if (matrix) return matrix(call, (node) => evaluate(node, scope));
  const generator = GENERATORS.get(name) ?? own;
  const statistic = STATISTICS.get(name);
  const whole = LAYOUTS.get(name) ?? JOINT_GENERATORS.get(name);
  if (!generator && !statistic && !whole && name !== "categorical") {
    const remedy = suggest(name, functionNames(scope.generators));
    throw new ExpressionError(call, `There is no function "${name}".`, remedy);
  }
  const { random, rows } = scope;
  if (!random) {
    throw new ExpressionError(
      call,
      statistic
        ? `${name}() of a whole column cannot be used here: standard errors would ignore its noise.`
        : `${name}() generates values, which only a study's data and missingness may do.`,
      "Write a fixed number, or make it a column first.",
    );
  }
  if (statistic) return evaluateStatistic(call, statistic, scope);
  const context = { rows, random, evaluate: (node: Node): Value => evaluate(node, scope) };
  if (whole) return whole(call, context);
  return generator ? drawColumn(call, generator, context) : drawCategorical(call, context);
}
