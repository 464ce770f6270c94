import { z } from "zod";
import { LONELY_POLICIES, VARIANCE_METHODS } from "./design.js";

/** Keys that a design for a file and a study's sample share. */
export const varianceOptions = z.strictObject({
  variance: z
    .enum(VARIANCE_METHODS)
    .optional()
    .describe("Default: linearised, or the jackknife for a method that needs replicates."),
  groups: z
    .int()
    .min(2)
    .max(100_000)
    .optional()
    .describe("Make the jackknife delete this many groups of clusters, not each cluster."),
  resamples: z.int().min(2).max(100_000).optional().describe("Bootstrap resamples. Default: 500."),
  lonely: z
    .enum(LONELY_POLICIES)
    .optional()
    .describe(
      "For a stratum with one cluster: refuse (the default), adjust, average or certainty.",
    ),
});

export const designOptions = varianceOptions.extend({
  weights: z.string().optional().describe("The column of sampling weights."),
  strata: z.string().optional().describe("The column of strata."),
  cluster: z
    .string()
    .optional()
    .describe("The column of first-stage clusters, which may repeat across strata."),
  fpc: z
    .union([z.string(), z.number().positive()])
    .optional()
    .describe(
      "Clusters in each stratum's population, or the sampling fraction: a column or a number.",
    ),
  population_size: z
    .number()
    .positive()
    .optional()
    .describe("Units in the population, for methods that divide by it."),
  df: z.number().positive().optional().describe("Degrees of freedom of intervals."),
  replicate_weights: z
    .union([z.string(), z.array(z.string()).min(2)])
    .optional()
    .describe("Columns of replicate weights, or the prefix that they share."),
  replicate_scale: z
    .union([z.number().positive(), z.array(z.number().min(0))])
    .optional()
    .describe("The multiplier of the squared deviations: one number, or one for each replicate."),
  replicate_centre: z
    .enum(["estimate", "mean"])
    .optional()
    .describe("Take deviations from the full estimate (the default) or from the replicates' mean."),
});

/** A survey design in terms of a dataset's columns. */
export type DesignOptions = z.infer<typeof designOptions>;
