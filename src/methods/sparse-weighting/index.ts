import type { Method } from "../method.js";
import { lassoPropensity } from "./lasso-propensity.js";
import { optimalSparsePropensity, sparsePropensity } from "./sparse-propensity.js";

export const SPARSE_WEIGHTING_METHODS: readonly Method[] = [
  lassoPropensity,
  sparsePropensity,
  optimalSparsePropensity,
];
