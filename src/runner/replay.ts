import { z } from "zod";
import { InputError } from "../numerics/errors.js";
import type { Labels } from "../study/filter.js";
import {
  generateReplicate,
  type MethodOutcome,
  type ReplicateData,
  runMethod,
} from "../study/replicate.js";
import { checkArguments } from "./arguments.js";
import { loadStudy, type StudyInput } from "./load-study.js";
import { planWork, type StudyOptions, studyOptions } from "./work.js";

export interface ReplayOptions extends Omit<StudyOptions, "replications"> {
  /** Counted from 1. Default: 1. */
  readonly replicate?: number;
}

export interface Replay extends Pick<ReplicateData, "full" | "observed"> {
  readonly kind: "replay";
  readonly scenario: Labels;
  readonly replicate: number;
  readonly level: number;
  readonly methods: readonly (MethodOutcome & { readonly method: string })[];
}

const replayOptions = studyOptions
  .omit({ replications: true })
  .extend({ replicate: z.int().min(1).optional() });

/** One replicate's data and each method's result, exactly as in a run. `where` picks the scenario. */
export async function replayStudy(study: StudyInput, options: ReplayOptions = {}): Promise<Replay> {
  checkArguments("replayStudy", replayOptions, options);
  const { replicate = 1 } = options;
  const loaded = await loadStudy(study, options);
  const units = planWork(loaded, { ...options, replications: 1 });
  const { plan } = units[0];
  const open = Object.keys(plan.labels).filter((name) =>
    units.some((unit) => unit.plan.labels[name] !== plan.labels[name]),
  );
  if (open.length > 0) {
    const example = open.map((name) => `--where ${name}=${plan.labels[name]}`).join(" ");
    throw new InputError(
      "option where",
      `Several scenarios remain, which differ in ${open.join(", ")}.`,
      `Pick one, as in ${example}.`,
    );
  }
  const data = generateReplicate(plan, replicate);
  const methods = [];
  for (const { planned } of units)
    methods.push({ method: planned.label, ...(await runMethod(plan, planned, data, replicate)) });
  return {
    kind: "replay",
    scenario: plan.labels,
    replicate,
    level: plan.level,
    full: data.full,
    observed: data.observed,
    methods,
  };
}
