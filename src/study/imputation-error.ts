// How far a method's imputations lie from the values that were deleted.
import { isCategorical, type ModelledColumn, numbersOf } from "../data/column.js";
import { matchArguments } from "../language/arguments.js";
import { type Call, ExpressionError, type Node, print } from "../language/syntax.js";
import type { MethodResult } from "../methods/method.js";
import { FitError, InputError } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { gather, mean, sortedQuantile } from "../numerics/vectors.js";
import type { DataModel } from "./data-model.js";
import type { Generated, Score } from "./score.js";

/** The values imputed to one cell, and their weights. */
interface Cell {
  readonly values: number[];
  readonly weights: number[];
}

function totalOf({ weights }: Cell): number {
  return weights.reduce((sum, weight) => sum + weight, 0);
}

/** The lowest value with at least half the weight at or below it. */
function medianOf(cell: Cell): number {
  const order = [...cell.values.keys()].sort((a, b) => cell.values[a] - cell.values[b]);
  let left = (totalOf(cell) / 2) * (1 - 1e-12);
  return cell.values[order.find((k) => (left -= cell.weights[k]) <= 0) ?? order[0]];
}

/** A tie goes to the value imputed first, which favours no category. */
function modeOf({ values, weights }: Cell): number {
  const totals = new Map<number, number>();
  for (const [k, value] of values.entries())
    totals.set(value, (totals.get(value) ?? 0) + weights[k]);
  return [...totals].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

const POINTS: Readonly<Record<string, (cell: Cell) => number>> = {
  mean: (cell) => cell.values.reduce((sum, x, k) => sum + x * cell.weights[k], 0) / totalOf(cell),
  median: medianOf,
  mode: modeOf,
};

type Loss = (imputed: Float64Array, truth: Float64Array, observed: Float64Array) => number;

function averaged(each: (imputed: number, truth: number) => number): Loss {
  return (imputed, truth) => mean(imputed.map((x, i) => each(x, truth[i])));
}

const squaredError = averaged((x, y) => (x - y) ** 2);
const absoluteError = averaged((x, y) => Math.abs(x - y));

const LOSSES: Readonly<Record<string, Loss>> = {
  rmse: (...columns) => Math.sqrt(squaredError(...columns)),
  mae: absoluteError,
  misclassified: averaged((x, y) => +(x !== y)),
  scaled_mae(imputed: Float64Array, truth: Float64Array, observed: Float64Array): number {
    const median = sortedQuantile(observed.filter((x) => !Number.isNaN(x)).sort(), 0.5);
    return absoluteError(imputed, truth, observed) / mean(truth.map((y) => Math.abs(median - y)));
  },
  relative: averaged((x, y) => Math.abs(x - y) / (1 + Math.abs(y))),
};

/** Ordered levels that are not numbers, or whose numbers neither rise nor fall, count by their order. */
function numbersIn(column: ModelledColumn, values: Float64Array = column.values): Float64Array {
  const levels = column.type === "ordinal" ? column.levels.map(Number) : [];
  const directions = new Set(levels.slice(1).map((level, k) => level > levels[k]));
  return directions.size > 1 ? values : (numbersOf({ ...column, values }) ?? values);
}

/** What the result imputes to a column, by row; undefined if it is not a kind that imputes. */
function cellsOf(result: MethodResult, column: ModelledColumn): Map<number, Cell> | undefined {
  const cells = new Map<number, Cell>();
  const add = (rows: Int32Array, values: Float64Array, weights?: Float64Array): void => {
    for (let k = 0; k < rows.length; k++) {
      const weight = weights?.[k] ?? 1;
      if (!Number.isNaN(column.values[rows[k]]) || Number.isNaN(values[k]) || weight === 0)
        continue;
      const cell = cells.get(rows[k]) ?? { values: [], weights: [] };
      cell.values.push(values[k]);
      cell.weights.push(weight);
      cells.set(rows[k], cell);
    }
  };
  if (result.shape === "weighted") {
    if (result.fromSecond || !result.data.has(column.name)) return undefined;
    add(result.rows, numbersIn(result.data.modelled(column.name)), result.weights);
    return cells.size > 0 ? cells : undefined;
  }
  if (!("imputations" in result) || !result.imputations) return undefined;
  const { original, columns } = result.imputations;
  const own = columns.find(({ name }) => name === column.name);
  for (const draw of own?.draws ?? [])
    add(own?.rows as Int32Array, numbersIn(original.modelled(column.name), draw));
  return cells;
}

export function choiceOf(
  given: Map<string, Node>,
  name: string,
  known: object,
): string | undefined {
  const node = given.get(name);
  if (!node) return undefined;
  const word = node.kind === "string" ? node.value : print(node);
  if (Object.hasOwn(known, word)) return word;
  throw new ExpressionError(
    node,
    `There is no ${name} "${word}".`,
    suggest(word, Object.keys(known)),
  );
}

/** A block's name stands for its columns. */
export function columnsNamed(node: Node, model: DataModel): string[] {
  const name = node.kind === "name" ? node.name : print(node);
  if (model.visible.includes(name)) return [name];
  const block = model.visible.filter((own) => model.variables.get(own)?.within?.block === name);
  if (block.length > 0) return block;
  throw new ExpressionError(node, `There is no column "${name}".`, suggest(name, model.visible));
}

function requireOrdered(column: ModelledColumn, loss: string, point: string): void {
  if (!isCategorical(column) || column.type !== "nominal") return;
  if (loss === "misclassified" && point === "mode") return;
  const remedy = 'Use loss = "misclassified", and leave point at "mode".';
  throw new InputError(`column ${column.name}`, "Its categories have no order.", remedy);
}

/** `imputation_error(y1, y2, …, loss, point)`: each column's loss over its deleted cells, averaged. */
export function readImputationError(call: Call, model: DataModel): Score {
  const unnamed = call.arguments.filter(({ name }) => name === undefined);
  const named = call.arguments.filter(({ name }) => name !== undefined);
  const given = matchArguments({ ...call, arguments: named }, [], 0, ["loss", "point"]);
  if (unnamed.length === 0)
    throw new ExpressionError(call, "It names no column.", "Write imputation_error(y).");
  const names = [...new Set(unnamed.flatMap(({ value }) => columnsNamed(value, model)))];
  const loss = choiceOf(given, "loss", LOSSES) ?? "rmse";
  const point = choiceOf(given, "point", POINTS) ?? (loss === "misclassified" ? "mode" : "mean");

  const measure = (result: MethodResult, { full, observed }: Generated): number | undefined => {
    const losses: number[] = [];
    for (const name of names) {
      const column = observed.modelled(name);
      const truth = numbersIn(full.modelled(name));
      const rows = [...truth.keys()].filter(
        (i) => Number.isNaN(column.values[i]) && !Number.isNaN(truth[i]),
      );
      if (rows.length === 0) continue;
      const cells = cellsOf(result, column);
      if (!cells) return undefined;
      const left = rows.filter((i) => !cells.has(i)).length;
      if (left > 0) throw new FitError(`${left} deleted values of ${name} were not imputed.`);
      const imputed = Float64Array.from(rows, (i) => POINTS[point](cells.get(i) as Cell));
      losses.push(LOSSES[loss](imputed, gather(truth, rows), numbersIn(column)));
    }
    if (losses.length > 0) return mean(Float64Array.from(losses));
    throw new FitError(`No value of ${names.join(", ")} was deleted.`);
  };
  const check = ({ full }: Generated): void => {
    for (const name of names) requireOrdered(full.modelled(name), loss, point);
  };
  return { source: "score", text: print(call), names, check, measure };
}
