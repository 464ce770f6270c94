// Whether a study's committed results still follow from the code and the study file.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { summaryCsv } from "../report/csv.js";
import type { Problem, Verification } from "../report/verification.js";
import type { ComparisonRow } from "../study/comparison.js";
import { SUMMARY_COLUMNS } from "../study/factors.js";
import { describeLabels } from "../study/filter.js";
import type { MetricName } from "../study/metrics.js";
import { Series } from "../study/series.js";
import { labelsOf, type SummaryRow } from "../study/summary.js";
import { checkArguments, pluginsArgument, workersArgument } from "./arguments.js";
import { computeChunk } from "./chunk.js";
import { collect, findTruths, layOut } from "./collect.js";
import { MissingDataError } from "./data-file.js";
import { readRecords, readText } from "./files.js";
import { type LoadedStudy, loadStudy } from "./load-study.js";
import { defaultWorkers } from "./pool.js";
import { defaultFolder, derivedFiles, readRunRecord } from "./results-folder.js";
import {
  fingerprintValues,
  type MethodRecord,
  methodHash,
  type RunRecord,
  specHash,
  unitsOf,
} from "./run-record.js";
import type { RunOptions } from "./run-study.js";
import { fillSeries } from "./schedule.js";
import { digest, planWork, type Unit } from "./work.js";

export interface VerifyOptions
  extends Pick<RunOptions, "plugins" | "dataDir" | "workers" | "onProgress"> {
  /** The results folder. Default: where `runStudy` writes. */
  readonly out?: string;
  /** Rerun every replicate, instead of only the fingerprint. */
  readonly full?: boolean;
  /** Do not recompute a method whose replicates took more seconds each. Its other checks remain. */
  readonly skipSlowerThan?: number;
}

const verifyOptions = z.strictObject({
  out: z.string().optional(),
  full: z.boolean().optional(),
  skipSlowerThan: z.number().positive().optional(),
  plugins: pluginsArgument,
  dataDir: z.string().optional(),
  workers: workersArgument,
  onProgress: z.function().optional(),
});

const TOLERANCE = 1e-6;

/** Equal to a relative 1e-6 of themselves, or of `scale` when they are near zero. */
function close(a: number | null, b: number | null, scale: number): boolean {
  if (a === null || b === null || Number.isNaN(a) || Number.isNaN(b)) return Object.is(a, b);
  return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b), scale || 0);
}

async function checkFingerprint(
  { label, fingerprint }: MethodRecord,
  units: readonly Unit[],
): Promise<Problem[]> {
  for (const { scenario, replicate, outputs } of fingerprint) {
    const unit = units.find(({ plan }) => describeLabels(plan.labels) === describeLabels(scenario));
    if (!unit)
      return [
        {
          method: label,
          message: `run.json names a scenario that is gone: ${describeLabels(scenario)}.`,
        },
      ];
    const series = new Series(replicate);
    series.add(
      (
        await computeChunk(unit.plan, {
          scenario: unit.scenario,
          methods: [label],
          from: replicate,
          count: 1,
        })
      )[0],
    );
    for (const [output, before] of Object.entries(outputs)) {
      const now = fingerprintValues(series, output, replicate);
      const k = now.findIndex((value, j) => !close(value, before[j], before[1] ?? 0));
      if (k < 0) continue;
      const what = `the ${["estimate", "standard error", "lower limit", "upper limit"][k]} of ${output}`;
      const where = [describeLabels(scenario), `replicate ${replicate}`].filter(Boolean).join(", ");
      const message = `In ${where}, ${what} is now ${now[k] ?? "absent"}, but was ${before[k] ?? "absent"}. If that is intended, raise the method's revision and rerun.`;
      return [{ method: label, message }];
    }
  }
  return [];
}

async function checkMethods(
  loaded: LoadedStudy,
  units: readonly Unit[],
  record: RunRecord,
  slow: readonly MethodRecord[],
): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const label of new Set([
    ...units.map(({ planned }) => planned.label),
    ...record.methods.map((method) => method.label),
  ])) {
    const [own, before] = [
      unitsOf(units, label),
      record.methods.find((method) => method.label === label),
    ];
    const fail = (message: string): void =>
      void problems.push({ method: label, message: `${message} Rerun the study.` });
    if (!before) fail("It has no results.");
    else if (own.length === 0) fail("It has results, but is no longer in the study.");
    else if (methodHash(own) !== before.hash)
      fail("Its data, options, estimands, replications, code or revision have changed.");
    else if (!slow.includes(before)) problems.push(...(await checkFingerprint(before, own)));
  }
  if (problems.length > 0 || specHash(loaded, units) === record.specHash) return problems;
  return [{ message: "The true values or metrics have changed. Rerun the study." }];
}

export function readSummary(path: string): SummaryRow[] {
  const { columns, records } = readRecords(path, SUMMARY_COLUMNS);
  const factors = columns.slice(0, columns.indexOf("method"));
  const number = (text: string): number => (text === "" ? Number.NaN : Number(text));
  return records.map(({ fields }) => ({
    scenario: Object.fromEntries(factors.map((name) => [name, fields[name]])),
    method: fields.method,
    estimand: fields.estimand,
    metric: fields.metric as MetricName,
    value: number(fields.value),
    mcse: number(fields.mcse),
    replications: number(fields.replications),
    failures: number(fields.failures),
    ...(fields.population_sd !== undefined && { populationSd: number(fields.population_sd) }),
  }));
}

