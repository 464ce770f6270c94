import { type Diagnostic, warning } from "../numerics/errors.js";

/** A diagnostic for each column that a fit left out. `model` completes "dropped from …". */
export function droppedTerms(
  names: readonly string[],
  kept: readonly number[],
  model: string,
): Diagnostic[] {
  if (kept.length === names.length) return [];
  const why = "it is constant or a combination of earlier terms in the rows used";
  return names
    .filter((_, index) => !kept.includes(index))
    .map((name) =>
      warning("dropped-predictor", `${name} was dropped from ${model}: ${why}.`, name),
    );
}
