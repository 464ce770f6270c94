import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import { association, measureOf, thinned } from "./association.js";
import type { ChainedOptions } from "./options.js";
import { listNames, type Variable } from "./variable.js";

/**
 * Keeps the predictors most associated with the target or with its being missing (van Buuren,
 * Boshuizen and Knook 1999), as far as the options and the model's `capacity` in terms allow.
 */
export function screen(
  target: Variable,
  candidates: readonly Variable[],
  capacity: number,
  options: Pick<ChainedOptions, "min_correlation" | "max_predictors">,
  diagnostics: Diagnostic[],
): readonly Variable[] {
  const { min_correlation: least, max_predictors: most = Infinity } = options;
  const width = candidates.reduce((total, { terms }) => total + terms.length, 0);
  if (least === 0 && candidates.length <= most && width <= capacity) return candidates;

  const own = measureOf(target);
  const response = { values: target.values.map((x) => +Number.isNaN(x)), groups: 0, centre: 0 };
  const [observed, all] = [thinned(target.observed), thinned(indices(target.values.length))];
  const ranked = candidates
    .map((candidate) => {
      const other = measureOf(candidate);
      const strength = Math.max(
        association(own, other, observed),
        association(response, other, all),
      );
      return { candidate, strength };
    })
    .filter(({ strength }) => strength >= least)
    .sort((a, b) => b.strength - a.strength);

  const kept = new Set<Variable>();
  let room = capacity;
  let crowded = false;
  for (const { candidate } of ranked) {
    if (kept.size === most) break;
    crowded ||= candidate.terms.length > room;
    if (candidate.terms.length > room) continue;
    kept.add(candidate);
    room -= candidate.terms.length;
  }
  const dropped = candidates.filter((candidate) => !kept.has(candidate)).map(({ name }) => name);
  if (dropped.length > 0) {
    const found = `Screening kept ${kept.size} of the ${candidates.length} predictors of ${target.name} and left out ${listNames(dropped)}`;
    const why = `: its model has room for ${capacity} terms. Relations with those left out are weakened; name the ones your analysis needs in predictors.`;
    const [report, ending] = crowded ? [warning, why] : [note, "."];
    diagnostics.push(report("screened-predictors", found + ending, target.name));
  }
  return candidates.filter((candidate) => kept.has(candidate));
}
