import type { CategoricalColumn } from "../data/column.js";
import type { RandomStream } from "../numerics/random.js";
import { drawCategory } from "../numerics/samplers.js";
import { matchArguments } from "./arguments.js";
import type { BuiltInGenerator } from "./generators.js";
import { type Call, ExpressionError, type Node } from "./syntax.js";
import { isList, mapRows, type Numeric, numberAt, toNumeric, type Value } from "./values.js";

/** What a random call needs from its surroundings. */
export interface DrawContext {
  readonly rows: number;
  readonly random: RandomStream;
  evaluate(node: Node): Value;
}

/** Probabilities typed to a few decimals, such as thirds, may miss 1 by this much. */
const SUM_TOLERANCE = 0.005;

function checked(name: string, node: Node, generator: BuiltInGenerator, value: Value): Numeric {
  const numeric = toNumeric(value, node);
  const range = generator.ranges?.[name];
  for (let i = 0; i < (typeof numeric === "number" ? 1 : numeric.length); i++) {
    const x = numberAt(numeric, i);
    if (Number.isFinite(x) && (!range || range.holds(x))) continue;
    throw new ExpressionError(
      node,
      `In ${generator.name}(), ${name} must be ${range?.words ?? "finite"}, but is ${x}.`,
      name === "prob" ? "Wrap a linear predictor in expit()." : "Change the expression.",
    );
  }
  return numeric;
}

function parametersOf(call: Call, generator: BuiltInGenerator, context: DrawContext): Numeric[] {
  const { parameters, alternative, defaults = {} } = generator;
  const given = matchArguments(call, parameters, 0, alternative ? [alternative.name] : []);
  return parameters.map((name) => {
    const node = given.get(name);
    const other = alternative?.replaces === name ? given.get(alternative.name) : undefined;
    if (alternative && other) {
      if (node) {
        const reason = `${call.name}() has both ${name} and ${alternative.name}.`;
        throw new ExpressionError(other, reason, "Give one of them.");
      }
      const value = checked(alternative.name, other, generator, context.evaluate(other));
      return mapRows([value], alternative.convert);
    }
    if (node) return checked(name, node, generator, context.evaluate(node));
    if (Object.hasOwn(defaults, name)) return defaults[name];
    const usage = `Write ${call.name}(${parameters.join(", ")}).`;
    throw new ExpressionError(call, `${call.name}() needs its argument "${name}".`, usage);
  });
}

function requireOrdered(call: Call, names: readonly string[], a: Numeric, b: Numeric): void {
  mapRows([a, b], (low, high) => {
    if (low <= high) return 0;
    const reason = `In ${call.name}(), ${names[0]} is ${low}, which is above ${names[1]}, ${high}.`;
    throw new ExpressionError(call, reason, `Write ${call.name}(${names.join(", ")}).`);
  });
}

/** One independent draw per row. */
export function drawColumn(
  call: Call,
  generator: BuiltInGenerator,
  context: DrawContext,
): Float64Array {
  const parameters = parametersOf(call, generator, context);
  const { rows, random } = context;
  const [a, b] = parameters;
  if (generator.drawAll) return generator.drawAll(random, rows, a, b);
  const column = new Float64Array(rows);
  if (generator.ordered) requireOrdered(call, generator.parameters, a, b);
  if (parameters.length === 2) {
    for (let i = 0; i < rows; i++)
      column[i] = generator.draw(random, numberAt(a, i), numberAt(b, i));
  } else {
    const row = parameters.map(() => 0);
    for (let i = 0; i < rows; i++) {
      for (let k = 0; k < row.length; k++) row[k] = numberAt(parameters[k], i);
      column[i] = generator.draw(random, ...row);
    }
  }
  return column;
}

/** `categorical(p1, p2, …)` or `categorical([p1, p2, …])`: levels 1, 2, … with these probabilities. */
export function drawCategorical(call: Call, context: DrawContext): CategoricalColumn {
  const probabilities = call.arguments.flatMap(({ value: node }) => {
    const value = context.evaluate(node);
    return (isList(value) ? value : [value]).map((item) => toNumeric(item, node));
  });
  const values = new Float64Array(context.rows);
  const row = new Float64Array(probabilities.length);
  for (let i = 0; i < values.length; i++) {
    let total = 0;
    for (let k = 0; k < row.length; k++) {
      row[k] = numberAt(probabilities[k], i);
      total += row[k] >= 0 ? row[k] : Number.NaN;
    }
    if (!(Math.abs(total - 1) <= SUM_TOLERANCE)) {
      const reason = `The probabilities of categorical() are ${row.join(", ") || "absent"}.`;
      throw new ExpressionError(call, reason, "Make them non-negative, with a sum of 1.");
    }
    values[i] = drawCategory(context.random, row);
  }
  const type = row.length === 2 ? "binary" : "nominal";
  return { name: "categorical()", type, values, levels: probabilities.map((_, k) => k + 1) };
}
