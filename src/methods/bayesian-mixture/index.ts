import type { Method } from "../method.js";
import { bayesianMixture } from "./bayesian-mixture.js";

export const BAYESIAN_MIXTURE_METHODS: readonly Method[] = [bayesianMixture];
