import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { combine, dot, filled, mean, sum } from "../numerics/vectors.js";
import { type Maximum, maximiseLikelihood } from "./maximise-likelihood.js";

export interface PoissonFit extends Maximum {
  /** Pearson's statistic over its degrees of freedom: near 1 if the counts are Poisson. */
  readonly dispersion: number;
}

/**
 * Log-linear Poisson regression on centred columns of a scale near 1; the intercept comes first.
 * `penalties` are the precisions of normal priors for the slopes. Undefined without a finite maximum.
 */
export function fitPoisson(
  columns: readonly Float64Array[],
  y: Float64Array,
  penalties: readonly number[] = columns.map(() => 0),
): PoissonFit | undefined {
  const design = [filled(y.length, 1), ...columns];
  const size = design.length;
  const precisions = Float64Array.of(0, ...penalties);
  let means = y;
  let pulls = precisions;
  const fit = maximiseLikelihood(
    {
      moveTo(point) {
        const predictor = combine(design, point);
        means = predictor.map(Math.exp);
        pulls = precisions.map((precision, j) => precision * point[j]);
        return dot(y, predictor) - sum(means) - 0.5 * dot(pulls, point);
      },
      derivatives() {
        const residuals = y.map((count, i) => count - means[i]);
        const information = crossProduct(design, means);
        for (let j = 0; j < size; j++) information[j * size + j] += precisions[j];
        const gradient = crossVector(design, residuals).map((score, j) => score - pulls[j]);
        return { gradient, information };
      },
    },
    new Float64Array(size).with(0, Math.log(mean(y))),
  );
  if (!fit) return undefined;
  means = combine(design, fit.coefficients).map(Math.exp);
  const pearson = sum(
    y.map((count, i) => (count === 0 ? means[i] : (count - means[i]) ** 2 / means[i])),
  );
  return { ...fit, dispersion: pearson / (y.length - size) };
}
