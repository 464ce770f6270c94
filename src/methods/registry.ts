import { completeCase } from "./baseline/complete-case.js";
import { fullData } from "./baseline/full-data.js";
import { CHAINED_METHODS } from "./chained/index.js";
import { IMPUTATION_METHODS } from "./imputation/index.js";
import { MCAR_TESTS } from "./mcar/index.js";
import type { Method } from "./method.js";
import { instrumentEl } from "./nonignorable/instrument-el.js";
import { instrumentGmm } from "./nonignorable/instrument-gmm.js";
import { propensity } from "./weighting/propensity.js";

/** Every built-in method, in the order of the reference. */
export const METHODS: readonly Method[] = [
  fullData,
  completeCase,
  ...CHAINED_METHODS,
  ...IMPUTATION_METHODS,
  propensity,
  instrumentGmm,
  instrumentEl,
  ...MCAR_TESTS,
];
