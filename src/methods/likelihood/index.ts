import type { Method } from "../method.js";
import { fullDataLikelihood, laplace, observedLikelihood } from "./direct-likelihood.js";
import { parametricFractional } from "./parametric-fractional.js";
import { pooledLikelihoodRatio } from "./pooled-likelihood-ratio.js";

export const LIKELIHOOD_METHODS: readonly Method[] = [
  parametricFractional,
  observedLikelihood,
  fullDataLikelihood,
  laplace,
  pooledLikelihoodRatio,
];
