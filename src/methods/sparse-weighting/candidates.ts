import type { ParameterBlock } from "../../estimands/estimand.js";
import { selectionBlock } from "../../estimands/selected.js";
import { INTERCEPT } from "../../language/design-matrix.js";
import type { Formula } from "../../language/formula.js";
import { standardise } from "../../models/standardise.js";
import { type Diagnostic, InputError, warning } from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";
import { indicatorOf, type Predictors } from "../weighting/response-model.js";

/** The terms that a sampler chooses among. The first is the intercept, which is always in. */
export interface Candidates {
  readonly names: readonly string[];
  /** Standardised, but for the intercept. */
  readonly columns: readonly Float64Array[];
  /** The same columns in their own units. */
  readonly original: readonly Float64Array[];
  /** 1 in the rows of respondents, else 0. */
  readonly responded: Float64Array;
  readonly respondents: Int32Array;
  readonly diagnostics: readonly Diagnostic[];
}

/** Refuses a formula that leaves nothing to select, or has no intercept to fall back on. */
export function requireCandidates(formula: Formula): Formula {
  if (formula.intercept && formula.terms.length > 0) return formula;
  const reason = "Selection needs an intercept and at least one candidate.";
  throw new InputError("option response", reason, "List the candidates, or use propensity.");
}

export function candidatesOf(design: Predictors, respondents: Int32Array): Candidates {
  const units = design.columns[0].length;
  const { kept, columns } = standardise(design.columns);
  const constant = design.names.filter((_, j) => j > 0 && !kept.includes(j));
  const dropped = constant.map((name) =>
    warning("dropped-predictor", `${name} is constant, so it cannot be selected.`, name),
  );
  return {
    names: [INTERCEPT, ...kept.map((j) => design.names[j])],
    columns: [filled(units, 1), ...columns],
    original: [0, ...kept].map((j) => design.columns[j]),
    responded: indicatorOf(respondents, units),
    respondents,
    diagnostics: [...(design.diagnostics ?? []), ...dropped],
  };
}

/** The inclusion of each of `terms`, as parameters and as details. One not in `shares` has none. */
export function describeSelection(
  terms: readonly string[],
  shares: ReadonlyMap<string, number>,
): [ParameterBlock, Record<string, number>] {
  const values = Float64Array.from(terms, (term) => shares.get(term) ?? 0);
  const byTerm = Object.fromEntries(terms.map((term, j) => [term, values[j]]).slice(1));
  return [selectionBlock(terms, values), byTerm];
}
