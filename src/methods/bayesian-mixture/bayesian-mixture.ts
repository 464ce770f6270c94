import type { Dataset } from "../../data/dataset.js";
import type { ImputedColumn, Imputations } from "../../data/imputations.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { InputError } from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";
import { modelColumns } from "../imputation/normal-coding.js";
import {
  missingRows,
  onlyValue,
  remainingHoles,
  thinEvidence,
} from "../imputation/observed-cells.js";
import { type CompletedResult, type Method, type MethodContext, method } from "../method.js";
import { type ChainOutput, MIXTURE_CHAIN_TASK } from "./chain-task.js";
import { lossBootstrap } from "./loss-bootstrap.js";
import { checkCombination, type MixtureOptions, mixtureOptions } from "./options.js";
import { type MixturePlan, planMixture } from "./plan.js";
import { predictorFormula } from "./predictors.js";
import { reportChains } from "./report.js";

/** R-hat needs two halves of each chain with a spread of their own. */
const SHORTEST_CHAIN = 4;
/** Two gigabytes of imputed values. */
const MOST_KEPT = 2.5e8;

function check(data: Dataset, options: MixtureOptions): void {
  checkCombination(options);
  modelColumns(data, options.columns);
  if (options.predictors !== undefined) predictorFormula(data, options.predictors);
}

/** The chains lengthen if there are more imputations than draws. */
function runChains(
  { data, prior, columns }: MixturePlan,
  count: number,
  { draws, chains, burn_in, interval }: MixtureOptions,
  { random, executor }: MethodContext,
): Promise<ChainOutput[]> {
  const cells = columns.reduce((total, { places }) => total + places.length, 0);
  if (count * cells > MOST_KEPT) {
    throw new InputError(
      `option ${interval === "bootstrap" ? "resamples" : "m"}`,
      `${count} imputations of ${cells} cells are too many to keep.`,
      `Ask for ${Math.floor(MOST_KEPT / cells)} at most.`,
    );
  }
  const length = Math.max(Math.ceil(Math.max(draws, count) / chains), SHORTEST_CHAIN);
  const inputs = Array.from({ length: chains }, (_, index) => ({
    data,
    prior,
    columns,
    burnIn: burn_in,
    length,
    imputations: Math.ceil((count - index) / chains),
    key: random.child("chain", index).key,
  }));
  return executor.map(MIXTURE_CHAIN_TASK, inputs);
}

async function imputeFromPosterior(
  data: Dataset,
  m: number,
  options: MixtureOptions,
  context: MethodContext,
): Promise<CompletedResult> {
  const chosen = modelColumns(data, options.columns);
  const incomplete = chosen.filter(({ name }) => context.targets.includes(name));
  const columns = incomplete.flatMap((column): ImputedColumn[] => {
    const only = onlyValue(column) ?? Number.NaN;
    if (Number.isNaN(only)) return [];
    const rows = missingRows(column.values);
    return [{ name: column.name, rows, draws: Array(m).fill(filled(rows.length, only)) }];
  });
  const varying = incomplete.filter((column) => onlyValue(column) === undefined);
  const plan = varying.length > 0 ? planMixture(data, chosen, varying, options) : undefined;
  const outputs = plan ? await runChains(plan, m, options, context) : [];
  plan?.coded.forEach(({ name, rows }, j) => {
    columns.push({ name, rows, draws: outputs.flatMap(({ imputations }) => imputations[j]) });
  });
  const report = plan && reportChains(data, plan, outputs);
  return {
    shape: "completed",
    imputations: { original: data, m, columns },
    ...report,
    diagnostics: [
      ...remainingHoles(data, data.names, columns),
      ...thinEvidence(data, columns),
      ...(report?.diagnostics ?? []),
      ...(plan?.diagnostics ?? []),
    ],
  };
}

/** `m` of the imputations, evenly spaced. */
function thinned(all: Imputations, m: number): Imputations {
  const columns = all.columns.map((column) => ({
    ...column,
    draws: Array.from({ length: m }, (_, k) => column.draws[Math.floor((k * all.m) / m)]),
  }));
  return { ...all, m, columns };
}

export const bayesianMixture: Method = method({
  name: "bayesian-mixture",
  summary:
    "Multiple imputation from a Bayesian mixture of regressions on the complete columns, which finds its own number of components. For skewed, multimodal or curved relations, and columns of any type. Assumes missingness at random.",
  source: "Sugasawa, Kim and Morikawa (2022)",
  revision: 1,
  options: mixtureOptions,
  validFor: [...DATA_KINDS, "parameter"],
  survey: "analysis",
  tasks: [MIXTURE_CHAIN_TASK],
  check,
  async run(data, options, context) {
    check(data, options);
    const { m, draws, resamples = draws, prior, loss_weight: lossWeight } = options;
    if (options.interval === "rubin") return imputeFromPosterior(data, m, options, context);
    if (context.design) {
      const reason = "The loss-likelihood bootstrap is for independent rows, not a survey design.";
      throw new InputError("option interval", reason, "Set it to rubin, or leave out the design.");
    }
    const result = await imputeFromPosterior(data, Math.max(m, resamples), options, context);
    const resampled = thinned(result.imputations, resamples);
    return {
      ...result,
      shape: "direct",
      imputations: thinned(result.imputations, m),
      estimate: (estimand, level) =>
        lossBootstrap(resampled, estimand, level, context.random, prior && { prior, lossWeight }),
    };
  },
});
