// Weights from probabilities of response that are known, as in the second phase of a sample.
import type { Dataset } from "../../data/dataset.js";
import { evaluateFinite, scopeOf } from "../../language/evaluate.js";
import { parse } from "../../language/parse.js";
import type { Node } from "../../language/syntax.js";
import { InputError } from "../../numerics/errors.js";
import { scaled } from "../../numerics/vectors.js";
import type { Adjustment, Sample } from "./adjustment.js";
import { regressionPseudoValues } from "./calibration-adjustment.js";

/** A column's name, a number or an expression. */
export function probabilityNode(option: string | number, data: Dataset): Node {
  const text = String(option);
  return data.has(text) ? { kind: "name", name: text, source: text, at: 0 } : parse(text);
}

/** Only respondents need a probability, so it may depend on the incomplete columns. */
export function knownAdjustment({ data, rows }: Sample, option: string | number): Adjustment {
  const factors = scaled(
    evaluateFinite(probabilityNode(option, data), scopeOf(data.take(rows))),
    1,
  );
  for (let k = 0; k < rows.length; k++) {
    if (!(Number.isFinite(1 / factors[k]) && factors[k] > 0 && factors[k] <= 1)) {
      const reason = `${option} is ${factors[k]} in row ${rows[k] + 1}, which responded.`;
      throw new InputError("option probability", reason, "Give a value above 0 and at most 1.");
    }
    factors[k] = 1 / factors[k];
  }
  return {
    factors,
    pseudoValues: (z) => regressionPseudoValues(rows, factors, z, new Float64Array(data.rowCount)),
    diagnostics: [],
  };
}
