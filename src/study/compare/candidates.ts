// The methods that a comparison offers: each can run on a file with no knowledge of it.
import type { Estimand } from "../../estimands/estimand.js";
import { validityOf, whyInvalid } from "../../methods/apply-method.js";
import { type Library, methodNamed } from "../../methods/extensions.js";
import { parseOptions } from "../../methods/options.js";

export interface Candidate {
  readonly label: string;
  /** Its entry in a study. */
  readonly entry: { readonly use: string; readonly [option: string]: unknown };
}

/** The yardstick, which sees the data before deletion. */
export const REFERENCE: Candidate = { label: "full-data", entry: { use: "full-data" } };

export function atDefaults(use: string): Candidate {
  return { label: use, entry: { use } };
}

function chained(imputer: string): Candidate {
  return { label: `chained-${imputer}`, entry: { use: "chained", imputer } };
}

export const CANDIDATES: readonly Candidate[] = [
  atDefaults("complete-case"),
  atDefaults("propensity"),
  atDefaults("augmented-propensity"),
  atDefaults("chained"),
  chained("normal"),
  chained("cart"),
  chained("forest"),
  atDefaults("bootstrap-em"),
  atDefaults("gerbil"),
  atDefaults("gaussian-copula"),
  atDefaults("conditional-mixture"),
  atDefaults("fractional-hot-deck"),
];

/** Why a candidate cannot serve this estimand or design, if it cannot. */
export function whyUnsuited(
  { entry: { use, ...given } }: Candidate,
  library: Library,
  estimands: readonly Estimand[],
  hasDesign: boolean,
): string | undefined {
  const method = methodNamed(library, use);
  if (hasDesign && !method.survey) return "It does not allow for a survey design.";
  if (method.second === "required") return "It needs a second sample.";
  const validity = validityOf({ method, options: parseOptions(method, given) });
  return estimands.map((estimand) => whyInvalid(validity, estimand)).find(Boolean);
}
