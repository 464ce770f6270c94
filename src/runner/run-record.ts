// run.json: what a run was, and enough of its numbers to tell later whether the code still gives them.
import { readFileSync } from "node:fs";
import type { StudyResult } from "../report/study-result.js";
import type { Labels } from "../study/filter.js";
import type { Series } from "../study/series.js";
import { rounded } from "../study/summary.js";
import type { LoadedStudy } from "./load-study.js";
import { digest, distinctUnits, evenlySpread, type Selection, type Unit } from "./work.js";

export const RUN_FORMAT = 1;
/** Raise it when a metric, its Monte Carlo error or a simulated truth changes. */
const SUMMARY_REVISION = 1;

const FINGERPRINT_SCENARIOS = 12;
const FINGERPRINT_REPLICATES = 3;
const FINGERPRINT_OUTPUTS = 6;
/** Per method, so that all studies can be verified in a few minutes. */
const FINGERPRINT_SECONDS = 1;

/** One early replicate: for some outputs, the estimate, standard error and limits, or null. */
export interface Fingerprint {
  readonly scenario: Labels;
  readonly replicate: number;
  readonly outputs: Readonly<Record<string, readonly (number | null)[]>>;
}

export interface MethodRecord {
  readonly label: string;
  /** Of everything that determines its replicates, in all scenarios. */
  readonly hash: string;
  readonly replications: number;
  readonly cpuSeconds: number;
  readonly failures: number;
  /** Replicates that raised each kind of diagnostic. */
  readonly diagnostics: Readonly<Record<string, number>>;
  readonly fingerprint: readonly Fingerprint[];
}

export interface RunRecord {
  readonly format: number;
  readonly title: string;
  readonly specHash: string;
  readonly summaryHash: string;
  readonly seed: number;
  readonly replications: number;
  /** How the run departed from the study as written; empty if it did not. */
  readonly selection: Selection;
  readonly versions: { readonly lacuna: string; readonly node: string };
  readonly cpuSeconds: number;
  readonly methods: readonly MethodRecord[];
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
}

export function fingerprintValues(
  series: Series,
  output: string,
  replicate: number,
): (number | null)[] {
  const { estimate, se, lower, upper } = series.outcomes(output);
  return [estimate, se, lower, upper].map((field) =>
    Number.isFinite(field[replicate - 1]) ? rounded(field[replicate - 1]) : null,
  );
}

function fingerprintOf(units: readonly Unit[]): Fingerprint[] {
  const cost =
    units.reduce((sum, { series }) => sum + series.seconds / series.done, 0) / units.length;
  const affordable = Math.max(1, Math.floor(FINGERPRINT_SECONDS / cost));
  const chosen = evenlySpread(units, Math.min(FINGERPRINT_SCENARIOS, affordable));
  const each = Math.min(FINGERPRINT_REPLICATES, Math.floor(affordable / chosen.length));
  return chosen.flatMap(({ plan, planned, series }) => {
    const outputs = evenlySpread(
      planned.estimands.flatMap(({ label }) => series.outputsOf(label)),
      FINGERPRINT_OUTPUTS,
    );
    return Array.from({ length: Math.min(each, series.replications) }, (_, k) => ({
      scenario: plan.labels,
      replicate: k + 1,
      outputs: Object.fromEntries(
        outputs.map((output) => [output, fingerprintValues(series, output, k + 1)]),
      ),
    }));
  });
}

export function unitsOf(units: readonly Unit[], label: string): Unit[] {
  return units.filter(({ planned }) => planned.label === label);
}

export function methodHash(units: readonly Unit[]): string {
  return digest(units.map(({ plan, key, series }) => [plan.labels, key, series.replications]));
}

/** Of everything that determines summary.csv. Titles, comments and layout are not in it. */
export function specHash({ study, metrics }: LoadedStudy, units: readonly Unit[]): string {
  const truths = units.map(({ planned }) =>
    planned.estimands.map((estimand) => [...estimand.truths]),
  );
  return digest([
    SUMMARY_REVISION,
    methodHash(units),
    truths,
    metrics,
    study.source.label(["reference"]),
  ]);
}

function methodRecord(label: string, all: readonly Unit[]): MethodRecord {
  const units = distinctUnits(all);
  const diagnostics: Record<string, number> = {};
  for (const { code, count } of units.flatMap(({ series }) => series.occurrences()))
    diagnostics[code] = (diagnostics[code] ?? 0) + count;
  const failed = ({ series }: Unit): number =>
    new Set(series.failures().map(({ replicate }) => replicate)).size;
  return {
    label,
    hash: methodHash(all),
    replications: units[0].series.replications,
    cpuSeconds: Number(units.reduce((sum, { series }) => sum + series.seconds, 0).toPrecision(3)),
    failures: units.reduce((sum, unit) => sum + failed(unit), 0),
    diagnostics,
    fingerprint: fingerprintOf(units),
  };
}

export function runRecord(
  loaded: LoadedStudy,
  units: readonly Unit[],
  selection: Selection,
  result: StudyResult,
  summaryText: string,
): RunRecord {
  const labels = loaded.study.methodLabels.filter((label) => unitsOf(units, label).length > 0);
  const methods = labels.map((label) => methodRecord(label, unitsOf(units, label)));
  return {
    format: RUN_FORMAT,
    title: result.title,
    specHash: specHash(loaded, units),
    summaryHash: digest(summaryText),
    seed: result.seed,
    replications: selection.replications ?? loaded.study.spec.replications,
    selection,
    versions: { lacuna: packageVersion(), node: process.versions.node },
    cpuSeconds: Number(methods.reduce((sum, method) => sum + method.cpuSeconds, 0).toPrecision(3)),
    methods,
  };
}

/** Indented JSON, with each fingerprint on one line. */
export function runRecordText(record: RunRecord): string {
  const lines = record.methods.flatMap(({ fingerprint }) =>
    fingerprint.map((entry) => JSON.stringify(entry)),
  );
  const marker = "\0";
  const methods = record.methods.map((method) => ({
    ...method,
    fingerprint: method.fingerprint.map(() => marker),
  }));
  let next = 0;
  return `${JSON.stringify({ ...record, methods }, null, 2).replaceAll(JSON.stringify(marker), () => lines[next++])}\n`;
}