function unexplained(comparison: readonly ComparisonRow[]): Problem[] {
  const rows = comparison.filter(({ verdict, note }) => verdict === "differs" && !note);
  return [...new Set(rows.map(({ target }) => target.method))].map((method) => {
    const own = rows.filter(({ target }) => target.method === method);
    const [{ table, labels, published, value }] = own;
    const example = `${describeLabels(labels)} is ${+value.toPrecision(4)} against ${published} in ${table}`;
    return {
      method,
      message: `Published cells differ with no note of why (${own.length} in all): ${example}. Investigate, then add the finding under "notes".`,
    };
  });
}

function checkFiles(loaded: LoadedStudy, folder: string, record: RunRecord): Problem[] {
  const textOf = (name: string): string =>
    existsSync(join(folder, name)) ? readText(join(folder, name)).replaceAll("\r\n", "\n") : "";
  if (digest(textOf("summary.csv")) !== record.summaryHash) {
    return [{ message: "summary.csv is not the one that the run wrote. Rerun the study." }];
  }
  const laidOut = layOut(loaded, readSummary(join(folder, "summary.csv")));
  const stale = [...derivedFiles(laidOut)].filter(([name, text]) => textOf(name) !== text);
  return [
    ...stale.map(([name]) => ({
      message: `${name} does not follow from the summary and the study. Rerun the study.`,
    })),
    ...unexplained(laidOut.comparison),
  ];
}

async function checkFullRun(
  loaded: LoadedStudy,
  units: readonly Unit[],
  folder: string,
  options: VerifyOptions,
): Promise<Problem[]> {
  await fillSeries(loaded, units, {
    workers: options.workers ?? defaultWorkers(),
    onProgress: options.onProgress,
  });
  const { summary } = collect(loaded, units, findTruths(units));
  const before = readSummary(join(folder, "summary.csv"));
  const factors = [...loaded.study.factors.keys()];
  const problems = new Map<string, Problem>();
  for (let i = 0; i < Math.max(summary.length, before.length); i++) {
    const [now, old] = [summary[i], before[i]];
    const named = now && old && describeLabels(labelsOf(now)) === describeLabels(labelsOf(old));
    if (
      named &&
      now.replications === old.replications &&
      close(now.value, old.value, old.mcse) &&
      close(now.mcse, old.mcse, 0)
    )
      continue;
    const line = (row?: SummaryRow): string =>
      row ? summaryCsv(factors, [row]).split("\n")[1] : "absent";
    const { method } = now ?? old;
    if (!problems.has(method))
      problems.set(method, {
        method,
        message: `A full rerun gives ${line(now)} where summary.csv has ${line(old)}.`,
      });
    if (!named) break;
  }
  return [...problems.values()];
}

/**
 * Recomputes the fingerprint replicates of a study's results, and checks the files against each
 * other and the study. A cell that differs from its published value needs a note to pass.
 */
export async function verifyStudy(
  study: string,
  options: VerifyOptions = {},
): Promise<Verification> {
  checkArguments("verifyStudy", verifyOptions, options);
  const directory = options.out ?? defaultFolder(study);
  const outcome = (problems: readonly Problem[], recomputed: number = 0): Verification => ({
    kind: "verification",
    study,
    directory,
    passed: problems.length === 0,
    problems,
    recomputed,
  });
  let loaded: LoadedStudy;
  try {
    loaded = await loadStudy(study, options);
  } catch (error) {
    if (error instanceof MissingDataError)
      return { ...outcome([]), skipped: `${error.reason} ${error.remedy}` };
    throw error;
  }
  const record = readRunRecord(directory);
  if (!record)
    return outcome([{ message: `There are no results in ${directory}. Run the study.` }]);
  const { replications, ...partial } = record.selection;
  const units = planWork(loaded, { replications });
  if (
    Object.keys(partial).length > 0 ||
    units.some(({ planned, series }) => series.replications < planned.replications)
  ) {
    return outcome([
      {
        message: `The results are from a trial run (${JSON.stringify(record.selection)}). Run the study as written.`,
      },
    ]);
  }
  const limit = (options.full ? undefined : options.skipSlowerThan) ?? Infinity;
  const slow = record.methods.filter(
    ({ label, cpuSeconds }) =>
      cpuSeconds >
      limit * unitsOf(units, label).reduce((n, { series }) => n + series.replications, 0),
  );
  const problems = [
    ...(await checkMethods(loaded, units, record, slow)),
    ...checkFiles(loaded, directory, record),
  ];
  if (!options.full || problems.length > 0) {
    const rest = record.methods.filter((method) => !slow.includes(method));
    const recomputed = rest.reduce((sum, { fingerprint }) => sum + fingerprint.length, 0);
    return {
      ...outcome(problems, recomputed),
      ...(slow.length > 0 && { notRecomputed: slow.map(({ label }) => label) }),
    };
  }
  return outcome(
    await checkFullRun(loaded, units, directory, options),
    units.reduce((sum, { series }) => sum + series.done, 0),
  );
}
