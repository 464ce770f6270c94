// Which of a study's results a chart shows, and what it calls them.
import { InputError } from "../../numerics/errors.js";
import { describeLabels, filterProblem, type Labels, passes } from "../../study/filter.js";
import { aligned, type ReplicateSet } from "../../study/summary.js";
import { counted } from "../numbers.js";
import type { StudyResult } from "../study-result.js";
import { type ChartOptions, distinct, listed, shownOf } from "./chart.js";

type Label = string | number | boolean;

export interface StudyChartOptions extends ChartOptions {
  /** Keep only these levels of factors, and these labels of `method` or `estimand`. */
  readonly where?: Readonly<Record<string, Label | readonly Label[]>>;
}

/** The part of a study's result that charts draw. */
export type Charted = Pick<StudyResult, "level" | "factors" | "replicates" | "comparison">;

type Placed = Pick<ReplicateSet, "scenario" | "method" | "estimand">;

/** A test of labels against `where`. An estimand's label also selects its terms. */
export function matcher(
  result: Charted,
  where: StudyChartOptions["where"] = {},
  rows: readonly Labels[],
): (labels: Labels) => boolean {
  const filter = new Map(
    Object.entries(where).map(([name, wanted]) => [name, [wanted].flat().map(String)]),
  );
  const known = new Map(Object.entries(result.factors));
  for (const name of ["method", "estimand", "metric"]) {
    const labels = distinct(rows.flatMap((row) => row[name] ?? []));
    if (labels.length > 0) known.set(name, labels);
  }
  const outputs = known.get("estimand") ?? [];
  const withTerms = (label: string): string[] => {
    const own = outputs.filter((output) => output === label || output.startsWith(`${label}.`));
    return own.length > 0 ? own : [label];
  };
  const estimands = filter.get("estimand");
  if (estimands) filter.set("estimand", estimands.flatMap(withTerms));
  const problem = filterProblem(filter, known);
  if (problem) throw new InputError("option where", problem.reason, problem.remedy);
  return (labels) => passes(filter, labels);
}

export function selectSets(result: Charted, { where }: StudyChartOptions): ReplicateSet[] {
  const labels = result.replicates.map(({ scenario, method, estimand }) => ({
    ...scenario,
    method,
    estimand,
  }));
  const matches = matcher(result, where, labels);
  const sets = result.replicates.filter((_, k) => matches(labels[k]));
  if (sets.length > 0) return sets;
  throw new InputError("option where", "No results match it.", "Choose scenarios that were run.");
}

/** Where each replicate has its own population, its results are moved so that one truth serves all. */
export function aroundOneTruth(set: ReplicateSet): ReplicateSet {
  return set.truth ? { ...set, ...aligned(set, set.truth.value) } : set;
}

/** The methods among `rows`, and all the study's, whose order fixes their colours. */
export function methodsOf(result: Charted, rows: readonly Placed[]): [string[], string[]] {
  const all = distinct(result.replicates.map(({ method }) => method));
  const shown = new Set(rows.map(({ method }) => method));
  return [all.filter((method) => shown.has(method)), all];
}

/** The factors that take more than one level among `rows`. */
export function varyingFactors(result: Charted, rows: readonly Placed[]): string[] {
  return Object.keys(result.factors).filter((name) =>
    rows.some(({ scenario }) => scenario[name] !== rows[0].scenario[name]),
  );
}

export function scenarioName({ scenario }: Placed, factors: readonly string[]): string {
  return describeLabels(Object.fromEntries(factors.map((name) => [name, scenario[name]])));
}

/** The levels that all the rows share, where the study has others. */
export function fixedNote(result: Charted, rows: readonly Placed[]): string | false {
  const varying = varyingFactors(result, rows);
  const fixed = Object.keys(result.factors).filter(
    (name) => result.factors[name].length > 1 && !varying.includes(name),
  );
  return fixed.length > 0 && `With ${scenarioName(rows[0], fixed)}.`;
}

/** The rows of the first `most` groups, and a note if there are more. */
export function firstGroups<T>(
  rows: readonly T[],
  groupOf: (row: T) => string,
  most: number,
  noun: string,
): [T[], string | false] {
  const groups = distinct(rows.map(groupOf));
  const kept = new Set(groups.slice(0, most));
  return [
    rows.filter((row) => kept.has(groupOf(row))),
    shownOf(kept.size, groups.length, noun, "where"),
  ];
}

export function scenarioKey({ scenario }: Placed): string {
  return JSON.stringify(scenario);
}

/** Names the results that have nothing to draw, for want of `what`. */
export function absentNote(sets: readonly Placed[], what: string): string | false {
  const names = distinct(sets.map(({ method, estimand }) => `${method} for ${estimand}`));
  const scenarios = counted(distinct(sets.map(scenarioKey)).length, "scenario");
  return sets.length > 0 && `Not drawn in ${scenarios}, for want of ${what}: ${listed(names)}.`;
}

export function failureNote(failed: readonly number[]): string | false {
  const most = failed.reduce((largest, count) => Math.max(largest, count), 0);
  return (
    most > 0 && `Failed replicates are left out, up to ${most.toLocaleString("en-US")} per result.`
  );
}

export function nothingToDraw(chart: string, what: string): InputError {
  return new InputError(chart, `No result has ${what}.`, "Choose another chart or other results.");
}
