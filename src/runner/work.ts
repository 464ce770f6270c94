// What a run has to compute: a series of replicates for each chosen method in each chosen scenario.
import { createHash } from "node:crypto";
import { z } from "zod";
import type { Extension } from "../methods/extensions.js";
import { isLearnerDefinition } from "../methods/learner-entry.js";
import { LEARNERS } from "../methods/learners.js";
import { METHODS } from "../methods/registry.js";
import { InputError } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { type Filter, filterProblem, passes } from "../study/filter.js";
import { STUDY_LIMITS } from "../study/limits.js";
import { needsEnsemble } from "../study/metrics.js";
import { pilot } from "../study/pilot.js";
import type { PlannedMethod } from "../study/planned-method.js";
import { ENGINE_REVISION } from "../study/replicate.js";
import { Series } from "../study/series.js";
import type { ScenarioPlan } from "../study/study.js";
import { pluginsArgument, seedArgument } from "./arguments.js";
import type { LoadedStudy } from "./load-study.js";
import { extensionKey, type Plugin } from "./plugins.js";

type Label = string | number | boolean;

/** Ways to run something other than the whole study as written. */
export interface Selection {
  /** For every method, in place of the study's numbers. */
  readonly replications?: number;
  readonly seed?: number;
  /** Only the scenarios with these levels. */
  readonly where?: Readonly<Record<string, Label | readonly Label[]>>;
  /** Only the methods with these labels. */
  readonly methods?: readonly string[];
}

export interface StudyOptions extends Selection {
  readonly plugins?: readonly Plugin[];
  /** The folder that holds the study's data files. */
  readonly dataDir?: string;
}

const label = z.union([z.string(), z.number(), z.boolean()]);
export const studyOptions = z.strictObject({
  replications: z.int().min(1).max(STUDY_LIMITS.replications).optional(),
  seed: seedArgument,
  where: z.record(z.string(), z.union([label, z.array(label)])).optional(),
  methods: z.array(z.string()).min(1).optional(),
  plugins: pluginsArgument,
  dataDir: z.string().optional(),
});

export interface Unit {
  readonly scenario: number;
  readonly plan: ScenarioPlan;
  readonly planned: PlannedMethod;
  /** A hash of everything that determines its replicates. Units with one key share one series. */
  readonly key: string;
  readonly series: Series;
  /** It uses an extension that is not in a file, so worker threads cannot load it. */
  readonly local: boolean;
  /** Its key changes whenever its numbers do, so stored replicates can be trusted. */
  readonly reusable: boolean;
}

export function digest(value: unknown): string {
  const text =
    typeof value === "string"
      ? value
      : JSON.stringify(value, (_, item) =>
          item === Infinity || item === -Infinity ? String(item) : item,
        );
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

function sortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sortedKeys);
  if (typeof value !== "object" || value === null) return value;
  return Object.entries(value)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, item]) => [key, sortedKeys(item)]);
}

