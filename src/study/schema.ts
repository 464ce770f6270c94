// The keys of a study file. study.schema.json is generated from this.
import { z } from "zod";
import { COLUMN_TYPES } from "../data/column.js";
import { varianceOptions } from "../survey/design-options.js";
import { SUMMARY_NAME } from "./across.js";
import { figuresSchema } from "./figure-schema.js";
import { STUDY_LIMITS } from "./limits.js";
import { METRIC_NAMES, type MetricName, REJECTION_AT } from "./metrics.js";

export const STUDY_FORMAT = 1;

const label = z.union([z.string(), z.number(), z.boolean()]);
const labels = z.array(label);
const expression = z.union([z.string(), z.number(), z.boolean()]);
const columnType = z.enum(COLUMN_TYPES);
const value = z.union([label, z.array(z.unknown())]);
const replications = z.int().min(1).max(STUDY_LIMITS.replications);
const metrics = z
  .array(
    z.union([
      z.enum(METRIC_NAMES),
      z.string().regex(REJECTION_AT, { abort: true }) as z.ZodType<MetricName, MetricName>,
    ]),
  )
  .min(1);

/** Factors, each with one level or a list of levels. */
const filter = z.record(z.string(), z.union([label, labels]));
const filters = z.union([filter, z.array(filter).min(1)]);

const factor = z.union([
  label,
  z.array(value).min(1),
  z.record(z.string(), z.union([value, z.record(z.string(), z.unknown())])),
]);

const variable = z.union([
  expression,
  z.strictObject({
    value: expression.describe("The expression that generates it."),
    type: z
      .enum(["continuous", "count", "binary", "ordinal", "nominal"])
      .optional()
      .describe(
        "Default: binary for bernoulli() and conditions, nominal for categorical(), else numeric.",
      ),
    levels: labels
      .min(2)
      .optional()
      .describe(
        "Its possible values in order; or words that stand for 1, 2, … (for 0 and 1 if it is binary).",
      ),
    from: expression.optional().describe("The number of the first column of a block. Default: 1."),
    to: expression
      .optional()
      .describe(
        "Makes a block of numbered columns, up to this number. Its value may use j and previous.",
      ),
    latent: z.boolean().optional().describe("Hide it from the methods."),
  }),
]);

const deletion = z.strictObject({
  observed: expression.optional().describe("The probability that a value is observed."),
  missing: expression.optional().describe("The probability that a value is missing."),
  count: expression.optional().describe("Delete exactly this many values."),
  weights: expression
    .optional()
    .describe("With count: each next value is deleted with a chance proportional to this."),
});

const populationKind = z.enum(["fixed", "redrawn"]);
const population = z.union([
  populationKind,
  z.strictObject({
    kind: populationKind.describe("fixed, or redrawn for every replicate."),
    count: z
      .int()
      .min(1)
      .max(1000)
      .optional()
      .describe("Fixed populations that share the replicates. Default: 1."),
    fixed_response: z
      .boolean()
      .optional()
      .describe("Delete values in the population, not in each sample."),
  }),
]);

const secondSample = varianceOptions.extend({
  size: expression.optional().describe("Units, or clusters, drawn at random from each stratum."),
  strata: z.string().optional().describe("The variable that gives the strata."),
  cluster: z
    .string()
    .optional()
    .describe("The variable that gives the clusters; all their units are taken."),
  replace: z.boolean().optional().describe("Draw with replacement."),
  fpc: z
    .boolean()
    .optional()
    .describe("Use the finite population correction. Default: true without replacement."),
  probability: expression
    .optional()
    .describe("Each unit's inclusion probability, for a Poisson sample."),
  rejective: expression
    .optional()
    .describe("Redraw a Poisson sample until its size is the sum of the probabilities."),
  columns: z
    .array(z.string())
    .optional()
    .describe("The variables that this sample records. Default: all that are not latent."),
  hide_design: z
    .boolean()
    .optional()
    .describe("Give methods the rows without their design, as for a non-probability sample."),
});

const sample = secondSample.extend({
  variables: z
    .record(z.string(), variable)
    .optional()
    .describe("Generated anew on the rows of each sample, such as who enters a second phase."),
  frame: z
    .array(z.string())
    .optional()
    .describe("The variables known for every unit of the population."),
  weights: expression
    .optional()
    .describe("Sampling weights, when the data are themselves a sample."),
  independent: z
    .boolean()
    .optional()
    .describe("Treat a simple random sample as independent rows from an infinite population."),
  bootstrap: z
    .boolean()
    .optional()
    .describe(
      "Draw as many clusters as each stratum has, with replacement, keeping their weights.",
    ),
});

const estimand = z.union([
  z.string(),
  z.strictObject({
    of: z.string().describe("What to estimate, such as mean(y) or lm(y ~ x).x."),
    truth: z
      .union([expression, z.record(z.string(), expression)])
      .optional()
      .describe(
        "Its true value, or one for each term. Default: its value in a very large complete sample.",
      ),
    only: filters.optional().describe("Estimate it only in these scenarios."),
  }),
]);

