import { DATA_KINDS } from "../../estimands/estimand.js";
import { distinctDiagnostics } from "../../numerics/errors.js";
import { type CompletedResult, type Method, method } from "../method.js";
import { type Chain, chainsTask } from "./chains.js";
import { convergenceWarnings, rHatOf, type Trace } from "./convergence.js";
import type { ImputerName } from "./imputers/index.js";
import { chainedOptions } from "./options.js";
import { type Plan, planChains } from "./plan.js";
import { runChains } from "./run-chains.js";
import { type Schedule, scheduleOf } from "./schedule.js";

/** The `details` of a result of `chained`. Each covers the columns that had missing values. */
export type ChainedDetails = {
  readonly traces: readonly Trace[];
  /** Of the chains' means. Absent with one chain or fewer than three iterations. */
  readonly rHat: Readonly<Record<string, number>>;
  readonly imputers: Readonly<Record<string, ImputerName | "passive">>;
  readonly predictors: Readonly<Record<string, readonly string[]>>;
};

/** The imputer and predictors of each column that the schedule fills. */
export function describeModels(
  { variables }: Plan,
  { models, derivations }: Schedule,
): Pick<ChainedDetails, "imputers" | "predictors"> {
  const nameOf = (index: number): string => variables[index].name;
  const all = [
    ...models,
    ...derivations.map(({ target, inputs }) => ({
      target,
      imputer: "passive" as const,
      predictors: inputs,
    })),
  ];
  return {
    imputers: Object.fromEntries(all.map(({ target, imputer }) => [nameOf(target), imputer])),
    predictors: Object.fromEntries(
      all.map(({ target, predictors }) => [nameOf(target), predictors.map(nameOf)]),
    ),
  };
}

function resultOf(
  plan: Plan,
  schedule: Schedule,
  chains: readonly Chain[],
  m: number,
): CompletedResult {
  const { variables } = plan;
  const incomplete = variables.filter(({ missing }) => missing.length > 0);
  const columns = incomplete.map(({ name, missing }, j) => ({
    name,
    rows: missing.slice(),
    draws: chains.map((chain) => chain.columns[j].values),
  }));
  const traceOf = (column: string, j: number, statistic: Trace["statistic"]): Trace => ({
    column,
    statistic,
    chains: chains.map((chain) => chain.columns[j][statistic]),
  });
  const means = incomplete.map(({ name }, j) => traceOf(name, j, "mean"));
  const rHats = means.map(({ column, chains }) => [column, rHatOf(chains)] as const);
  const details: ChainedDetails = {
    traces: means.flatMap((trace, j) => [trace, traceOf(trace.column, j, "sd")]),
    rHat: Object.fromEntries(rHats.filter(([, rHat]) => !Number.isNaN(rHat))),
    ...describeModels(plan, schedule),
  };
  // With complete predictors, every iteration is already an independent draw.
  const iterated = schedule.models
    .filter(({ predictors }) => predictors.some((index) => variables[index].missing.length > 0))
    .map(({ target }) => means[incomplete.indexOf(variables[target])]);
  const diagnostics = distinctDiagnostics([
    ...plan.diagnostics,
    ...chains.flatMap((chain) => chain.diagnostics),
    ...convergenceWarnings(iterated),
  ]);
  return {
    shape: "completed",
    imputations: { original: plan.data, m, columns },
    details,
    diagnostics,
  };
}

export const chained: Method = method({
  name: "chained",
  summary:
    "Multiple imputation by chained equations: each incomplete column is drawn in turn from a model given the others. Assumes missingness at random, unless delta says how it departs from that.",
  source: "van Buuren and Groothuis-Oudshoorn (2011)",
  revision: 1,
  options: chainedOptions,
  validFor: DATA_KINDS,
  survey: "analysis",
  tasks: [chainsTask],
  check(data, options) {
    scheduleOf(planChains(data, options));
  },
  async run(data, options, context) {
    const plan = planChains(data, options);
    const schedule = scheduleOf(plan);
    const complete = schedule.steps.length + schedule.derivations.length === 0;
    const chains = complete ? [] : await runChains(plan.variables, schedule, options, context);
    return resultOf(plan, schedule, chains, options.m);
  },
});
