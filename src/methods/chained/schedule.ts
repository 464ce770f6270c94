import { note } from "../../numerics/errors.js";
import type { Passive } from "./passive.js";
import type { ColumnModel, Plan } from "./plan.js";
import { areTwins, linearRelations } from "./relations.js";
import { listNames, type Variable } from "./variable.js";

/** Draws some of a column's missing rows from one model. */
export interface Step extends ColumnModel {
  readonly rows: Int32Array;
}

/** Recomputes the missing rows of a passive column. */
export interface Derivation {
  readonly passive: Passive;
  readonly target: number;
  readonly inputs: readonly number[];
}

/** One iteration of a chain. */
export interface Schedule {
  /** The model of each column that is drawn, in the order of the data. */
  readonly models: readonly ColumnModel[];
  readonly steps: readonly Step[];
  readonly derivations: readonly Derivation[];
}

/** The cells to fill: those of the plan's own data, or of new rows. By variable. */
export type Holes = readonly Pick<Variable, "values" | "missing">[];

/** Splits a step by the columns that each row should be drawn without. */
function split(step: Step, without: (row: number) => number[]): { step: Step; left: number[] }[] {
  const groups = new Map<string, { left: number[]; rows: number[] }>();
  for (const row of step.rows) {
    const left = without(row);
    const group = groups.get(left.join()) ?? { left, rows: [] };
    groups.set(left.join(), group);
    group.rows.push(row);
  }
  return Array.from(groups.values(), ({ left, rows }) => ({
    step: stepOf(step, Int32Array.from(rows), left),
    left,
  }));
}

function stepOf(model: ColumnModel, rows: Int32Array, without: readonly number[]): Step {
  return {
    ...model,
    predictors: model.predictors.filter((index) => !without.includes(index)),
    rows,
  };
}

/**
 * Steps from left to right, except for twins that are missing in the same rows. There the first is
 * drawn without the others, and they follow it at once, which draws them jointly.
 */
function orderSteps(
  { variables, diagnostics }: Plan,
  models: readonly ColumnModel[],
  holes: Holes,
): Step[] {
  const waiting = new Map(models.map((model) => [model.target, model]));
  const steps: Step[] = [];
  const queue: ColumnModel[] = [];
  while (waiting.size > 0) {
    const model = queue.shift() ?? (waiting.values().next().value as ColumnModel);
    if (!waiting.delete(model.target)) continue;
    const target = variables[model.target];
    const whole = stepOf(model, holes[model.target].missing, []);
    const twins = model.predictors.filter(
      (index) =>
        waiting.has(index) &&
        whole.rows.some((row) => Number.isNaN(holes[index].values[row])) &&
        areTwins(target, variables[index]),
    );
    if (twins.length === 0) {
      steps.push(whole);
      continue;
    }
    // One observed twin says nearly all that the others could, which keeps the groups few.
    const groups = split(whole, (row) => {
      const first = twins.findIndex((twin) => !Number.isNaN(holes[twin].values[row]));
      return first < 0 ? twins : twins.slice(0, first);
    });
    steps.push(...groups.map(({ step }) => step));
    queue.push(...twins.flatMap((index) => waiting.get(index) ?? []));
    const names = listNames(twins.map((index) => variables[index].name));
    const message = `${target.name} is nearly a copy of ${names}. Where they are missing together, ${target.name} is drawn first, from its other predictors.`;
    diagnostics.push(note("near-duplicate", message, target.name));
  }
  return steps;
}

/**
 * Where a row lacks several columns of a linear relation, draws each one jointly with the last of
 * them: first without it, and then that one given the result.
 */
function freeRelations(
  plan: Plan,
  models: readonly ColumnModel[],
  steps: Step[],
  holes: Holes,
): Step[] {
  const { variables, passives, diagnostics } = plan;
  if (models.length < 2) return steps;
  const candidates = variables.filter(
    ({ name, type, constant }) =>
      type !== "nominal" && !constant && !passives.some((passive) => passive.name === name),
  );
  const relations = linearRelations(variables, candidates);
  return steps.flatMap((whole) => {
    const own = relations.filter((relation) => relation.includes(whole.target));
    if (own.length === 0) return whole;
    const later = own.map((relation) =>
      relation.filter((index) => index > whole.target && whole.predictors.includes(index)),
    );
    const groups = split(whole, (row) => {
      const partners = later.flatMap(
        (rest) => rest.findLast((index) => Number.isNaN(holes[index].values[row])) ?? [],
      );
      return [...new Set(partners)].sort((a, b) => a - b);
    });
    if (groups.every(({ left }) => left.length === 0)) return whole;
    for (const relation of own) {
      const names = relation.map((index) => variables[index].name);
      const message = `Each of ${listNames(names)} nearly follows from the others, so they are drawn jointly where they are missing together. If one is computed from the others, make it passive.`;
      diagnostics.push(note("collinear-columns", message, names.at(-1)));
    }
    return groups.flatMap(({ step, left }) => [
      step,
      ...models
        .filter(({ target }) => left.includes(target))
        .map((partner, k) => stepOf(partner, step.rows, left.slice(k + 1))),
    ]);
  });
}

export function scheduleOf(plan: Plan, holes: Holes = plan.variables): Schedule {
  const { variables, passives } = plan;
  const indexOf = (name: string): number => variables.findIndex((other) => other.name === name);
  const derivations = passives
    .map((passive) => ({
      passive,
      target: indexOf(passive.name),
      inputs: passive.inputs.map(indexOf),
    }))
    .filter(({ target }) => holes[target].missing.length > 0);
  const models = variables
    .filter(
      ({ index }) =>
        holes[index].missing.length > 0 && !derivations.some(({ target }) => target === index),
    )
    .map(plan.modelOf);
  const steps = freeRelations(plan, models, orderSteps(plan, models, holes), holes);
  return { models, steps, derivations };
}