/** Keys of a method's entry that belong to the study; all others are the method's options. */
export const methodEntry = z.looseObject({
  use: z.string().describe("The method's name; `lacuna methods` lists them."),
  estimands: labels.optional().describe("Apply it only to these estimands."),
  only: filters.optional().describe("Run it only in these scenarios."),
  replications: replications
    .optional()
    .describe("Its own number of replications, if it is costly."),
  sees: z
    .enum(["sample", "second_sample", "union", "frame"])
    .optional()
    .describe(
      "The rows that it gets: the sample (the default), the second sample, the units in either, or every unit.",
    ),
  allow_invalid: z
    .boolean()
    .optional()
    .describe("Also apply it to estimands that it is not valid for."),
});

const table = z.strictObject({
  title: z.string().optional(),
  rows: z
    .array(z.string())
    .optional()
    .describe("Factors, method, estimand or metric, outermost first."),
  columns: z.array(z.string()).optional().describe("Default: estimand and metric."),
  metrics: metrics.optional().describe("Default: those of the published table, else the study's."),
  where: filter
    .optional()
    .describe("Keep only these levels, methods or estimands, and only their published cells."),
  across: z
    .array(z.string())
    .min(1)
    .optional()
    .describe("Factors, or estimand, to summarise each metric over. Adds the dimension summary."),
  summaries: z
    .array(z.string().regex(SUMMARY_NAME, "Use min, median, mean, max or a quantile such as q05."))
    .min(1)
    .optional()
    .describe("With across: min, median, mean, max, or quantiles such as q05."),
  published: z.string().optional().describe("A CSV file of printed values beside the study."),
  labels: z
    .record(z.string(), z.record(z.string(), z.union([label, z.record(z.string(), label)])))
    .optional()
    .describe(
      "For each column of the published table, its labels mapped to the study's: to one label, or to labels of other columns.",
    ),
  notes: z
    .array(z.strictObject({ where: filter, note: z.string() }))
    .optional()
    .describe("What was found about published cells; every cell that differs needs one."),
});

export const studySchema = z.strictObject({
  lacuna: z.literal(STUDY_FORMAT).describe("The version of the file format: write lacuna: 1."),
  title: z.string().optional(),
  description: z.string().optional().describe("A paragraph for the report."),
  seed: z.int().default(1).describe("All random numbers follow from it."),
  replications: replications.describe("Datasets to generate in each scenario."),
  level: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.95)
    .describe("Confidence level of intervals; tests use 1 − level."),
  factors: z
    .record(z.string(), factor)
    .optional()
    .describe(
      "Crossed into scenarios. Each has a list of values, or named levels that may bundle several.",
    ),
  scenarios: z
    .array(z.record(z.string(), value))
    .min(1)
    .optional()
    .describe("Listed combinations of factors, crossed with the factors that they do not name."),
  skip: z.array(filter).optional().describe("Scenarios to leave out."),
  data: z
    .strictObject({
      file: z
        .string()
        .optional()
        .describe(
          "A data file whose columns are variables, looked for in --data-dir and beside the study. It may use $factor.",
        ),
      types: z
        .record(
          z.string(),
          z.union([columnType, z.strictObject({ type: columnType, levels: labels.optional() })]),
        )
        .optional()
        .describe("Types for the file's columns, in place of those that are inferred."),
      missing: labels.optional().describe("Codes that mean missing in the file."),
      not_missing: labels
        .optional()
        .describe("Usual missing tokens that are real values in the file."),
      size: z
        .union([z.number(), z.string()])
        .optional()
        .describe("Rows in each dataset, or in the population."),
      variables: z
        .record(z.string(), variable)
        .optional()
        .describe("In order; each may use earlier ones and the factors."),
    })
    .describe("How the complete data are generated."),
  population: population
    .optional()
    .describe("Makes the data a finite population, whose values are the truths."),
  sample: sample
    .optional()
    .describe("How each replicate samples the population, or the design of the generated data."),
  second_sample: secondSample
    .optional()
    .describe("Another sample of the same population, drawn independently."),
  missingness: z
    .record(z.string(), deletion)
    .optional()
    .describe("For each incomplete variable, how its values are deleted."),
  ampute: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("Deletion by multivariate patterns, with the options of ampute."),
  estimands: z.record(z.string(), estimand).describe("A label for each thing to estimate."),
  methods: z
    .record(z.string(), z.union([z.string(), methodEntry]))
    .describe("A label for each method, with its options."),
  metrics: metrics
    .optional()
    .describe("Default: bias, sd, rmse, mean_se and coverage. Tables add their own."),
  reference: label.optional().describe("The method that relative metrics divide by."),
  tables: z.record(z.string(), table).optional().describe("Each is written to files of its name."),
  figures: figuresSchema,
});

/** A study as an object, with the keys of a study file. */
export type StudySpec = z.input<typeof studySchema>;
export type ParsedSpec = z.output<typeof studySchema>;
