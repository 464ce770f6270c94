import type { Dataset } from "../data/dataset.js";
import { evaluateFinite, type Scope } from "../language/evaluate.js";
import { ExpressionError, type Node, print } from "../language/syntax.js";
import { FitError } from "../numerics/errors.js";
import type { BoundEstimand, EstimandKind, EstimatingFunction } from "./estimand.js";

/** A call such as `mean(y, where = d == 1)`, with its arguments matched by name. */
export interface Invocation {
  readonly text: string;
  readonly given: ReadonlyMap<string, Node>;
  /** Whether a name is a number given from outside, such as a factor, and so not a column. */
  isConstant(node: Node): boolean;
}

/** One primitive's estimating function. Without `report`, its terms are the entries of θ. */
export interface Equations extends Omit<EstimatingFunction, "report"> {
  readonly terms: readonly string[];
  readonly report?: (
    theta: Float64Array,
  ) => Omit<ReturnType<EstimatingFunction["report"]>, "terms">;
}

/** One of the estimands from which all others are composed. Each also accepts `where`. */
export interface Primitive {
  readonly parameters: readonly string[];
  /** Further arguments, which are given by name if at all. */
  readonly optional?: readonly string[];
  kind(invocation: Invocation): EstimandKind;
  /** The names it reads, when they are not simply those in its arguments. */
  names?(invocation: Invocation, data: Dataset): string[];
  /** `scope` holds only the rows of the domain. */
  bind(invocation: Invocation, scope: Scope): BoundEstimand;
  /** For a user's own estimand; the built-in ones are in `PRIMITIVE_EQUATIONS`. */
  readonly equations?: (invocation: Invocation, scope: Scope, fit: BoundEstimand) => Equations;
}

export function argumentOf(invocation: Invocation, name: string): Node {
  return invocation.given.get(name) as Node;
}

export function columnOf(invocation: Invocation, name: string, scope: Scope): Float64Array {
  return evaluateFinite(argumentOf(invocation, name), scope);
}

/** One 0 or 1 per row. */
export function evaluateCondition(node: Node, scope: Scope): Float64Array {
  const values = evaluateFinite(node, scope);
  const other = values.find((x) => x !== 0 && x !== 1);
  if (other === undefined) return values;
  const reason = `${print(node)} must be true or false, but takes the value ${other}.`;
  throw new ExpressionError(node, reason, `Write a condition, such as ${print(node)} == ${other}.`);
}

/** The sum of the weights, which must be positive for the estimand to exist. */
export function totalWeight(text: string, rows: number, weights?: Float64Array): number {
  let total = weights ? 0 : rows;
  if (weights) for (let i = 0; i < rows; i++) total += weights[i];
  if (total > 0) return total;
  throw new FitError(`${text} has no row to work with.`);
}
