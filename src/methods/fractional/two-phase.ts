// The variance of fully efficient fractional imputation by linearisation, which takes response as
// a second phase of sampling (Fuller and Kim 2005, equations 10 and 17 and section 5).
import { crossProduct } from "../../numerics/cross-product.js";
import { addScaled, scaled } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { covarianceOfTotals } from "../../survey/linearisation.js";
import type { VarianceRoute } from "../method.js";
import type { DonorCell } from "./donor-cell.js";
import type { Choices } from "./donor-groups.js";
import { nonresponseOf, samplingFractions } from "./finite-population.js";
import type { Layout } from "./fractional-rows.js";

/** What each respondent adds to the estimate by moving the fractions of its cell. */
function asDonors(
  cells: readonly DonorCell[],
  { firstRows }: Layout,
  weights: Float64Array,
  z: Float64Array,
): Float64Array {
  const parts = new Float64Array(weights.length);
  for (const { recipients, choices, fractions } of cells.flatMap(({ groups }) => groups)) {
    const { pool, choiceOf, examples } = choices as Choices;
    const byChoice = new Float64Array(examples.length);
    for (const row of recipients) addScaled(byChoice, weights[row], z.subarray(firstRows[row]));
    const mean = byChoice.reduce((total, value, k) => total + fractions[k] * value, 0);
    const total = pool.reduce((sum, row) => sum + weights[row], 0);
    pool.forEach((row, i) => {
      parts[row] = (weights[row] * (byChoice[choiceOf[i]] - mean)) / total;
    });
  }
  return parts;
}

/** Gives the spread among each cell's respondents the divisor r − 1. */
function unbiasWithin(
  parts: Float64Array,
  respondents: readonly (readonly number[])[],
): Float64Array {
  for (const rows of respondents.filter(({ length }) => length > 1)) {
    const mean = rows.reduce((total, row) => total + parts[row], 0) / rows.length;
    const factor = Math.sqrt(rows.length / (rows.length - 1));
    for (const row of rows) parts[row] = mean + factor * (parts[row] - mean);
  }
  return parts;
}

/**
 * For cells that impute one column from every donor. Without a design, a mean gets the paper's
 * Σ (nₓ/n)(ȳₓ − ȳ)²/n + Σ (nₓ/n)² sₓ²/rₓ over the cells, whose `respondents` are given.
 */
export function twoPhaseVariance(
  cells: readonly DonorCell[],
  respondents: readonly (readonly number[])[],
  layout: Layout,
  rowWeights: Float64Array,
  design: SurveyDesign | undefined,
): VarianceRoute {
  const units = layout.firstRows.length;
  const weights = design?.weights ?? new Float64Array(units).fill(1);
  const covariance = (derivatives: readonly Float64Array[]): Float64Array => {
    const donated = derivatives.map((z) => asDonors(cells, layout, weights, z));
    const parts = derivatives.map((z, k) => {
      const own = donated[k].slice();
      for (let r = 0; r < z.length; r++) own[layout.rows[r]] += rowWeights[r] * z[r];
      return design ? own : unbiasWithin(own, respondents);
    });
    if (!design) return scaled(covarianceOfTotals(parts), (units - 1) / units);
    const result = covarianceOfTotals(parts, design);
    const fractions = samplingFractions(design);
    if (!fractions) return result;
    const restored = new Float64Array(units);
    for (const item of cells.flatMap(({ items }) => items)) {
      const nonresponse = nonresponseOf(item, weights) || Infinity;
      for (const row of item.respondents) restored[row] = fractions[row] / nonresponse;
    }
    addScaled(result, 1, crossProduct(donated, restored));
    return result;
  };
  return { kind: "linearised", df: design?.df ?? units - 1, covariance };
}
