import { type CategoricalColumn, numbersOf } from "../data/column.js";
import { type Diagnostic, warning } from "../numerics/errors.js";
import { filled, times } from "../numerics/vectors.js";
import { evaluate, requireFinite, type Scope } from "./evaluate.js";
import { type Formula, type Term, termKey } from "./formula.js";
import { ExpressionError, type Node, print } from "./syntax.js";
import { isFactor, toColumn, toNumeric } from "./values.js";

export const INTERCEPT = "(Intercept)";
const MOST_COLUMNS = 5000;

/** A model matrix by column, named as R names it. */
export interface DesignMatrix {
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
  /** For each column, the index of its term in the formula; −1 for the intercept. */
  readonly termOf: readonly number[];
  readonly diagnostics: readonly Diagnostic[];
}

interface NamedColumn {
  readonly name: string;
  readonly values: Float64Array;
}

/** A variable's columns: its values, or an indicator for each level that occurs. */
interface Variable {
  readonly categorical: boolean;
  readonly columns: readonly NamedColumn[];
}

function presentCodes(codes: Float64Array, levels: number): Set<number> {
  const seen = new Uint8Array(levels);
  for (let i = 0; i < codes.length; i++) seen[codes[i] | 0] = 1;
  return new Set([...seen.keys()].filter((code) => seen[code]));
}

function indicatorOf(codes: Float64Array, code: number): Float64Array {
  const indicator = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) indicator[i] = +(codes[i] === code);
  return indicator;
}

function indicators(
  label: string,
  column: CategoricalColumn,
  node: Node,
  log: Diagnostic[],
): Variable {
  const codes = requireFinite(column.values, node);
  const present = presentCodes(codes, column.levels.length);
  if (present.size > MOST_COLUMNS) {
    const reason = `${label} has ${present.size} levels, and the limit is ${MOST_COLUMNS}.`;
    throw new ExpressionError(node, reason, "Group its levels, or leave it out.");
  }
  const columns = column.levels.flatMap((level, code) => {
    if (present.has(code)) return { name: label + level, values: indicatorOf(codes, code) };
    const role = code === 0 ? "the next level is the reference" : "it has no coefficient";
    log.push(warning("empty-level", `No row used has ${label} = ${level}, so ${role}.`, label));
    return [];
  });
  if (column.levels.length === 1) {
    log.push(warning("single-level", `${label} has only one level, so it has no contrast.`, label));
  }
  return { categorical: true, columns };
}

function variableOf(node: Node, scope: Scope, log: Diagnostic[]): Variable {
  const name = node.kind === "name" ? node.name : print(node);
  const value = evaluate(node, scope);
  // A binary column of numbers enters as those numbers, as it would in R.
  if (isFactor(value) && !(value.type === "binary" && numbersOf(value))) {
    return indicators(name, value, node, log);
  }
  const values = requireFinite(toColumn(toNumeric(value, node), scope.rows), node);
  return { categorical: false, columns: [{ name, values }] };
}

function cross(
  node: Node,
  left: readonly NamedColumn[],
  right: readonly NamedColumn[],
): NamedColumn[] {
  if (left.length * right.length > MOST_COLUMNS) {
    const reason = `This interaction has more than ${MOST_COLUMNS} columns.`;
    throw new ExpressionError(node, reason, "Group the levels of its variables.");
  }
  return right.flatMap((b) =>
    left.map((a) => ({ name: `${a.name}:${b.name}`, values: times(a.values, b.values) })),
  );
}

/**
 * Builds the model matrix. Categories get treatment contrasts against their first level, ordinal
 * ones too. As in R, a factor keeps all its indicators when the term without it is not in the model.
 */
export function designMatrix(formula: Formula, scope: Scope): DesignMatrix {
  const diagnostics: Diagnostic[] = [];
  const variables = new Map<string, Variable>();
  const variable = (node: Node): Variable => {
    const key = print(node);
    const known = variables.get(key) ?? variableOf(node, scope, diagnostics);
    variables.set(key, known);
    return known;
  };
  const covered = (rest: Term, earlier: readonly Term[]): boolean =>
    earlier.some(
      (term) =>
        termKey(term.filter((a) => rest.some((b) => print(a) === print(b)))) === termKey(rest),
    );
  const names = formula.intercept ? [INTERCEPT] : [];
  const columns = formula.intercept ? [filled(scope.rows, 1)] : [];
  const termOf = formula.intercept ? [-1] : [];
  let hasConstant = formula.intercept;
  formula.terms.forEach((term, index) => {
    const blocks = term.map((node) => {
      const { categorical, columns: all } = variable(node);
      if (!categorical) return all;
      const rest = term.filter((other) => other !== node);
      const contrast = rest.length > 0 ? covered(rest, formula.terms.slice(0, index)) : hasConstant;
      if (rest.length === 0) hasConstant = true;
      return contrast ? all.slice(1) : all;
    });
    for (const { name, values } of blocks.reduce((left, right) => cross(term[0], left, right))) {
      names.push(name);
      columns.push(values);
      termOf.push(index);
    }
    if (names.length > MOST_COLUMNS) {
      const reason = `The model has more than ${MOST_COLUMNS} columns.`;
      throw new ExpressionError(term[0], reason, "Use fewer terms, or group levels.");
    }
  });
  return { names, columns, termOf, diagnostics };
}
