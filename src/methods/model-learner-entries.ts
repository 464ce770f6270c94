// Entries in the table of learners: BART, Cubist and support vector regression.
import { z } from "zod";
import { bartLearner } from "../models/bart/bart-learner.js";
import { cubistLearner } from "../models/cubist/cubist-learner.js";
import { supportVectorLearner } from "../models/support-vector/support-vector-learner.js";
import { InputError } from "../numerics/errors.js";
import { entry, type LearnerEntry } from "./learner-entry.js";

const count = z.int().min(1);
const positive = z.number().positive();
const probability = positive.lt(1);

/** Trees over all kept draws. Each takes some tens of bytes. */
const MOST_KEPT_TREES = 2e7;
const [EPSILON, DEGREE] = [0.1, 3];

export const BART: LearnerEntry = entry(
  {
    trees: count.max(10_000).default(50).describe("trees that are added up."),
    burn_in: z.int().min(0).max(1e6).default(250).describe("sweeps that each chain discards."),
    draws: z.int().min(20).default(1000).describe("sweeps that each chain keeps."),
    chains: count.max(100).default(1).describe("independent chains."),
    split_probability: probability
      .default(0.95)
      .describe("α, the prior probability that a tree's root splits."),
    split_decay: z
      .number()
      .min(0)
      .max(100)
      .default(2)
      .describe("β: at depth d that probability is divided by (1 + d)^β."),
    shrinkage: z
      .number()
      .min(0.01)
      .max(100)
      .default(2)
      .describe("k, the prior standard deviations of the fit in half the outcome's range."),
    variance_df: z
      .number()
      .min(0.1)
      .max(1e6)
      .default(3)
      .describe("ν, the degrees of freedom of the prior on the error variance."),
    variance_quantile: probability
      .default(0.9)
      .describe("q, the prior probability that errors are smaller than a linear regression's."),
  },
  (options) => {
    const { trees, draws, chains } = options;
    if (trees * draws * chains > MOST_KEPT_TREES) {
      const reason = `trees × draws × chains is above ${MOST_KEPT_TREES}, too many to keep in memory.`;
      throw new InputError("option draws", reason, "Lower one of them.");
    }
    return bartLearner({
      trees,
      draws,
      chains,
      burnIn: options.burn_in,
      alpha: options.split_probability,
      beta: options.split_decay,
      k: options.shrinkage,
      variancePrior: { df: options.variance_df, quantile: options.variance_quantile },
    });
  },
);

const CUBIST_REVISION = 2;

export const CUBIST: LearnerEntry = entry(
  {
    committees: count
      .max(100)
      .default(5)
      .describe("sets of rules that are averaged, each correcting the last."),
    unbiased: z
      .boolean()
      .default(true)
      .describe("give each rule's residuals a mean of 0, not a median of 0."),
    extrapolation: z
      .number()
      .min(0)
      .max(1)
      .default(1)
      .describe(
        "how far a rule may predict beyond the outcomes it covers, as a share of their range. It is 0 for a binary outcome.",
      ),
    max_rules: count.default(100).describe("most rules in each set."),
    min_leaf: z
      .int()
      .min(2)
      .optional()
      .describe("fewest rows in a leaf. Default: a tenth of the rows, from 4 to 10."),
    split_on: z
      .enum(["residuals", "outcome"])
      .default("residuals")
      .describe(
        "whether splits explain the residuals of a linear regression or, as published, the outcome.",
      ),
  },
  (options) => {
    const { max_rules: maxRules, min_leaf: minLeaf, split_on: splitOn, ...rest } = options;
    return cubistLearner({ ...rest, maxRules, minLeaf, splitOn });
  },
  CUBIST_REVISION,
);

function refuseGiven(options: Readonly<Record<string, unknown>>, reason: string): void {
  const given = Object.keys(options).find((key) => options[key] !== undefined);
  if (given) throw new InputError(`option ${given}`, reason, "Leave it out.");
}

export const SUPPORT_VECTOR: LearnerEntry = entry(
  {
    kernel: z
      .enum(["gaussian", "linear", "polynomial"])
      .default("gaussian")
      .describe("exp(−gamma |u − v|²), u′v or (gamma u′v + offset)^degree."),
    cost: positive.max(1e12).default(1).describe("cost of a unit of error outside the tube."),
    epsilon: z
      .number()
      .min(0)
      .optional()
      .describe(
        `half-width of the tube, in standard deviations of the outcome. Default: ${EPSILON}.`,
      ),
    nu: positive
      .max(1)
      .optional()
      .describe("largest share of rows outside the tube, in place of epsilon."),
    gamma: positive
      .max(1e12)
      .optional()
      .describe("scale of the kernel. Default: one over the number of columns."),
    degree: count
      .max(20)
      .optional()
      .describe(`degree of the polynomial kernel. Default: ${DEGREE}.`),
    offset: z.number().min(0).optional().describe("constant of the polynomial kernel. Default: 0."),
    tolerance: z
      .number()
      .min(1e-12)
      .default(1e-3)
      .describe("largest breach of the optimality conditions at convergence."),
    iterations: count.default(1e7).describe("most steps of the solver."),
  },
  (options) => {
    const { epsilon, nu, degree, offset, iterations: maxIterations, ...rest } = options;
    const { kernel, gamma } = rest;
    if (nu !== undefined) refuseGiven({ epsilon }, "With nu, the fit chooses the tube's width.");
    if (kernel !== "polynomial")
      refuseGiven({ degree, offset }, "Only the polynomial kernel has it.");
    if (kernel === "linear") refuseGiven({ gamma }, "The linear kernel has no scale.");
    return supportVectorLearner({
      ...rest,
      tube: nu === undefined ? { epsilon: epsilon ?? EPSILON } : { nu },
      degree: degree ?? DEGREE,
      offset: offset ?? 0,
      maxIterations,
    });
  },
);
