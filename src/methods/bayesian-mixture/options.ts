import { z } from "zod";
import { InputError } from "../../numerics/errors.js";
import { priorOption } from "../bayesian-weighting/normal-prior.js";
import { columnsOption, predictorsOption } from "../options.js";

/** Beyond these a prior is flat or a point for any practical purpose, and only costs digits. */
const scale = z.number().min(1e-4).max(100);

const modelPrior = z.strictObject({
  concentration: scale
    .optional()
    .describe("Smaller values favour fewer components. Default: 1 / components."),
  gate_sd: scale
    .default(4)
    .describe("How far the predictors move a component's log odds, typically."),
  coefficient_sd: scale
    .default(2.5)
    .describe(
      "How far a component's intercept, and its predictors together, move it from a single regression, in residual standard deviations.",
    ),
  variance: scale
    .default(0.1)
    .describe("A numeric column's variance in a component, as a share of that regression's."),
});

export const mixtureOptions = z.strictObject({
  m: z.int().min(1).max(10_000).default(5).describe("The number of imputations."),
  columns: columnsOption
    .optional()
    .describe("The columns to model and impute. Default: every numeric and categorical column."),
  predictors: predictorsOption
    .optional()
    .describe(
      "Complete terms on which the components and their shares depend. Default: the complete ones of columns.",
    ),
  components: z
    .int()
    .min(1)
    .max(100)
    .optional()
    .describe("The most components; spare ones empty. Default: 7, or fewer if rows are few."),
  diagonal: z
    .boolean()
    .default(false)
    .describe("Takes the incomplete columns as independent within a component."),
  model_prior: modelPrior.prefault({}).describe("The mixture's priors, which are free of units."),
  draws: z.int().min(20).max(1_000_000).default(1000).describe("Draws kept, over all chains."),
  burn_in: z.int().min(0).max(1_000_000).default(500).describe("Draws discarded from each chain."),
  chains: z.int().min(1).max(100).default(2).describe("Chains that share the draws."),
  interval: z
    .enum(["rubin", "bootstrap"])
    .default("rubin")
    .describe("Rubin's rules over the m imputations, or the imputed loss-likelihood bootstrap."),
  resamples: z
    .int()
    .min(20)
    .max(1_000_000)
    .optional()
    .describe("Draws of the bootstrap, each from an imputation of its own. Default: draws."),
  prior: priorOption
    .optional()
    .describe("For the bootstrap, a normal prior for the estimand, as in {mean: 2, sd: 1}."),
  loss_weight: z
    .number()
    .positive()
    .optional()
    .describe(
      "The weight of the loss against prior. Default: it counts as much as a likelihood with the bootstrap's variance.",
    ),
});
export type MixtureOptions = z.infer<typeof mixtureOptions>;

/** Refuses options that would do nothing. */
export function checkCombination(options: MixtureOptions): void {
  for (const name of ["resamples", "prior", "loss_weight"] as const) {
    if (options[name] === undefined || options.interval === "bootstrap") continue;
    const remedy = "Set interval to bootstrap, or leave it out.";
    throw new InputError(`option ${name}`, "Rubin's rules make no use of it.", remedy);
  }
  if (options.loss_weight !== undefined && !options.prior) {
    const reason = "It weighs the loss against a prior, and there is none.";
    throw new InputError("option loss_weight", reason, "Give option prior, or leave it out.");
  }
}
