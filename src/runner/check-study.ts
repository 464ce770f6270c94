import { countMissing } from "../data/column.js";
import type { Labels } from "../study/filter.js";
import { generateReplicate } from "../study/replicate.js";
import type { ScenarioPlan } from "../study/study.js";
import { checkArguments } from "./arguments.js";
import { computeChunk } from "./chunk.js";
import { loadStudy, type StudyInput } from "./load-study.js";
import { unitsOf } from "./run-record.js";
import {
  distinctUnits,
  evenlySpread,
  planWork,
  type StudyOptions,
  studyOptions,
  type Unit,
} from "./work.js";

export interface MissingRates {
  readonly scenario: Labels;
  /** The share of each incomplete column that is missing. */
  readonly columns: Readonly<Record<string, number>>;
  readonly incompleteRows: number;
}

export interface MethodCost {
  readonly method: string;
  /** Over all its scenarios. */
  readonly replicates: number;
  readonly cpuSeconds: number;
  /** The first failure among the replicates that were timed. */
  readonly failure?: string;
}

export interface StudyCheck {
  readonly kind: "study-check";
  readonly title: string;
  readonly missing: readonly MissingRates[];
  readonly cost: readonly MethodCost[];
  readonly notices: readonly string[];
}

/** Gives each rate to about half a percentage point. */
const ROWS_FOR_RATES = 10_000;
const TIMED_SCENARIOS = 6;
const TIMING_SECONDS = 0.05;

function missingRates(plan: ScenarioPlan): MissingRates {
  let rows = 0;
  const counts = new Map(plan.model.visible.map((name) => [name, 0]));
  let complete = 0;
  for (let replicate = 1; rows < ROWS_FOR_RATES && replicate <= 200; replicate++) {
    const { observed } = generateReplicate(plan, replicate);
    for (const [name, count] of counts)
      counts.set(name, count + countMissing(observed.column(name)));
    rows += observed.rowCount;
    complete += observed.completeRows(observed.names).length;
  }
  const columns = [...counts]
    .filter(([, count]) => count > 0)
    .map(([name, count]) => [name, count / rows]);
  return {
    scenario: plan.labels,
    columns: Object.fromEntries(columns),
    incompleteRows: 1 - complete / rows,
  };
}

/** Seconds per replicate, from chunks that double until one is long enough to time. */
export async function timeUnit({
  scenario,
  plan,
  planned,
}: Unit): Promise<{ seconds: number; failure?: string }> {
  let failure: string | undefined;
  // Fixed populations are made once, so they must not count towards each replicate.
  for (let k = 1; k <= (plan.population?.count ?? 0); k++) {
    for (const estimand of planned.estimands) plan.population?.at(k).valuesOf(estimand);
  }
  for (let count = 1; ; count *= 2) {
    const [block] = await computeChunk(plan, {
      scenario,
      methods: [planned.label],
      from: count,
      count,
    });
    failure ??= block.failures[0]?.message;
    // The first replicate also pays for compiling the code, so it counts only when it is slow.
    if (block.seconds > (count === 1 ? 20 : 1) * TIMING_SECONDS)
      return { seconds: block.seconds / count, failure };
  }
}

/** Validates a study, and measures its rates of missingness and its cost, writing nothing. */
export async function checkStudy(
  study: StudyInput,
  options: StudyOptions = {},
): Promise<StudyCheck> {
  checkArguments("checkStudy", studyOptions, options);
  const loaded = await loadStudy(study, options);
  const units = planWork(loaded, options);
  const cost: MethodCost[] = [];
  for (const method of new Set(units.map(({ planned }) => planned.label))) {
    const own = distinctUnits(unitsOf(units, method));
    const timings = [];
    // Sorted by size first, so that an even spread takes in small and large scenarios alike.
    const bySize = own.toSorted((a, b) => a.plan.model.size - b.plan.model.size);
    for (const unit of evenlySpread(bySize, TIMED_SCENARIOS)) timings.push(await timeUnit(unit));
    const replicates = own.reduce((sum, { series }) => sum + series.replications, 0);
    const each = timings.reduce((sum, { seconds }) => sum + seconds, 0) / timings.length;
    cost.push({
      method,
      replicates,
      cpuSeconds: each * replicates,
      failure: timings.find(({ failure }) => failure)?.failure,
    });
  }
  const missing = [...new Set(units.map(({ plan }) => plan))].map(missingRates);
  return { kind: "study-check", title: loaded.title, missing, cost, notices: loaded.notices };
}
