import { InputError } from "../numerics/errors.js";

/** A place in the text of an expression. */
export interface Position {
  readonly source: string;
  readonly at: number;
}

export interface Argument {
  readonly name?: string;
  readonly value: Node;
}

export type Node = Position &
  (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "string"; readonly value: string }
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "unary"; readonly operator: string; readonly operand: Node }
    | {
        readonly kind: "binary";
        readonly operator: string;
        readonly left: Node;
        readonly right: Node;
      }
    | { readonly kind: "call"; readonly name: string; readonly arguments: readonly Argument[] }
    | { readonly kind: "member"; readonly object: Node; readonly name: string }
    | { readonly kind: "index"; readonly object: Node; readonly index: Node }
    | { readonly kind: "list"; readonly items: readonly Node[] }
  );

export type Call = Extract<Node, { kind: "call" }>;

/** How tightly each operator binds, as in R. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map([
  ["~", 1],
  ["|", 2],
  ["&", 3],
  ...["==", "!=", "<", "<=", ">", ">="].map((operator): [string, number] => [operator, 5]),
  ["+", 6],
  ["-", 6],
  ["*", 7],
  ["/", 7],
  ["%%", 8],
  ["%in%", 8],
  [":", 9],
  ["^", 11],
]);
export const NOT_PRECEDENCE = 4;
export const COMPARISON_PRECEDENCE = 5;
export const SIGN_PRECEDENCE = 10;

const QUOTED_LENGTH = 80;

/** Bad input at a known character of an expression. */
export class ExpressionError extends InputError {
  readonly position: Position;

  constructor(position: Position, reason: string, remedy: string) {
    const { source, at } = position;
    const shown = source.length > QUOTED_LENGTH ? `${source.slice(0, QUOTED_LENGTH)}…` : source;
    super(`"${shown}", character ${at + 1}`, reason, remedy);
    this.position = { source, at };
  }
}

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "unary":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "call":
      return node.arguments.map((argument) => argument.value);
    case "member":
      return [node.object];
    case "index":
      return [node.object, node.index];
    case "list":
      return node.items;
    default:
      return [];
  }
}

/** The node and everything under it, parents first. */
export function descendants(node: Node): Node[] {
  const found: Node[] = [];
  const visit = (part: Node): void => {
    found.push(part);
    for (const child of childrenOf(part)) visit(child);
  };
  visit(node);
  return found;
}

/** The distinct names that an expression reads, in order of appearance. */
export function namesIn(node: Node): string[] {
  return [...new Set(descendants(node).flatMap((part) => (part.kind === "name" ? part.name : [])))];
}

/** The functions that an expression calls. */
export function callsIn(node: Node): string[] {
  return descendants(node)
    .filter((part) => part.kind === "call")
    .map(({ name }) => name);
}

/** A column name as the language needs it written: in backticks unless it is a plain word. */
export function quoteName(name: string): string {
  if (/^[\p{L}_][\p{L}\p{M}\p{N}_.]*$/u.test(name)) return name;
  return `\`${name.replace(/[\\`]/g, "\\$&")}\``;
}

function precedenceOf(node: Node): number {
  if (node.kind === "unary") return node.operator === "!" ? NOT_PRECEDENCE : SIGN_PRECEDENCE;
  return node.kind === "binary" ? (PRECEDENCE.get(node.operator) ?? 0) : Infinity;
}

function printAbove(node: Node, least: number): string {
  return precedenceOf(node) < least ? `(${print(node)})` : print(node);
}

/** An expression in standard spacing; parsing it gives the same tree. */
export function print(node: Node): string {
  switch (node.kind) {
    case "number":
      return String(node.value);
    case "string":
      return `"${node.value.replace(/[\\"]/g, "\\$&")}"`;
    case "name":
      return node.name === "." ? "." : quoteName(node.name);
    case "unary":
      return node.operator + printAbove(node.operand, precedenceOf(node));
    case "binary": {
      const own = precedenceOf(node);
      const power = node.operator === "^";
      const left = printAbove(node.left, power || own === COMPARISON_PRECEDENCE ? own + 1 : own);
      const gap = power || node.operator === ":" ? "" : " ";
      return left + gap + node.operator + gap + printAbove(node.right, power ? own : own + 1);
    }
    case "call": {
      const parts = node.arguments.map(({ name, value }) =>
        name === undefined ? print(value) : `${quoteName(name)} = ${print(value)}`,
      );
      return `${quoteName(node.name)}(${parts.join(", ")})`;
    }
    case "member": {
      // A dot selects a term only after a closing bracket.
      const object = node.object.kind === "call" ? print(node.object) : `(${print(node.object)})`;
      return `${object}.${quoteName(node.name)}`;
    }
    case "index":
      return `${printAbove(node.object, Infinity)}[${print(node.index)}]`;
    case "list":
      return `[${node.items.map(print).join(", ")}]`;
  }
}

/** A copy of an expression in which `replace` has been applied to every name. */
export function replaceNames(
  node: Node,
  replace: (name: Extract<Node, { kind: "name" }>) => Node,
): Node {
  return replaceNodes(node, (part) => (part.kind === "name" ? replace(part) : undefined));
}

/** A copy of an expression, with the outermost parts for which `replace` gives a node replaced. */
export function replaceNodes(node: Node, replace: (part: Node) => Node | undefined): Node {
  const inner = (child: Node): Node => replaceNodes(child, replace);
  const replaced = replace(node);
  if (replaced) return replaced;
  switch (node.kind) {
    case "unary":
      return { ...node, operand: inner(node.operand) };
    case "binary":
      return { ...node, left: inner(node.left), right: inner(node.right) };
    case "call":
      return {
        ...node,
        arguments: node.arguments.map((given) => ({ ...given, value: inner(given.value) })),
      };
    case "member":
      return { ...node, object: inner(node.object) };
    case "index":
      return { ...node, object: inner(node.object), index: inner(node.index) };
    case "list":
      return { ...node, items: node.items.map(inner) };
    default:
      return node;
  }
}
