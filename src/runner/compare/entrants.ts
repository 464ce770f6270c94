// Tries each candidate on a replicate and on the real data, and sizes the run for those that work.
import type { Dataset } from "../../data/dataset.js";
import type { Estimand } from "../../estimands/estimand.js";
import type { Library } from "../../methods/extensions.js";
import { METHODS } from "../../methods/registry.js";
import { type Diagnostic, FitError, InputError } from "../../numerics/errors.js";
import type { Comparison, MethodEstimate } from "../../report/comparison-report.js";
import { duration } from "../../report/numbers.js";
import { LEAST_REPLICATIONS, shareBudget } from "../../study/compare/budget.js";
import {
  atDefaults,
  CANDIDATES,
  type Candidate,
  whyUnsuited,
} from "../../study/compare/candidates.js";
import { type ComparisonDesign, comparisonStudy } from "../../study/compare/study-text.js";
import { timeUnit } from "../check-study.js";
import { estimate } from "../estimate.js";
import { loadStudyText } from "../load-study.js";
import { planWork, type StudyOptions } from "../work.js";

export interface Trial {
  readonly data: Dataset;
  readonly estimands: readonly Estimand[];
  readonly design: ComparisonDesign;
  readonly library: Library;
  /** `dataDir` holds the populations. */
  readonly options: StudyOptions & { readonly workers: number; readonly signal?: AbortSignal };
  /** Of wall time, from now. */
  secondsLeft(): number;
}

export interface Entrants extends Pick<Comparison, "estimates" | "leftOut" | "diagnostics"> {
  /** With their numbers of replications. */
  readonly methods: readonly (readonly [Candidate, number])[];
}

/** The rest of the budget goes on starting threads, the reference method and the report. */
const SIMULATED_SHARE = 0.85;

/** A name that is no candidate's label is a method at its defaults. A plugin's methods join unasked. */
function candidatesOf({ library, options }: Trial): Candidate[] {
  const own = [...library.methods.values()].filter((method) => !METHODS.includes(method));
  const names = options.methods ?? [
    ...CANDIDATES.map(({ label }) => label),
    ...own.map(({ name }) => name),
  ];
  return [...new Set(names)].map(
    (name) => CANDIDATES.find(({ label }) => label === name) ?? atDefaults(name),
  );
}

/** Seconds for one replicate of every scenario, judged from the first. */
async function costOf(candidate: Candidate, { design, options }: Trial): Promise<number> {
  const text = comparisonStudy(design, [[candidate, 1]]);
  const loaded = await loadStudyText(text, undefined, options);
  const units = planWork(loaded, { where: options.where, methods: [candidate.label] });
  return units.length * (await timeUnit(units[0])).seconds;
}

/** The reason, if a method refuses or fails. A fault in the study itself is not the method's. */
async function attempt(work: () => Promise<void>): Promise<string | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.reason;
    if (error instanceof FitError) return error.message;
    throw error;
  }
}

export async function chooseEntrants(trial: Trial): Promise<Entrants> {
  const { data, design, options, library } = trial;
  const leftOut: Comparison["leftOut"][number][] = [];
  const estimates: MethodEstimate[] = [];
  const diagnostics: Diagnostic[] = [];
  const cpuLeft = (): number => SIMULATED_SHARE * options.workers * trial.secondsLeft();
  const tooSlow = (cost: number): string =>
    `Its least ${LEAST_REPLICATIONS} replications would take about ${duration((LEAST_REPLICATIONS * cost) / options.workers)}; raise the budget.`;
  const kept: { candidate: Candidate; cost: number }[] = [];
  for (const candidate of candidatesOf(trial)) {
    options.signal?.throwIfAborted();
    const { label, entry } = candidate;
    const unsuited = whyUnsuited(candidate, library, trial.estimands, design.design !== undefined);
    let cost = 0;
    const reason =
      unsuited ?? (await attempt(async () => void (cost = await costOf(candidate, trial))));
    if (reason) leftOut.push({ method: label, reason });
    else kept.push({ candidate: { label, entry }, cost });
  }
  const countsOf = (own: typeof kept): number[] =>
    options.replications
      ? own.map(() => options.replications as number)
      : shareBudget(
          own.map(({ cost }) => cost),
          cpuLeft(),
        );
  const affordable = countsOf(kept);
  const working: typeof kept = [];
  for (const [k, { candidate, cost }] of kept.entries()) {
    options.signal?.throwIfAborted();
    const { label: method, entry } = candidate;
    const onRealData = async (): Promise<void> => {
      const { estimands: estimand, level, seed } = design;
      const settings = { estimand, level, seed, design: design.design, plugins: options.plugins };
      const result = await estimate(data, { ...settings, method: entry, workers: 1 });
      estimates.push(...result.estimates.map((own) => ({ method, ...own })));
      diagnostics.push(
        ...result.diagnostics.map((own) => ({ ...own, message: `${method}: ${own.message}` })),
      );
    };
    const reason = affordable[k] === 0 ? tooSlow(cost) : await attempt(onRealData);
    if (reason) leftOut.push({ method, reason });
    else working.push(kept[k]);
  }
  if (working.length === 0) {
    const reasons = leftOut.map(({ method, reason }) => `${method}: ${reason}`).join(" ");
    throw new InputError(
      "compare",
      `No method suits these data. ${reasons}`,
      "Choose other methods or columns.",
    );
  }
  const methods = countsOf(working).map(
    (count, k) => [working[k].candidate, count || LEAST_REPLICATIONS] as const,
  );
  return { methods, estimates, leftOut, diagnostics };
}
