// report.html and the figures' SVG files. They are written last, and nothing here can fail a run.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../io/atomic-write.js";
import { emitWarnings } from "../io/notices.js";
import { toSvg } from "../io/render-chart.js";
import { messageOf, warning } from "../numerics/errors.js";
import type { Chart } from "../report/charts/chart.js";
import { studyChart } from "../report/charts/figures.js";
import { counted, duration } from "../report/numbers.js";
import type { Replayer } from "../report/page/incidents.js";
import { type Drawing, type Preface, reportPage } from "../report/page/page.js";
import { replayCommand } from "../report/replay-command.js";
import type { StudyResult } from "../report/study-result.js";
import { simpleTable, type Table } from "../report/table.js";
import type { StudyChartName } from "../study/figure-schema.js";
import type { LoadedStudy } from "./load-study.js";
import type { RunRecord } from "./run-record.js";

/** The charts that suit a result, less those that the study draws in its own way. */
function standardCharts({ figures }: LoadedStudy, result: StudyResult): StudyChartName[] {
  const has = (...metrics: string[]): boolean =>
    result.summary.some(({ metric, value }) => metrics.includes(metric) && Number.isFinite(value));
  const suited: [StudyChartName, boolean][] = [
    ["published", result.comparison.some(({ value }) => Number.isFinite(value))],
    ["bias", has("bias", "relative_bias", "standardised_bias", "median_bias", "rmse", "mse")],
    ["coverage", has("coverage")],
    ["power", has("rejection")],
    ["box", result.replicates.some(({ estimate }) => estimate.some(Number.isFinite))],
  ];
  return suited.flatMap(([name, suits]) =>
    suits && !figures.some(({ chart }) => chart === name) ? name : [],
  );
}

function complain(what: string, error: unknown): string {
  const message = `The results are saved, but ${what} could not be written: ${messageOf(error)}`;
  emitWarnings(warning("report", message));
  return message;
}

export async function draw(what: string, make: () => Chart, path?: string): Promise<Drawing> {
  try {
    const svg = await toSvg(make());
    if (path) writeAtomically(path, svg);
    return { svg };
  } catch (error) {
    if (path) discard(path);
    return { problem: complain(what, error) };
  }
}

/** An earlier run's file must not pass for this one's. */
function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The warning that follows names the file.
  }
}

function departuresOf({ selection }: RunRecord): string[] {
  const { replications, seed, where = {}, methods } = selection;
  const levels = Object.entries(where).map(
    ([name, wanted]) => `${name} = ${[wanted].flat().join(" or ")}`,
  );
  const parts = [
    replications !== undefined && counted(replications, "replication"),
    seed !== undefined && `seed ${seed}`,
    levels.length > 0 && `only the scenarios with ${levels.join(", ")}`,
    methods && `only the methods ${methods.join(", ")}`,
  ].filter(Boolean);
  return parts.length > 0 ? [`This run departs from the design: it has ${parts.join("; ")}.`] : [];
}

function replayer({ file, plugins }: LoadedStudy, { selection: { seed } }: RunRecord): Replayer {
  return (incident) => {
    if (file !== undefined) return replayCommand(file, incident, { seed, plugins: plugins.files });
    const { scenario: where, method, replicate } = incident;
    const files = plugins.files.length > 0 ? plugins.files : undefined;
    const options = { where, methods: [method], replicate, seed, plugins: files };
    return `await replayStudy(study, ${JSON.stringify(options)})`;
  };
}

function provenanceOf({ file, plugins }: LoadedStudy, record: RunRecord): [string, string][] {
  return [
    ["Study", file ?? "Given in code"],
    ...plugins.files.map((path): [string, string] => ["Plugin", path]),
    ["Seed", String(record.seed)],
    ["Software", `lacuna-stats ${record.versions.lacuna} on Node ${record.versions.node}`],
    ["CPU time", duration(record.cpuSeconds)],
    ["Hash of the design", record.specHash],
    ["Hash of summary.csv", record.summaryHash],
  ];
}

function costsOf({ methods }: RunRecord): Table {
  const rows = methods.map(({ label, replications, failures, cpuSeconds }) => [
    label,
    replications.toLocaleString("en-US"),
    failures.toLocaleString("en-US"),
    duration(cpuSeconds),
  ]);
  return simpleTable(["method", "replications per scenario", "failures in all", "CPU time"], rows);
}

export async function writeReport(
  folder: string,
  loaded: LoadedStudy,
  result: StudyResult,
  record: RunRecord,
  preface?: Preface,
): Promise<void> {
  const drawings: Drawing[] = [];
  for (const figure of result.figures) {
    const name = `${figure.name}.svg`;
    drawings.push(await draw(name, () => figure, join(folder, name)));
  }
  for (const name of standardCharts(loaded, result))
    drawings.push(await draw(`the ${name} chart`, () => studyChart(name, result, {})));
  const path = join(folder, "report.html");
  try {
    const page = reportPage({
      preface,
      study: loaded.study,
      metrics: loaded.metrics,
      result,
      drawings,
      departures: departuresOf(record),
      provenance: provenanceOf(loaded, record),
      costs: costsOf(record),
      replay: replayer(loaded, record),
    });
    writeAtomically(path, page);
  } catch (error) {
    discard(path);
    complain("report.html", error);
  }
}
