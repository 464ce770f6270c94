import { filled, gather, times } from "../../numerics/vectors.js";
import type { Adjustment, Coefficients, Sample } from "./adjustment.js";
import { termsAt, type Wave } from "./waves.js";

function joinCoefficients(
  units: number,
  waves: readonly Wave[],
  parts: readonly Coefficients[],
): Coefficients {
  const spread = (values: Float64Array, { atRisk }: Wave): Float64Array => {
    const all = new Float64Array(units);
    for (let i = 0; i < atRisk.length; i++) all[atRisk[i]] = values[i];
    return all;
  };
  return {
    terms: parts.flatMap(({ terms }, t) => termsAt(waves[t], terms)),
    values: Float64Array.from(parts.flatMap(({ values }) => [...values])),
    derivatives: () =>
      parts.flatMap((part, t) => part.derivatives().map((values) => spread(values, waves[t]))),
  };
}

/** The product of each wave's adjustment of the rows that stay to the end. */
export function attritionAdjustment(
  { data, rows }: Sample,
  waves: readonly Wave[],
  adjustWave: (wave: Wave, weights?: Float64Array) => Adjustment,
  weights?: Float64Array,
): Adjustment {
  const parts = waves.map((wave) => adjustWave(wave, weights && gather(weights, wave.atRisk)));
  const factors = parts.reduce<Float64Array>(
    (product, part) => times(product, part.factors),
    filled(rows.length, 1),
  );
  const coefficients = parts.flatMap((part) => part.coefficients ?? []);
  return {
    factors,
    pseudoValues(z: Float64Array) {
      const own = times(factors, z);
      const values = new Float64Array(data.rowCount);
      // Each wave's pseudo-values include the respondents' own terms, which must count once.
      for (let k = 0; k < rows.length; k++) values[rows[k]] = (1 - waves.length) * own[k];
      parts.forEach((part, t) => {
        const inWave = part.pseudoValues(own.map((value, k) => value / part.factors[k])).values;
        for (let i = 0; i < inWave.length; i++) values[waves[t].atRisk[i]] += inWave[i];
      });
      return { values };
    },
    coefficients:
      coefficients.length === parts.length
        ? joinCoefficients(data.rowCount, waves, coefficients)
        : undefined,
    diagnostics: parts.flatMap((part) => part.diagnostics),
  };
}
