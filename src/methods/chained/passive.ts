import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import { evaluate, scopeOf } from "../../language/evaluate.js";
import { parse } from "../../language/parse.js";
import { type Node, namesIn, print } from "../../language/syntax.js";
import { isFactor, toColumn, toNumeric } from "../../language/values.js";
import { type Diagnostic, FitError, InputError, warning } from "../../numerics/errors.js";
import { gather } from "../../numerics/vectors.js";
import type { Frame, Variable } from "./variable.js";

/** A column that is computed from others wherever it is missing. */
export interface Passive {
  readonly name: string;
  readonly expression: Node;
  /** The columns that the expression names. */
  readonly inputs: readonly string[];
  /** The inputs, their own inputs, and so on. */
  readonly sources: readonly string[];
}

/** Observed values that differ from their formula by more than this share are not just rounded. */
const DISAGREES = 0.05;

function placeOf(name: string): string {
  return `option passive.${name} of chained`;
}

function placed<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.within(placeOf(name)) : error;
  }
}

/** The passive columns, each after those it is computed from. */
export function parsePassives(
  formulas: Readonly<Record<string, string>>,
  data: Dataset,
): Passive[] {
  const texts = new Map(Object.entries(formulas));
  const ordered = new Map<string, Passive>();
  const visit = (name: string, path: readonly string[]): readonly string[] => {
    const text = texts.get(name);
    if (text === undefined || ordered.has(name)) return ordered.get(name)?.sources ?? [];
    if (path.includes(name)) {
      const reason = `It depends on itself: ${[...path.slice(path.indexOf(name)), name].join(" needs ")}.`;
      throw new InputError(placeOf(name), reason, "Impute one of these columns instead.");
    }
    const expression = placed(name, () => parse(text));
    const inputs = namesIn(expression).filter((input) => texts.has(input) || data.has(input));
    const sources = [
      ...new Set([...inputs, ...inputs.flatMap((input) => visit(input, [...path, name]))]),
    ];
    ordered.set(name, { name, expression, inputs, sources });
    return sources;
  };
  for (const name of texts.keys()) visit(name, []);
  return [...ordered.values()];
}

/** The expression's values, as codes if the column has `levels`. NaN where an input is missing. */
function compute(passive: Passive, data: Dataset, levels: Variable["levels"]): Float64Array {
  const { name, expression } = passive;
  const value = placed(name, () => evaluate(expression, scopeOf(data)));
  const labels = levels.length > 0 && isFactor(value) ? value : undefined;
  const numbers =
    labels?.values ??
    toColumn(
      placed(name, () => toNumeric(value, expression)),
      data.rowCount,
    );
  if (levels.length === 0) return numbers;
  const codes = new Map(
    levels.map((level, code) => [typeof level === "string" ? level : +level, code]),
  );
  return numbers.map((x) => {
    if (Number.isNaN(x)) return x;
    const level = labels ? labels.levels[x] : x;
    const code = codes.get(typeof level === "string" ? level : +level);
    if (code !== undefined) return code;
    const reason = `${print(expression)} gives ${level}, which is not a level of ${name}.`;
    throw new InputError(
      placeOf(name),
      reason,
      `Make it give one of ${levels.join(", ")}, or declare the column continuous.`,
    );
  });
}

/** Adds the passive columns that the data lack, and checks the others against their formulas. */
export function withPassives(
  data: Dataset,
  passives: readonly Passive[],
  diagnostics: Diagnostic[],
): Dataset {
  return passives.reduce((current, passive) => {
    const { name, expression } = passive;
    if (!current.has(name)) {
      const values = compute(passive, current, []).map((x) =>
        Number.isFinite(x) ? x : Number.NaN,
      );
      return current.withColumns([{ name, type: "continuous", values }]);
    }
    const column = current.modelled(name);
    const computed = compute(passive, current, isCategorical(column) ? column.levels : []);
    const differing = column.values.filter(
      (x, i) =>
        Math.abs(x - computed[i]) > DISAGREES * Math.max(Math.abs(x), Math.abs(computed[i])),
    ).length;
    if (differing > 0) {
      const message = `${differing} observed values of ${name} differ from ${print(expression)}. They are kept; check the formula and its units.`;
      diagnostics.push(warning("passive-mismatch", message, name));
    }
    return current;
  }, data);
}

/** A passive column's values at `rows`, from the current values of its inputs. */
export function derive(
  passive: Passive,
  target: Variable,
  inputs: readonly Variable[],
  frame: Frame,
  rows: Int32Array,
): Float64Array {
  const columns = inputs.map(({ name, type, levels, index }): ModelledColumn => {
    const values = gather(frame[index], rows);
    return type === "continuous" || type === "count"
      ? { name, type, values }
      : { name, type, levels, values };
  });
  const values = compute(passive, new Dataset(columns, rows.length), target.levels);
  const bad = values.findIndex((x) => !Number.isFinite(x));
  if (bad < 0) return values;
  throw new FitError(
    `The passive column ${passive.name} is ${values[bad]} in row ${rows[bad] + 1}. Keep the inputs of ${print(passive.expression)} in range, with bounds or the imputer pmm.`,
  );
}
