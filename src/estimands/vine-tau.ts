import { evaluate, evaluateFinite, type Scope } from "../language/evaluate.js";
import { ExpressionError, type Node, print } from "../language/syntax.js";
import { isFactor, toScalar } from "../language/values.js";
import { copulaMargin, isDiscrete } from "../models/vine/copula-margins.js";
import { fitVine, tauDerivatives } from "../models/vine/fit-vine.js";
import { kendallTau } from "../numerics/copulas/pair-copula.js";
import { type Edge, vineProblem } from "../numerics/copulas/regular-vine.js";
import { FitError, warning } from "../numerics/errors.js";
import { filled, scaled } from "../numerics/vectors.js";
import { marginOf } from "./cross-table.js";
import type { BoundEstimand, Weighting } from "./estimand.js";
import { argumentOf, type Invocation, type Primitive, totalWeight } from "./primitive.js";

const LAYOUT =
  "Each edge lists two columns and then those given, as in vine_tau([[x, y], [y, z], [x, z, y]]).";
const FEWEST_ROWS = 10;
/** Beyond this a family has reached the end of its range. */
const HIGHEST_TAU = 0.97;

function readEdges(node: Node): { edges: Edge[]; columns: Node[] } {
  const items = node.kind === "list" ? node.items : [];
  const lists = items.flatMap((item) => (item.kind === "list" ? [item.items] : []));
  if (lists.length === 0 || lists.length < items.length)
    throw new ExpressionError(node, "The edges must be a list of lists.", LAYOUT);
  const columns = new Map(lists.flat().map((column) => [print(column), column]));
  const names = [...columns.keys()];
  const edges = lists.map((list) => list.map((column) => names.indexOf(print(column))));
  const problem = vineProblem(edges, (j) => names[j]);
  if (problem) throw new ExpressionError(node, problem, LAYOUT);
  return { edges, columns: [...columns.values()] };
}

function readSmoothing({ given }: Invocation, scope: Scope): number {
  const node = given.get("smoothing");
  const smoothing = node ? toScalar(evaluate(node, scope), node) : 0;
  if (smoothing >= 0 && smoothing < Infinity) return smoothing;
  const remedy = "Give 0 for ranks, or a positive multiple of the bandwidth.";
  throw new ExpressionError(node as Node, `smoothing is ${smoothing}.`, remedy);
}

function bindVineTau(invocation: Invocation, scope: Scope): BoundEstimand {
  const { text } = invocation;
  const { edges, columns } = readEdges(argumentOf(invocation, "edges"));
  const smoothing = readSmoothing(invocation, scope);
  const variables = columns.map((node) => {
    const categorical = isFactor(evaluate(node, scope));
    const values = categorical ? marginOf(node, scope, true).codes : evaluateFinite(node, scope);
    if (values.every((x) => x === values[0]))
      throw new FitError(`${text} is undefined, because ${print(node)} is constant.`);
    return { values, discrete: isDiscrete(values, !categorical), smoothing };
  });
  const terms = edges.map((edge) => {
    const [a, b, ...given] = edge.map((j) => print(columns[j]));
    return `${a}:${b}${given.length > 0 ? `;${given.join(",")}` : ""}`;
  });
  return ({ weights: raw = filled(scope.rows, 1) }: Weighting = {}) => {
    const rows = raw.reduce((count, weight) => count + +(weight > 0), 0);
    if (rows < FEWEST_ROWS || raw.some((weight) => weight < 0))
      throw new FitError(`${text} needs ${FEWEST_ROWS} rows at least, and no negative weight.`);
    // AIC and the ranks count rows, so the weights are made to sum to their number.
    const scale = rows / totalWeight(text, scope.rows, raw);
    const weights = scaled(raw, scale);
    const vine = fitVine(
      edges,
      variables.map((own) => copulaMargin(own.values, weights, own).transform(own.values, weights)),
    );
    const values = Float64Array.from(vine.copulas, kendallTau);
    const stopped = `In ${text}, the likelihood of a pair copula was still rising when its fit stopped.`;
    const extreme = `In ${text}, a pair is almost perfectly dependent, so its standard error means nothing.`;
    return {
      terms: edges.length === 1 ? [text] : terms,
      values,
      derivatives: () => tauDerivatives(vine).map((own) => scaled(own, scale)),
      diagnostics: [
        ...(vine.converged ? [] : [warning("not-converged", stopped)]),
        ...(values.some((tau) => Math.abs(tau) > HIGHEST_TAU)
          ? [warning("perfect-association", extreme)]
          : []),
      ],
    };
  };
}

/** Kendall's τ of each pair copula of a simplified vine with the given edges. */
export const VINE_TAU: Primitive = {
  parameters: ["edges"],
  optional: ["smoothing"],
  kind: () => "association",
  bind: bindVineTau,
};
