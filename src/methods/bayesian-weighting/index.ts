import type { Method } from "../method.js";
import { bayesianPropensity } from "./bayesian-propensity.js";

export const BAYESIAN_WEIGHTING_METHODS: readonly Method[] = [bayesianPropensity];
