import type { ParameterBlock } from "../../estimands/estimand.js";
import { backSolve, sandwich, transpose } from "../../numerics/matrices.js";
import type { Covariates } from "./covariates.js";
import type { Item } from "./items.js";

/** One model's coefficients on the scale of the user's predictors; a linear map. */
function originalScale(own: Float64Array, cuts: number, { lower, names }: Covariates): number[] {
  const end = cuts + names.length;
  const [shift, ...slopes] = backSolve(lower, Float64Array.of(0, ...own.subarray(cuts, end)));
  return [...own.subarray(0, cuts).map((cut) => cut - shift), ...slopes, ...own.subarray(end)];
}

/** Both models, with terms named as in R's `polr`. The covariance is computed only if it is read. */
export function pairParameters(
  [a, b]: readonly [Item, Item],
  covariates: Covariates,
  point: Float64Array,
  covarianceOfPoint: () => Float64Array,
): Record<string, ParameterBlock> {
  const block = ({ levels }: Item, offset: number, extra: readonly string[]): ParameterBlock => {
    const thresholds = levels.slice(1).map((level, k) => `${levels[k]}|${level}`);
    const terms = [...thresholds, ...covariates.names, ...extra];
    const convert = (whole: Float64Array): number[] =>
      originalScale(whole.subarray(offset, offset + terms.length), thresholds.length, covariates);
    return {
      terms,
      values: Float64Array.from(convert(point)),
      get covariance(): Float64Array {
        const images = [...point].flatMap((_, j) => convert(point.map((_, k) => +(j === k))));
        const map = transpose(Float64Array.from(images), point.length);
        return sandwich(map, covarianceOfPoint(), terms.length);
      },
    };
  };
  const marginal = block(a, 0, []);
  const contrasts = a.levels.slice(1).map((level) => a.name + level);
  return { marginal, transitional: block(b, marginal.terms.length, contrasts) };
}
