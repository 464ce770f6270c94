// selected(terms): the share of some terms that a method's variable selection kept.
import { matchArguments, requiredArgument } from "../language/arguments.js";
import { INTERCEPT } from "../language/design-matrix.js";
import { type Call, ExpressionError, type Node, print } from "../language/syntax.js";
import { suggest } from "../numerics/suggest.js";
import type { ParameterBlock } from "./estimand.js";

/** The block of parameters that says which terms are in each model. */
export const SELECTION_BLOCKS = { response: "selection", outcome: "outcome_selection" } as const;

/** Each term's inclusion, as 0 or 1 or as a probability. It has no standard error. */
export function selectionBlock(terms: readonly string[], values: Float64Array): ParameterBlock {
  return { terms, values, covariance: new Float64Array(terms.length ** 2).fill(Number.NaN) };
}

function chosenTerms(node: Node, terms: readonly string[]): string[] {
  if (node.kind === "binary" && (node.operator === "+" || node.operator === "-")) {
    const right = chosenTerms(node.right, terms);
    const left = chosenTerms(node.left, terms).filter((term) => !right.includes(term));
    return node.operator === "+" ? [...left, ...right] : left;
  }
  const name = node.kind === "name" ? node.name : print(node);
  if (name === ".") return terms.filter((term) => term !== INTERCEPT);
  if (terms.includes(name)) return [name];
  if (name === "intercept") return [INTERCEPT];
  throw new ExpressionError(node, `"${name}" was not a candidate.`, suggest(name, terms));
}

/** The block that a call of selected() reads, and its reduction to the one term that it names. */
export function readSelected(call: Call): [string, (block: ParameterBlock) => ParameterBlock] {
  const given = matchArguments(call, ["terms"], 1, ["model"]);
  const node = requiredArgument(given, "terms");
  const model = given.get("model");
  const name = model ? print(model) : "response";
  if (name !== "response" && name !== "outcome") {
    const remedy = "Write model = response or model = outcome.";
    throw new ExpressionError(model ?? call, `No method selects a model "${name}".`, remedy);
  }
  const reduce = ({ terms, values }: ParameterBlock): ParameterBlock => {
    const chosen = chosenTerms(node, terms);
    if (chosen.length === 0)
      throw new ExpressionError(node, `${print(node)} leaves no term.`, "Remove fewer terms.");
    const total = chosen.reduce((all, term) => all + values[terms.indexOf(term)], 0);
    return selectionBlock([print(call)], Float64Array.of(total / chosen.length));
  };
  return [SELECTION_BLOCKS[name], reduce];
}
