import { completeCase } from "./baseline/complete-case.js";
import { fullData } from "./baseline/full-data.js";
import { BAYESIAN_WEIGHTING_METHODS } from "./bayesian-weighting/index.js";
import { CHAINED_METHODS } from "./chained/index.js";
import { FRACTIONAL_METHODS } from "./fractional/index.js";
import { HOT_DECK_METHODS } from "./hot-deck/index.js";
import { IMPUTATION_METHODS } from "./imputation/index.js";
import { LIKELIHOOD_METHODS } from "./likelihood/index.js";
import { MCAR_TESTS } from "./mcar/index.js";
import type { Method } from "./method.js";
import { instrumentEl } from "./nonignorable/instrument-el.js";
import { instrumentGmm } from "./nonignorable/instrument-gmm.js";
import { ORDINAL_METHODS } from "./ordinal/index.js";
import { SPARSE_WEIGHTING_METHODS } from "./sparse-weighting/index.js";
import { WEIGHTING_METHODS } from "./weighting/index.js";

/** Every built-in method, in the order of the reference. */
export const METHODS: readonly Method[] = [
  fullData,
  completeCase,
  ...CHAINED_METHODS,
  ...IMPUTATION_METHODS,
  ...HOT_DECK_METHODS,
  ...FRACTIONAL_METHODS,
  ...ORDINAL_METHODS,
  ...LIKELIHOOD_METHODS,
  ...WEIGHTING_METHODS,
  ...BAYESIAN_WEIGHTING_METHODS,
  ...SPARSE_WEIGHTING_METHODS,
  instrumentGmm,
  instrumentEl,
  ...MCAR_TESTS,
];
