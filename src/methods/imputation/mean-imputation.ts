import { z } from "zod";
import { filled, mean } from "../../numerics/vectors.js";
import { type Method, method } from "../method.js";
import { imputeOnce, type Predictor, replicatesOption } from "./single-imputation.js";

const observedMean: Predictor = (split) => (y) => filled(split.missing.length, mean(y));

export const meanImputation: Method = method({
  name: "mean-imputation",
  summary:
    "A baseline that fills each hole with its column's observed mean, with a bootstrap variance that re-imputes. Valid only for means, and only if values are missing completely at random.",
  source: "Shao and Sitter (1996)",
  revision: 1,
  options: z.strictObject({ replicates: replicatesOption }),
  validFor: ["mean"],
  perEstimand: true,
  run: (data, { replicates }, context) => imputeOnce(data, observedMean, replicates, context),
});
