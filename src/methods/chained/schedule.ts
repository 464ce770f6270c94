import { note } from "../../numerics/errors.js";
import { association, measureOf, thinned } from "./association.js";
import type { Passive } from "./passive.js";
import type { ColumnModel, Plan } from "./plan.js";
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

/** At this correlation, columns that are missing together forget 10% of their start per iteration. */
const TWIN_CORRELATION = 0.95;
/** With fewer rows, chance alone gives such a correlation too often. */
const LEAST_TWIN_ROWS = 8;

function areTwins(a: Variable, b: Variable): boolean {
  const rows = thinned(a.observed.length < b.observed.length ? a.observed : b.observed);
  return (
    rows.length >= LEAST_TWIN_ROWS &&
    association(measureOf(a), measureOf(b), rows) > TWIN_CORRELATION
  );
}

/** Splits a model's rows by which of `twins` they lack, and leaves those twins out for them. */
function stepsOf(model: ColumnModel, twins: readonly number[], holes: Holes): Step[] {
  const { missing } = holes[model.target];
  if (twins.length === 0) return [{ ...model, rows: missing }];
  // One observed twin says nearly all that the others could, which keeps the groups few.
  const groups = new Map<number, number[]>();
  for (const row of missing) {
    const first = twins.findIndex((twin) => !Number.isNaN(holes[twin].values[row]));
    const group = groups.get(first) ?? [];
    groups.set(first, group);
    group.push(row);
  }
  return Array.from(groups, ([first, rows]) => {
    const lacking = first < 0 ? twins : twins.slice(0, first);
    const predictors = model.predictors.filter((index) => !lacking.includes(index));
    return { ...model, predictors, rows: Int32Array.from(rows) };
  });
}

/**
 * Visits columns from left to right, except for twins: near copies that are missing in the same
 * rows would only hand their starting values back and forth. There the first is drawn without the
 * others, and they follow it at once, which draws them jointly.
 */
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
  const waiting = new Map(models.map((model) => [model.target, model]));
  const steps: Step[] = [];
  const queue: ColumnModel[] = [];
  while (waiting.size > 0) {
    const model = queue.shift() ?? (waiting.values().next().value as ColumnModel);
    if (!waiting.delete(model.target)) continue;
    const target = variables[model.target];
    const twins = model.predictors.filter(
      (index) =>
        waiting.has(index) &&
        holes[model.target].missing.some((row) => Number.isNaN(holes[index].values[row])) &&
        areTwins(target, variables[index]),
    );
    steps.push(...stepsOf(model, twins, holes));
    if (twins.length === 0) continue;
    queue.push(...twins.flatMap((index) => waiting.get(index) ?? []));
    const names = listNames(twins.map((index) => variables[index].name));
    const message = `${target.name} is nearly a copy of ${names}. Where they are missing together, ${target.name} is drawn first, from its other predictors.`;
    plan.diagnostics.push(note("near-duplicate", message, target.name));
  }
  return { models, steps, derivations };
}
