import type { Dataset } from "../data/dataset.js";
import { isModelled } from "../data/column.js";
import { unknownName } from "./evaluate.js";
import { parse } from "./parse.js";
import { descendants, ExpressionError, type Node, namesIn, print } from "./syntax.js";

/** A product of variables, such as `x` or `log(x):group`. */
export type Term = readonly Node[];

/** A model formula in R's notation, with its operators multiplied out. */
export interface Formula {
  readonly response?: Node;
  readonly intercept: boolean;
  /** Main effects first, then interactions of two variables, and so on. */
  readonly terms: readonly Term[];
}

const MOST_TERMS = 10_000;

export function termKey(term: Term): string {
  return term.map(print).sort().join(":");
}

function distinct(terms: readonly Term[]): Term[] {
  const seen = new Map<string, Term>();
  for (const term of terms) if (!seen.has(termKey(term))) seen.set(termKey(term), term);
  return [...seen.values()];
}

function interact(node: Node, left: readonly Term[], right: readonly Term[]): Term[] {
  if (left.length * right.length > MOST_TERMS) {
    const reason = `The formula has more than ${MOST_TERMS} terms.`;
    throw new ExpressionError(node, reason, "Use fewer interactions.");
  }
  const product = (a: Term, b: Term): Term => [
    ...new Map([...a, ...b].map((variable) => [print(variable), variable])).values(),
  ];
  return distinct(left.flatMap((a) => right.map((b) => product(a, b))));
}

/** Operators that mean nesting or grouping in R's formulas, and so must not pass as arithmetic. */
function isForeign({ operator, right }: Extract<Node, { kind: "binary" }>): boolean {
  return ["~", "/", "%%", "|"].includes(operator) || (operator === "%in%" && right.kind === "name");
}

class Expansion {
  intercept = true;
  /** Each variable's place in the order of first appearance. */
  readonly places = new Map<string, number>();
  private readonly others: readonly string[];

  constructor(others: readonly string[]) {
    this.others = others;
  }

  /** `sign` is −1 under a minus, where 1 removes the intercept. */
  terms(node: Node, sign: number): Term[] {
    if (node.kind === "number" && (node.value === 0 || node.value === 1)) {
      this.intercept = (node.value === 1) === sign > 0;
      return [];
    }
    if (node.kind === "name" && node.name === ".") {
      return this.others.map((name) => this.variable({ ...node, name }));
    }
    if (node.kind === "name" || node.kind === "call") return [this.variable(node)];
    if (node.kind === "unary" && node.operator === "-") {
      this.terms(node.operand, -sign);
      return [];
    }
    if (node.kind === "unary") return [this.variable(node)];
    if (node.kind !== "binary" || isForeign(node)) {
      const remedy = `For arithmetic or logic, write I(${print(node)}). Nesting and random effects are not supported.`;
      throw new ExpressionError(node, `${print(node)} is not a term of a formula.`, remedy);
    }
    if (!["+", "-", "*", ":", "^"].includes(node.operator)) return [this.variable(node)];
    const left = this.terms(node.left, sign);
    if (node.operator === "^") return this.power(node, left);
    const right = this.terms(node.right, node.operator === "-" ? -sign : sign);
    if (node.operator === "+") return [...left, ...right];
    if (node.operator === "-") {
      const removed = new Set(right.map(termKey));
      return left.filter((term) => !removed.has(termKey(term)));
    }
    const products = interact(node, left, right);
    return node.operator === ":" ? products : [...left, ...right, ...products];
  }

  private variable(node: Node): Term {
    const key = print(node);
    if (!this.places.has(key)) this.places.set(key, this.places.size);
    return [node];
  }

  private power(node: Extract<Node, { kind: "binary" }>, base: readonly Term[]): Term[] {
    const { left, right: exponent } = node;
    const isSum = base.length > 1 || (left.kind === "name" && left.name === ".");
    // R reads x^2 as x, silently dropping the square that was meant.
    if (
      !isSum ||
      exponent.kind !== "number" ||
      !Number.isInteger(exponent.value) ||
      exponent.value < 1
    ) {
      const reason = "In a formula, ^ crosses the terms of a sum; it is not a power.";
      throw new ExpressionError(node, reason, `For a power, write I(${print(node)}).`);
    }
    let terms = [...base];
    for (let order = 1; order < Math.min(exponent.value, base.length); order++) {
      terms = distinct([...terms, ...interact(node, terms, base)]);
    }
    return terms;
  }
}

/** Expands `y ~ terms`, or bare terms. A dot stands for the other modelled columns of `data`. */
export function expandFormula(node: Node, data: Dataset): Formula {
  const twoSided = node.kind === "binary" && node.operator === "~";
  const response = twoSided ? node.left : undefined;
  const used = response ? namesIn(response) : [];
  const modelled = data.columns.filter(isModelled).map((column) => column.name);
  const expansion = new Expansion(modelled.filter((name) => !used.includes(name)));
  const right = twoSided ? node.right : node;
  const terms = distinct(expansion.terms(right, 1)).sort((a, b) => a.length - b.length);
  const echo = response && terms.find((term) => termKey(term) === print(response));
  if (echo) {
    const reason = `${print(echo[0])} is the outcome, so it cannot also be a predictor.`;
    throw new ExpressionError(echo[0], reason, "Remove it from the right-hand side.");
  }
  // As in R, an interaction names its variables in the order they first appear in the formula.
  const first = (variable: Node): number => expansion.places.get(print(variable)) as number;
  const ordered = terms.map((term) =>
    term.length < 2 ? term : term.toSorted((a, b) => first(a) - first(b)),
  );
  return { response, intercept: expansion.intercept, terms: ordered };
}

/** The names that a formula reads. */
export function namesInFormula(formula: Formula): string[] {
  const nodes = [...(formula.response ? [formula.response] : []), ...formula.terms.flat()];
  return [...new Set(nodes.flatMap(namesIn))];
}

/** The right-hand side that a method's option gives: `x + z`, `~ x + z` or a list of columns. */
export function parsePredictors(option: string | readonly string[], data: Dataset): Formula {
  const parts = typeof option === "string" ? [option.replace(/^\s*~/, "")] : option;
  const nodes = parts.map(
    (part): Node =>
      data.has(part) ? { kind: "name", name: part, source: part, at: 0 } : parse(part),
  );
  const sum = nodes.reduce<Node>(
    (left, right) => {
      if (right.kind === "binary" && right.operator === "~") {
        const remedy = `Write only the right-hand side: ${print(right.right)}.`;
        throw new ExpressionError(right, "This option takes no left-hand side.", remedy);
      }
      return { ...right, kind: "binary", operator: "+", left, right };
    },
    { kind: "number", value: 1, source: "1", at: 0 },
  );
  const formula = expandFormula(sum, data);
  // A removed term is never evaluated, so a misspelt one would silently stay in the model.
  for (const node of descendants(sum)) {
    const removed = node.kind === "binary" && node.operator === "-" ? node.right : undefined;
    if (removed?.kind !== "name" || data.has(removed.name) || removed.name === ".") continue;
    if (!namesInFormula(formula).includes(removed.name)) throw unknownName(removed, data.names);
  }
  return formula;
}
