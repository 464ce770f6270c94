// What the three methods share: sorting out the columns, running the chains and reporting on them.
import { z } from "zod";
import { countMissing, isCategorical, type ModelledColumn } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { normalScores } from "../../models/margins.js";
import { type Diagnostic, distinctDiagnostics, InputError } from "../../numerics/errors.js";
import { filled, scaled } from "../../numerics/vectors.js";
import { convergenceWarnings, rHatOf, type Trace } from "../chained/convergence.js";
import { codeAsNormal } from "../imputation/normal-coding.js";
import {
  missingRows,
  onlyValue,
  remainingHoles,
  thinEvidence,
} from "../imputation/observed-cells.js";
import type { CompletedResult, MethodContext } from "../method.js";
import { columnsOption } from "../options.js";
import { type ChainColumn, LATENT_CHAINS_TASK, type Sampler, type Target } from "./chains.js";
import type { Coding } from "./coding.js";
import { neverTogether, type Predictor } from "./dependencies.js";

export const chainOptions = z.strictObject({
  m: z.int().min(1).max(10_000).default(5).describe("Number of imputations, one from each chain."),
  iterations: z
    .int()
    .min(1)
    .max(100_000)
    .default(100)
    .describe("Draws of the parameters and of the latent values in each chain."),
  columns: columnsOption
    .optional()
    .describe("The columns to model and impute. Default: every numeric and categorical column."),
});

export const marginsOption = z
  .enum(["empirical", "normal"])
  .describe(
    "empirical: a continuous column is an increasing function of a normal variable, and is imputed with its own observed values. normal: it is normal as it stands.",
  );

/** A nominal column has a latent variable for each level but one, and a sweep costs their cube. */
const MOST_LEVELS = 200;
const MOST_LATENTS = 1000;

export function isIncomplete(column: ModelledColumn): boolean {
  return countMissing(column) > 0;
}

/** The columns that have holes and vary. `isSplit` says which get a variable for each level. */
export function columnsToDraw(
  columns: readonly ModelledColumn[],
  isSplit: (column: ModelledColumn) => boolean,
): ModelledColumn[] {
  const drawn = columns.filter((column) => isIncomplete(column) && onlyValue(column) === undefined);
  checkSize(drawn, isSplit);
  return drawn;
}

export function checkSize(
  columns: readonly ModelledColumn[],
  isSplit: (column: ModelledColumn) => boolean,
): void {
  let total = 0;
  for (const column of columns) {
    const place = `column "${column.name}"`;
    const levels = isSplit(column) ? new Set(column.values).size - +isIncomplete(column) : 2;
    if (levels > MOST_LEVELS) {
      const reason = `It has ${levels} levels, and a latent normal model takes at most ${MOST_LEVELS}.`;
      throw new InputError(place, reason, "Group its levels, or leave it out of option columns.");
    }
    total += levels - 1;
    if (total <= MOST_LATENTS) continue;
    const reason = `It takes the model past its limit of ${MOST_LATENTS} latent variables.`;
    throw new InputError(place, reason, "Choose fewer with option columns.");
  }
}

/** The complete columns as predictors: centred indicators, and normal scores or standard units. */
export function covariatesOf(
  columns: readonly ModelledColumn[],
  margins: z.infer<typeof marginsOption>,
  log: Diagnostic[],
): Predictor[] {
  const complete = new Dataset(columns.filter((column) => !isIncomplete(column)));
  const coding = codeAsNormal(complete, complete.columns as ModelledColumn[]);
  log.push(...coding.diagnostics);
  return coding.variables.map(({ column, values, scale }) => {
    const source = complete.modelled(column);
    if (isCategorical(source)) return { column, values: scaled(values, scale) };
    return { column, values: margins === "normal" ? values : normalScores(source.values) };
  });
}

export function targetOf({ name, values }: ModelledColumn, coding: Coding): Target {
  return { name, coding, rows: missingRows(values) };
}

/** A method's model of the data. */
export interface JointPlan {
  readonly data: Dataset;
  readonly columns: readonly ModelledColumn[];
  readonly sampler: Sampler;
  readonly diagnostics: readonly Diagnostic[];
}

async function runChains(
  sampler: Sampler,
  { m, iterations }: z.infer<typeof chainOptions>,
  { random, executor }: MethodContext,
): Promise<ChainColumn[][]> {
  if (sampler.targets.length === 0) return [];
  const keys = Array.from({ length: m }, (_, chain) => random.child("chain", chain).key);
  const threads = Math.min(m, executor.workers);
  const edge = (thread: number): number => Math.ceil((thread * m) / threads);
  const inputs = Array.from({ length: threads }, (_, thread) => ({
    sampler,
    iterations,
    keys: keys.slice(edge(thread), edge(thread + 1)),
  }));
  return (await executor.map(LATENT_CHAINS_TASK, inputs)).flat();
}

function constantColumns(columns: readonly ModelledColumn[], m: number): ImputedColumn[] {
  return columns.filter(isIncomplete).flatMap((column) => {
    const only = onlyValue(column) ?? Number.NaN;
    if (Number.isNaN(only)) return [];
    const rows = missingRows(column.values);
    return { name: column.name, rows, draws: Array(m).fill(filled(rows.length, only)) };
  });
}

/** Runs a chain for each imputation. `finish` may amend the imputations before holes are reported. */
export async function imputeJointly(
  { data, columns, sampler, diagnostics }: JointPlan,
  options: z.infer<typeof chainOptions>,
  context: MethodContext,
  finish: (drawn: CompletedResult["imputations"]) => CompletedResult["imputations"] = (x) => x,
): Promise<CompletedResult> {
  const { m } = options;
  const chains = await runChains(sampler, options, context);
  const drawn = sampler.targets.map(({ name, rows }, t) => ({
    name,
    rows,
    draws: chains.map((chain) => chain[t].values),
  }));
  const imputed = [...drawn, ...constantColumns(columns, m)];
  const imputations = finish({ original: data, m, columns: imputed });
  const traceOf = (column: string, t: number, statistic: Trace["statistic"]): Trace => ({
    column,
    statistic,
    chains: chains.map((chain) => chain[t][statistic]),
  });
  const names = drawn.map(({ name }) => name);
  const means = names.map((name, t) => traceOf(name, t, "mean"));
  const rHats = means.map(({ column, chains }) => [column, rHatOf(chains)] as const);
  return {
    shape: "completed",
    imputations,
    details: {
      traces: means.flatMap((trace, t) => [trace, traceOf(trace.column, t, "sd")]),
      rHat: Object.fromEntries(rHats.filter(([, rHat]) => !Number.isNaN(rHat))),
    },
    diagnostics: distinctDiagnostics([
      ...remainingHoles(imputations.original, data.names, imputations.columns),
      ...thinEvidence(data, imputed),
      ...neverTogether(data, names),
      ...diagnostics,
      ...convergenceWarnings(means, "Raise iterations."),
    ]),
  };
}
