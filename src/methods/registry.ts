import { completeCase } from "./baseline/complete-case.js";
import { fullData } from "./baseline/full-data.js";
import { BAYESIAN_MIXTURE_METHODS } from "./bayesian-mixture/index.js";
import { BAYESIAN_WEIGHTING_METHODS } from "./bayesian-weighting/index.js";
import { CHAINED_METHODS } from "./chained/index.js";
import { COPULA_METHODS } from "./copula/index.js";
import { EMPIRICAL_LIKELIHOOD_METHODS } from "./empirical-likelihood/index.js";
import { FRACTIONAL_METHODS } from "./fractional/index.js";
import { HOT_DECK_METHODS } from "./hot-deck/index.js";
import { IMPUTATION_METHODS } from "./imputation/index.js";
import { INTEGRATION_METHODS } from "./integration/index.js";
import { iteratedForests } from "./iterated-forests/index.js";
import { KERNEL_IMPUTATION_METHODS } from "./kernel-imputation/index.js";
import { LATENT_NORMAL_METHODS } from "./latent-normal/index.js";
import { LEARNER_IMPUTATION_METHODS } from "./learner-imputation/index.js";
import { LIKELIHOOD_METHODS } from "./likelihood/index.js";
import { MCAR_TESTS } from "./mcar/index.js";
import { MEAN_SCORE_METHODS } from "./mean-score/index.js";
import type { Method } from "./method.js";
import { MIXTURE_METHODS } from "./mixture/index.js";
import { instrumentEl } from "./nonignorable/instrument-el.js";
import { instrumentGmm } from "./nonignorable/instrument-gmm.js";
import { ORDINAL_METHODS } from "./ordinal/index.js";
import { principalComponents } from "./principal-components/index.js";
import { QUANTILE_IMPUTATION_METHODS } from "./quantile-imputation/index.js";
import { RESPONDENT_LIKELIHOOD_METHODS } from "./respondent-likelihood/index.js";
import { SPARSE_WEIGHTING_METHODS } from "./sparse-weighting/index.js";
import { VINE_METHODS } from "./vine/index.js";
import { VOLUNTARY_METHODS } from "./voluntary/index.js";
import { WEIGHTING_METHODS } from "./weighting/index.js";

/** Every built-in method, in the order of the reference. */
export const METHODS: readonly Method[] = [
  fullData,
  completeCase,
  ...CHAINED_METHODS,
  ...LATENT_NORMAL_METHODS,
  ...COPULA_METHODS,
  ...VINE_METHODS,
  ...IMPUTATION_METHODS,
  ...HOT_DECK_METHODS,
  ...LEARNER_IMPUTATION_METHODS,
  iteratedForests,
  principalComponents,
  ...FRACTIONAL_METHODS,
  ...MIXTURE_METHODS,
  ...BAYESIAN_MIXTURE_METHODS,
  ...ORDINAL_METHODS,
  ...LIKELIHOOD_METHODS,
  ...WEIGHTING_METHODS,
  ...BAYESIAN_WEIGHTING_METHODS,
  ...SPARSE_WEIGHTING_METHODS,
  instrumentGmm,
  instrumentEl,
  ...MEAN_SCORE_METHODS,
  ...QUANTILE_IMPUTATION_METHODS,
  ...VOLUNTARY_METHODS,
  ...EMPIRICAL_LIKELIHOOD_METHODS,
  ...RESPONDENT_LIKELIHOOD_METHODS,
  ...KERNEL_IMPUTATION_METHODS,
  ...INTEGRATION_METHODS,
  ...MCAR_TESTS,
];
