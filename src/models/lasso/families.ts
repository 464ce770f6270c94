import { logit } from "../../numerics/special.js";

export type LassoFamilyName = "gaussian" | "logistic";

/** What the lasso needs to know of a likelihood with its canonical link. */
export interface LassoFamily {
  /** Whether the curvature is the same at all coefficients. */
  readonly quadratic: boolean;
  /** The linear predictor that fits a mean. */
  link(mean: number): number;
  /** Fills each row's weighted residual and curvature, and returns the weighted deviance. */
  evaluate(
    predictor: Float64Array,
    y: Float64Array,
    weights: Float64Array,
    residuals: Float64Array,
    curvatures: Float64Array,
  ): number;
  /** One held-out row's deviance. */
  loss(predictor: number, y: number): number;
}

/** Keeps the odds finite. */
const LARGEST_PREDICTOR = 300;
/** As in glmnet, a held-out probability counts as no less, so that one row cannot decide. */
const LEAST_PROBABILITY = 1e-5;

export const LASSO_FAMILIES: Readonly<Record<LassoFamilyName, LassoFamily>> = {
  gaussian: {
    quadratic: true,
    link: (mean) => mean,
    evaluate(predictor, y, weights, residuals, curvatures): number {
      let deviance = 0;
      for (let i = 0; i < y.length; i++) {
        residuals[i] = weights[i] * (y[i] - predictor[i]);
        curvatures[i] = weights[i];
        deviance += residuals[i] * (y[i] - predictor[i]);
      }
      return deviance;
    },
    loss: (predictor, y) => (y - predictor) ** 2,
  },
  logistic: {
    quadratic: false,
    link: logit,
    evaluate(predictor, y, weights, residuals, curvatures): number {
      let logLikelihood = 0;
      // Rows of equal weight share a logarithm, until their product nears underflow.
      let product = 1;
      let weight = weights[0];
      for (let i = 0; i < y.length; i++) {
        const bounded = Math.min(Math.max(predictor[i], -LARGEST_PREDICTOR), LARGEST_PREDICTOR);
        const oddsAgainst = Math.exp(-bounded);
        const p = 1 / (1 + oddsAgainst);
        residuals[i] = weights[i] * (y[i] - p);
        curvatures[i] = weights[i] * oddsAgainst * p * p;
        if (weights[i] !== weight || product < 1e-100) {
          logLikelihood += weight * Math.log(product);
          product = 1;
          weight = weights[i];
        }
        product *= p * (y[i] + (1 - y[i]) * oddsAgainst);
      }
      return -2 * (logLikelihood + weight * Math.log(product));
    },
    loss(predictor, y): number {
      const likelihood = 1 / (1 + Math.exp(y === 1 ? -predictor : predictor));
      return (
        -2 * Math.log(Math.min(Math.max(likelihood, LEAST_PROBABILITY), 1 - LEAST_PROBABILITY))
      );
    },
  },
};
