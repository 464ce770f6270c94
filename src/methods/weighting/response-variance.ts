// A finite population correction shrinks the whole variance, but nonresponse would leave some even
// in a census. Kim and Riddles (2012) add it back as V₂.
import { crossProduct } from "../../numerics/cross-product.js";
import { type Diagnostic, warning } from "../../numerics/errors.js";
import { addScaled } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import type { PseudoValues } from "./adjustment.js";

/** Below this sampling fraction, V₂ moves a standard error by less than about 1%. */
const NEGLIGIBLE_FRACTION = 0.02;

/** Each unit's sampling fraction, as far as the design's variance allows for it. */
function fractionsOf(design: SurveyDesign): Float64Array | undefined {
  if (design.poisson) return design.poisson;
  if (design.strata.every(({ fraction }) => fraction === 0)) return undefined;
  const byCluster = new Float64Array(design.clusterCount);
  for (const { first, count, fraction } of design.strata)
    byCluster.fill(fraction, first, first + count);
  return Float64Array.from(design.clusterOf, (cluster) => byCluster[cluster]);
}

/** Adds V₂ = Σ f (1 − p)(w × jump)² over respondents, f being the sampling fraction. */
export function addResponseVariance(
  covariance: Float64Array,
  design: SurveyDesign,
  rows: Int32Array,
  factors: Float64Array,
  terms: readonly PseudoValues[],
): Float64Array {
  const fractions = fractionsOf(design);
  const jumps = fractions ? terms.flatMap((term) => term.jumps?.() ?? []) : [];
  if (!fractions || jumps.length === 0) return covariance;
  const shares = Float64Array.from(
    rows,
    (i, k) => fractions[i] * design.weights[i] ** 2 * Math.max(0, 1 - 1 / factors[k]),
  );
  addScaled(covariance, 1, crossProduct(jumps, shares));
  return covariance;
}

/** A warning for where V₂ matters but cannot be added. */
export function omittedResponseVariance(design: SurveyDesign): Diagnostic[] {
  if (!fractionsOf(design)?.some((fraction) => fraction > NEGLIGIBLE_FRACTION)) return [];
  const message =
    "The finite population correction also shrinks the variance due to nonresponse here, so standard errors are too small. Leave the correction out for conservative ones.";
  return [warning("response-variance-omitted", message)];
}
