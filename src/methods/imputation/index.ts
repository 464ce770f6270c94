import type { Method } from "../method.js";
import { bootstrapEm } from "./bootstrap-em.js";
import { meanImputation } from "./mean-imputation.js";
import { regressionImputation } from "./regression-imputation.js";

export const IMPUTATION_METHODS: readonly Method[] = [
  bootstrapEm,
  meanImputation,
  regressionImputation,
];
