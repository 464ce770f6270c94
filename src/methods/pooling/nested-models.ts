// Two regressions, one inside the other, fitted to the same imputations.
import type { Imputations } from "../../data/imputations.js";
import type { DataEstimand } from "../../estimands/estimand.js";
import { parseEstimand } from "../../estimands/parse-estimand.js";
import { matchArguments, requiredArgument } from "../../language/arguments.js";
import { parse } from "../../language/parse.js";
import { type Node, print } from "../../language/syntax.js";
import type { LinkName } from "../../models/links.js";
import { InputError } from "../../numerics/errors.js";
import type { CompletedResult } from "../method.js";
import { analyseImputations, type PooledFits } from "./analyse-imputations.js";

/** The link of each regression that can be tested; least squares has none. */
const FAMILIES: ReadonlyMap<string, LinkName | undefined> = new Map([
  ["lm", undefined],
  ["logistic", "logit"],
  ["probit", "probit"],
  ["cloglog", "cloglog"],
]);

export interface RegressionModel {
  readonly estimand: DataEstimand;
  readonly family: string;
  readonly link?: LinkName;
  readonly formula: Node;
  readonly outcome: Node;
  readonly where?: Node;
}

export interface FittedModel extends RegressionModel, PooledFits {
  readonly terms: readonly string[];
}

export interface NestedModels {
  readonly full: FittedModel;
  readonly reduced: FittedModel;
  /** The positions, among the full model's terms, of those that the reduced model lacks. */
  readonly tested: readonly number[];
}

function parseModel(text: string, place: string): RegressionModel {
  const call = parse(text);
  const remedy = `Write ${[...FAMILIES.keys()].join(", ")} with a formula, as in lm(y ~ x).`;
  const refusal = new InputError(place, `${text} is not a regression.`, remedy);
  if (call.kind !== "call" || !FAMILIES.has(call.name)) throw refusal;
  const given = matchArguments(call, ["formula"], 1, ["where"]);
  const formula = requiredArgument(given, "formula");
  if (formula.kind !== "binary" || formula.operator !== "~") throw refusal;
  return {
    estimand: parseEstimand(text) as DataEstimand,
    family: call.name,
    link: FAMILIES.get(call.name),
    formula,
    outcome: formula.left,
    where: given.get("where"),
  };
}

function interceptOnly({ family, outcome, where }: RegressionModel): string {
  return `${family}(${print(outcome)} ~ 1${where ? `, where = ${print(where)}` : ""})`;
}

/** Fits both models, and checks that `against` (by default the intercept) only drops terms. */
export function fitNested(
  imputations: Imputations,
  model: string,
  against?: string,
  survey?: CompletedResult["survey"],
): NestedModels {
  const place = "option against of testTerms";
  const larger = parseModel(model, "option model of testTerms");
  const smaller = parseModel(against ?? interceptOnly(larger), place);
  if (interceptOnly(smaller) !== interceptOnly(larger)) {
    const reason = "The two models differ in their kind, outcome or rows.";
    throw new InputError(place, reason, `Only drop terms, as in ${interceptOnly(larger)}.`);
  }
  const [full, reduced] = [larger, smaller].map((each): FittedModel => {
    const pooled = analyseImputations(imputations, each.estimand, survey);
    return { ...each, ...pooled, terms: pooled.fits[0].terms };
  });
  const extra = reduced.terms.filter((term) => !full.terms.includes(term));
  if (extra.length > 0) {
    const reason = `It has ${extra.join(", ")}, which ${full.estimand.text} does not estimate.`;
    throw new InputError(place, reason, "Give the larger model as model, and drop terms from it.");
  }
  const tested = full.terms.flatMap((term, k) => (reduced.terms.includes(term) ? [] : k));
  if (tested.length === 0) {
    const reason = "The two models estimate the same terms.";
    throw new InputError(place, reason, "Leave out of it the terms to test.");
  }
  return { full, reduced, tested };
}
