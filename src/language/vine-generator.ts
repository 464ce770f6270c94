import {
  copulaWithTau,
  FAMILIES,
  FAMILY_NAMES,
  type PairCopula,
  type Rotation,
} from "../numerics/copulas/pair-copula.js";
import { drawVine, type Edge, vineProblem } from "../numerics/copulas/regular-vine.js";
import { suggest } from "../numerics/suggest.js";
import { matchArguments, requiredArgument } from "./arguments.js";
import type { DrawContext } from "./draw.js";
import { type Call, ExpressionError, type Node } from "./syntax.js";
import { isList, toScalar, type Value } from "./values.js";

/** The families that Kendall's τ determines, the t's degrees of freedom apart. */
const BY_TAU = FAMILY_NAMES.filter((name) => FAMILIES[name].ranges.length === 1);
const MOST_VARIABLES = 200;
const LAYOUT =
  "Each edge lists two variables and then those given, as in [[1, 2], [2, 3], [1, 3, 2]].";

function edgesOf(value: Value, node: Node): Edge[] {
  if (!isList(value) || value.length === 0 || !value.every(isList))
    throw new ExpressionError(node, "The edges must be a list of lists.", LAYOUT);
  const edges = value.map((edge) => edge.map((item) => toScalar(item, node) - 1));
  const problem = edges.flat().every((j) => Number.isInteger(j) && j >= 0 && j < MOST_VARIABLES)
    ? vineProblem(edges, (j) => String(j + 1))
    : `Variables are numbered from 1 to at most ${MOST_VARIABLES}.`;
  if (problem) throw new ExpressionError(node, problem, LAYOUT);
  return edges;
}

function copulaOf(
  call: Call,
  edge: number,
  setting: (name: string) => Value | undefined,
): PairCopula {
  const refuse = (reason: string, remedy: string): ExpressionError =>
    new ExpressionError(call, `In edge ${edge + 1} of vine(), ${reason}`, remedy);
  const word = setting("family") ?? "gaussian";
  const family = BY_TAU.find((name) => name === word);
  if (!family) {
    const shown = typeof word === "string" ? word : "";
    throw refuse(`"${shown}" is not a family that tau determines.`, suggest(shown, BY_TAU));
  }
  const [tau, df] = [setting("tau") as Value, setting("df") ?? 4].map((x) => toScalar(x, call));
  if (family === "t" && !(df >= 1)) throw refuse(`df is ${df}.`, "Make it at least 1.");
  const elliptical = family === "gaussian" || family === "t";
  const tail = setting("tail") ?? (family === "clayton" ? "lower" : "upper");
  if (tail !== "lower" && tail !== "upper")
    throw refuse("tail is neither of its two words.", 'Write "lower" or "upper".');
  // Rotations by 180 and 270 reverse the second variable, and with it the dependent tail.
  const opposite = (tail === "lower") !== (family === "clayton");
  const rotation = elliptical ? 0 : (tau < 0 ? 90 : 0) + (opposite ? 180 : 0);
  const copula = copulaWithTau(family, rotation as Rotation, tau, df);
  if (copula) return copula;
  throw refuse(`the ${family} family cannot reach a tau of ${tau}.`, "Choose one nearer to 0.");
}

/** `vine(edges, tau, family, df, tail)`: a uniform column for each variable. */
export function vine(call: Call, { rows, random, evaluate }: DrawContext): Value {
  const given = matchArguments(call, ["edges", "tau", "family", "df", "tail"], 2);
  const structure = requiredArgument(given, "edges");
  const edges = edgesOf(evaluate(structure), structure);
  given.delete("edges");
  const settings = new Map(
    [...given].map(([name, node]) => {
      const value = evaluate(node);
      if (!isList(value)) return [name, edges.map(() => value)];
      if (value.length === edges.length) return [name, value];
      const reason = `There are ${value.length} values of ${name} for ${edges.length} edges.`;
      throw new ExpressionError(node, reason, "Give one for each edge, or one for all.");
    }),
  );
  const copulas = edges.map((_, k) => copulaOf(call, k, (name) => settings.get(name)?.[k]));
  return drawVine(edges, copulas, rows, random);
}