function identify(
  { study, plugins, metrics }: LoadedStudy,
  plan: ScenarioPlan,
  planned: PlannedMethod,
): Pick<Unit, "key" | "local" | "reusable"> {
  const { model, missingness, sample, second, population } = plan;
  const { method, estimands } = planned;
  const data = model.describe([
    ...model.visible,
    ...missingness.names,
    ...estimands.flatMap(({ estimand }) => (estimand.source === "score" ? estimand.names : [])),
    ...(sample?.names ?? []),
    ...(second?.names ?? []),
  ]);
  const calls = [
    ...data.calls,
    ...missingness.calls,
    ...(sample?.calls ?? []),
    ...(second?.calls ?? []),
    ...estimands.flatMap((estimand) => estimand.calls),
  ];
  const functions = [...model.generators.values(), ...study.library.equations].filter(({ name }) =>
    calls.includes(name),
  );
  const extensions: Extension[] = [
    ...functions,
    ...(METHODS.includes(method) ? [] : [method]),
    ...[planned.options.learner].filter(isLearnerDefinition),
  ];
  const inline = extensions.filter((extension) => !plugins.hashes.has(extensionKey(extension)));
  const code = extensions.map((extension) => [
    extension.revision,
    plugins.hashes.get(extensionKey(extension)) ??
      Object.values(extension)
        .filter((part) => typeof part === "function")
        .map(String),
  ]);
  const learnerRevision = LEARNERS[String(planned.options.learner)]?.revision;
  if (learnerRevision !== undefined) code.push([learnerRevision]);
  const key = digest([
    [
      ENGINE_REVISION,
      planned.stream.key,
      plan.level,
      model.size,
      model.visible,
      data.text,
      missingness.text,
    ],
    // A stated truth spares a population the work of finding its own, which the store then lacks.
    [
      sample?.text,
      population && [
        population.count,
        population.fixedResponse,
        estimands.map(({ truths }) => truths.size > 0),
      ],
    ],
    // Options as given, not with defaults, so that a method's new option leaves old keys valid.
    [method.name, method.revision, sortedKeys(planned.given), code],
    estimands.map(({ label: own, estimand, constants }) => [own, estimand.text, constants]),
    ...(second || planned.sees !== "sample" ? [[second?.text, planned.sees]] : []),
    // Replicates stored without the estimate of each completed dataset cannot serve these metrics.
    ...(needsEnsemble(metrics) ? ["ensemble"] : []),
  ]);
  return {
    key,
    local: inline.length > 0,
    reusable: inline.every(({ revision }) => revision !== undefined),
  };
}

/** The indices of the scenarios that a selection keeps. */
export function chosenScenarios({ study }: LoadedStudy, where: Selection["where"] = {}): number[] {
  const filter: Filter = new Map(
    Object.entries(where).map(([name, levels]) => [name, [levels].flat().map(String)]),
  );
  const problem = filterProblem(filter, study.factors);
  if (problem) throw new InputError("option where", problem.reason, problem.remedy);
  const indices = study.scenarios.flatMap(({ labels }, index) =>
    passes(filter, labels) ? index : [],
  );
  if (indices.length > 0) return indices;
  throw new InputError(
    "option where",
    "No scenario has all these levels.",
    "Leave out one of them.",
  );
}

/** Validates the whole study, then lists the chosen work in scenario order. */
export function planWork(loaded: LoadedStudy, selection: Selection): Unit[] {
  const { study } = loaded;
  const unknown = selection.methods?.find((name) => !study.methodLabels.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      "option methods",
      `No method is labelled "${unknown}".`,
      suggest(unknown, study.methodLabels),
    );
  }
  const indices = chosenScenarios(loaded, selection.where);
  const chosen = indices.flatMap((scenario) => {
    const plan = study.plan(scenario);
    const methods = plan.methods.filter(
      (planned) => selection.methods?.includes(planned.label) ?? true,
    );
    return methods.map((planned) => ({
      scenario,
      plan,
      planned,
      count: selection.replications ?? planned.replications,
    }));
  });
  const estimates = chosen.reduce(
    (total, { planned, count }) => total + count * planned.estimands.length,
    0,
  );
  if (estimates > STUDY_LIMITS.estimates) {
    const reason = `The run would hold ${estimates} estimates, and the limit is ${STUDY_LIMITS.estimates}.`;
    throw study.source.error(
      ["replications"],
      reason,
      "Use fewer replications, or run part of it with --where.",
    );
  }
  pilot(study, indices);
  if (chosen.length === 0)
    throw new InputError(
      "option methods",
      "These methods do not run in these scenarios.",
      "Choose others.",
    );
  const series = new Map<string, Series>();
  return chosen.map(({ count, ...unit }) => {
    const identity = identify(loaded, unit.plan, unit.planned);
    if (!series.has(identity.key)) series.set(identity.key, new Series(count));
    return { ...unit, ...identity, series: series.get(identity.key) as Series };
  });
}

/** One unit for each series. */
export function distinctUnits(units: readonly Unit[]): Unit[] {
  const seen = new Set<string>();
  return units.filter(({ key }) => !seen.has(key) && seen.add(key));
}

/** Up to `count` items, evenly spread and including the first. */
export function evenlySpread<T>(items: readonly T[], count: number): T[] {
  const kept = Math.min(count, items.length);
  return Array.from({ length: kept }, (_, k) => items[Math.floor((k * items.length) / kept)]);
}
