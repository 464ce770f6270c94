// From finished series to a study's result.
import { figureOf } from "../report/charts/figures.js";
import { mean } from "../numerics/vectors.js";
import type { StudyResult } from "../report/study-result.js";
import { studyTable } from "../report/study-table.js";
import { compareTables } from "../study/comparison.js";
import { type ReplicateSet, type SummaryRow, summarise } from "../study/summary.js";
import { type Truth, Truths } from "../study/truth.js";
import type { LoadedStudy } from "./load-study.js";
import type { Unit } from "./work.js";

/** For each unit, the true values of each of its estimands. */
export type UnitTruths = readonly (readonly ReadonlyMap<string, Truth>[])[];

export function findTruths(units: readonly Unit[]): UnitTruths {
  const truths = new Truths();
  return units.map(({ plan, planned }) =>
    planned.estimands.map((estimand) => truths.of(plan, estimand)),
  );
}

/** A score has no result, and no failure either, for a method that gives it nothing to judge. */
function isIdle(series: Unit["series"], label: string): boolean {
  const failed = series.failures().some(({ estimand }) => estimand === label);
  return !failed && !series.outcomes(label).estimate.some(Number.isFinite);
}

function replicateSets(units: readonly Unit[], truths: UnitTruths): ReplicateSet[] {
  return units.flatMap(({ plan, planned, series }, u) =>
    planned.estimands.flatMap(({ label, estimand: { source } }, e) =>
      (source === "score" && isIdle(series, label)
        ? []
        : series.outputsOf(label, [...truths[u][e].keys()])
      ).map((estimand) => {
        const outcomes = series.outcomes(estimand);
        const known = truths[u][e].get(estimand);
        const truth =
          known && Number.isNaN(known.value)
            ? { value: mean(outcomes.target.filter(Number.isFinite)), error: 0 }
            : known;
        return {
          scenario: plan.labels,
          method: planned.label,
          estimand,
          truth,
          populations: plan.population?.count,
          ...outcomes,
        };
      }),
    ),
  );
}

function summaryOf({ study, metrics }: LoadedStudy, sets: readonly ReplicateSet[]): SummaryRow[] {
  const reference = study.source.label(["reference"]);
  const key = (set: ReplicateSet): string => JSON.stringify([set.scenario, set.estimand]);
  const references = new Map(
    sets.filter((set) => set.method === reference).map((set) => [key(set), set]),
  );
  return sets.flatMap((set) =>
    metrics.flatMap(
      (metric) => summarise(set, metric, study.spec.level, references.get(key(set))) ?? [],
    ),
  );
}

function failuresOf({ plan, planned, series }: Unit): StudyResult["failures"] {
  const all = series.failures();
  return planned.estimands.flatMap(({ label }) => {
    const own = all.filter((failure) => failure.estimand === label);
    return own.length > 0
      ? { scenario: plan.labels, method: planned.label, count: own.length, ...own[0] }
      : [];
  });
}

/** The comparison and tables, which follow from the summary alone. */
export function layOut(
  { study, tables, title }: LoadedStudy,
  summary: readonly SummaryRow[],
): Pick<StudyResult, "comparison" | "tables"> {
  const order = new Map([...study.factors, ["method", study.methodLabels]]);
  const heading = (name: string): string => (tables.length > 1 ? `${title}: ${name}` : title);
  return {
    comparison: compareTables(tables, summary),
    tables: tables.map((plan) => ({
      name: plan.name,
      ...studyTable(plan, summary, order, heading(plan.name)),
    })),
  };
}

export function collect(
  loaded: LoadedStudy,
  units: readonly Unit[],
  truths: UnitTruths,
): Omit<StudyResult, "notices" | "computed" | "reused"> {
  const { study, title } = loaded;
  const replicates = replicateSets(units, truths);
  const summary = summaryOf(loaded, replicates);
  const result = {
    kind: "study" as const,
    title,
    file: loaded.file,
    seed: study.seed,
    level: study.spec.level,
    factors: Object.fromEntries(study.factors),
    summary,
    ...layOut(loaded, summary),
    replicates,
    failures: units.flatMap(failuresOf),
    diagnostics: units.flatMap(({ plan, planned, series }) =>
      series
        .occurrences()
        .map((occurrence) => ({ scenario: plan.labels, method: planned.label, ...occurrence })),
    ),
  };
  return { ...result, figures: loaded.figures.map((plan) => figureOf(plan, result)) };
}
