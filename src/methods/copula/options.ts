import { z } from "zod";
import { TIES } from "../../models/gaussian-copula/margin.js";
import { MOST_POINTS } from "../../models/gaussian-copula/score.js";
import { FEWEST_POINTS } from "../../numerics/normal-box/normal-box.js";
import { modelledOption } from "../imputation/joint-imputation.js";
import { resamplesOption } from "../imputation/single-imputation.js";

export const sharedOptions = {
  columns: modelledOption,
  ties: z
    .enum(TIES)
    .default("interval")
    .describe(
      "A number that 5% of a column's rows share, such as a zero, stands for an interval of its latent, or only for its middle rank.",
    ),
  ridge: z
    .number()
    .min(0)
    .default(1)
    .describe("Shrinks correlations by a prior worth this many uncorrelated rows."),
  resamples: resamplesOption,
};

const pointsOption = z.int().min(FEWEST_POINTS).max(MOST_POINTS);

export const options = z.strictObject({
  m: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe("The number of imputations. Default: 5, or 1 with point."),
  point: z
    .enum(["mode", "median"])
    .optional()
    .describe(
      "Impute one prediction, not draws: each cell's likeliest category, or for an ordinal column its median. A number gets the value at its latent's mean.",
    ),
  margins: z
    .enum(["adjusted", "observed"])
    .default("adjusted")
    .describe(
      "Estimate the mean and spread of each numeric and ordinal latent too, or take the observed values' distribution as it is, which needs missingness completely at random.",
    ),
  ...sharedOptions,
  optimiser: z
    .enum(["em", "svrg", "adam"])
    .default("em")
    .describe(
      "Accelerated EM, or stochastic gradient steps on a log-Cholesky factor. All seek the same maximum.",
    ),
  learning_rate: z
    .number()
    .positive()
    .optional()
    .describe(
      "The first step size, for the mean gradient of a row. Default: 0.2 for svrg, 0.02 for adam.",
    ),
  batch_size: z.int().min(1).default(100).describe("Distinct rows in a step of svrg or adam."),
  tolerance: z
    .number()
    .positive()
    .optional()
    .describe(
      "The fit stops when a step of EM would change no standardised parameter by more than this. Default: 0.03 / √rows, or five times that for adam.",
    ),
  iterations: z.int().min(1).default(500).describe("The most passes through the rows in one fit."),
  points: pointsOption
    .default(64)
    .describe(
      "The fewest lattice points for a row's integral, rounded up to a power of two. Predictions use 16 times as many.",
    ),
  max_points: pointsOption
    .default(512)
    .describe(
      "The most lattice points that precision may ask for, likewise. Draws and predictions may use 4 times as many.",
    ),
  precision: z
    .number()
    .positive()
    .default(0.2)
    .describe(
      "A row gets more points while independent ones would leave its probability a relative error above this. The lattice's error is smaller.",
    ),
});

export type Settings = z.infer<typeof options>;
