import { applyMethod } from "../methods/apply-method.js";
import type { Estimate } from "../methods/estimate-record.js";
import { IN_PROCESS } from "../methods/executor.js";
import { infer } from "../methods/inference.js";
import type { MethodResult } from "../methods/method.js";
import { type Diagnostic, FitError, messageOf } from "../numerics/errors.js";
import type { SurveyDesign } from "../survey/design.js";
import type { Selection } from "../survey/selection.js";
import { outputLabel } from "./planned-estimand.js";
import type { PlannedMethod } from "./planned-method.js";
import type { Population } from "./population.js";
import type { Generated, Score } from "./score.js";
import type { ScenarioPlan } from "./study.js";
import { targetsOf } from "./targets.js";
import { inputOf, withoutValues } from "./views.js";

/** Raise it when generation, deletion, estimands or inference change any replicate's numbers. */
export const ENGINE_REVISION = 1;

export interface ReplicateData extends Generated {
  readonly design?: SurveyDesign;
  readonly population?: Population;
  /** The rows of the population that were sampled. */
  readonly rows?: Int32Array;
  readonly second?: Selection;
}

/** What one method made of one replicate. Each estimate's `estimand` is its label in the results. */
export interface MethodOutcome {
  readonly estimates: readonly (Estimate & {
    readonly target: number;
    readonly ensemble?: readonly number[];
  })[];
  readonly failures: readonly { readonly estimand: string; readonly message: string }[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The data of replicate number `replicate`, counted from 1. */
export function generateReplicate(
  plan: ScenarioPlan,
  replicate: number,
  rows?: number,
): ReplicateData {
  const { model, missingness } = plan;
  const population = plan.population?.at(replicate);
  const selection = population?.select?.(replicate);
  const whole = population?.realisation ?? model.realise(replicate, rows);
  const realisation = selection ? model.realiseSample(whole, selection.rows, replicate) : whole;
  const full = model.dataset(realisation);
  const settled = selection ? population?.observed?.take(selection.rows) : population?.observed;
  const design = selection?.design ?? plan.sample?.declared(realisation, replicate);
  const observed = settled
    ? full.withColumns(settled.columns)
    : missingness.apply(full, realisation, replicate);
  return {
    full,
    realisation,
    observed: withoutValues(observed, plan.sample?.unrecorded),
    design,
    population,
    rows: selection?.rows,
    second: population?.selectSecond?.(replicate),
  };
}

function scored(score: Score, result: MethodResult, data: Generated): ReturnType<typeof infer> {
  const value = score.measure(result, data);
  const none = Number.NaN;
  const blank = { se: none, df: none, lower: none, upper: none, pValue: none };
  const { text } = score;
  const estimates =
    value === undefined ? [] : [{ ...blank, estimand: text, term: text, estimate: value }];
  return { estimates, diagnostics: [] };
}

/** Whatever a method throws is a counted failure, for the estimands that it affects. */
export async function runMethod(
  plan: ScenarioPlan,
  planned: PlannedMethod,
  data: ReplicateData,
  replicate: number,
  keepsEnsemble: boolean = false,
): Promise<MethodOutcome> {
  const input = inputOf(plan, planned, data);
  const resultFor = applyMethod(
    planned,
    input.data,
    planned.stream.child(replicate),
    IN_PROCESS,
    input.design,
    input.second,
  );
  const estimates: MethodOutcome["estimates"][number][] = [];
  const failures: { estimand: string; message: string }[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const target of planned.estimands) {
    try {
      const truths = targetsOf(plan, target, data);
      const { estimand: asked } = target;
      const result = await resultFor(asked.source === "score" ? undefined : asked);
      diagnostics.push(...(result.diagnostics ?? []));
      const inference =
        asked.source === "score" ? scored(asked, result, data) : infer(result, asked, plan.level);
      diagnostics.push(...inference.diagnostics);
      const odd = inference.estimates.find(({ estimate }) => !Number.isFinite(estimate));
      if (odd) throw new FitError(`The estimate of ${odd.term} is ${odd.estimate}.`);
      for (const [k, entry] of inference.estimates.entries()) {
        const estimand = outputLabel(target, entry.term);
        const ensemble = keepsEnsemble && inference.ensemble?.map((values) => values[k]);
        estimates.push({
          ...entry,
          estimand,
          target: truths?.get(estimand) ?? Number.NaN,
          ...(ensemble && { ensemble }),
        });
      }
    } catch (error) {
      failures.push({ estimand: target.label, message: messageOf(error) });
    }
  }
  return { estimates, failures, diagnostics };
}
