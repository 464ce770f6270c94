import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { writeAtomically } from "../io/atomic-write.js";
import { checkOutput, writeData } from "../io/write-data.js";
import { datasetTable } from "../report/data-tables.js";
import { estimateTable } from "../report/estimate-table.js";
import { counted, duration, percent } from "../report/numbers.js";
import { scoreboardTable } from "../report/scoreboard.js";
import { simpleTable } from "../report/table.js";
import { checkStudy } from "../runner/check-study.js";
import { exportReplicates } from "../runner/export-replicates.js";
import { defaultWorkers } from "../runner/pool.js";
import { replayStudy } from "../runner/replay.js";
import { scoreboard, writeScoreboard } from "../runner/scoreboard.js";
import { initStudy } from "../runner/starter.js";
import { bundledStudies } from "../runner/study-path.js";
import { describeLabels } from "../study/filter.js";
import { print, printParagraph, printTable, tell } from "./output.js";
import { type SelectionFlags, selectionOf } from "./selection-flags.js";

export function init(file: string = "study.yaml"): void {
  initStudy(file);
  print(`Wrote ${file}. Next: lacuna check ${file}, then lacuna run ${file}`);
}

export async function check(
  study: string,
  flags: SelectionFlags & { readonly replications?: number },
): Promise<void> {
  const { missing, cost, notices } = await checkStudy(study, {
    ...selectionOf(flags),
    replications: flags.replications,
  });
  print(`${study} is valid, with ${counted(missing.length, "scenario")}.\n`);
  const factors = Object.keys(missing[0].scenario);
  const columns = [...new Set(missing.flatMap((entry) => Object.keys(entry.columns)))];
  const rates = missing.map((entry) => [
    ...factors.map((name) => entry.scenario[name]),
    ...columns.map((name) => percent(entry.columns[name] ?? 0)),
    percent(entry.incompleteRows),
  ]);
  printTable({
    ...simpleTable([...factors, ...columns, "incomplete rows"], rates, factors.length),
    title: "Missing values",
  });
  const total = cost.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
  const rows = cost.map(({ method, replicates, cpuSeconds }) => [
    method,
    replicates.toLocaleString("en-US"),
    duration(cpuSeconds / replicates),
    duration(cpuSeconds),
  ]);
  const notes = [
    `About ${duration(total)} of CPU time, or ${duration(total / defaultWorkers())} on ${counted(defaultWorkers(), "core")}.`,
  ];
  print();
  printTable({
    ...simpleTable(["method", "replicates", "each", "total"], rows),
    title: "Estimated cost",
    notes,
  });
  for (const notice of notices) tell("note", notice);
  for (const { method, failure } of cost)
    if (failure) tell("warning", `${method} failed in a trial replicate: ${failure}`);
}

export async function replay(
  study: string,
  flags: SelectionFlags & { readonly replicate: number; readonly out?: string },
): Promise<void> {
  if (flags.out !== undefined) checkOutput(flags.out, study);
  const { scenario, replicate, observed, methods, level } = await replayStudy(study, {
    ...selectionOf(flags),
    replicate: flags.replicate,
  });
  printTable({
    ...datasetTable(observed),
    title: [`Replicate ${replicate}`, describeLabels(scenario)].filter(Boolean).join(" where "),
  });
  for (const { method, estimates, failures, diagnostics } of methods) {
    print();
    const labelled = estimates.map((entry) => ({ ...entry, term: entry.estimand }));
    if (estimates.length > 0) printTable({ ...estimateTable(labelled, level), title: method });
    for (const { estimand, message } of failures)
      printParagraph(`${method} failed for ${estimand}: ${message}`);
    for (const line of new Set(diagnostics.map((entry) => `${entry.level}: ${entry.message}`)))
      printParagraph(line);
  }
  if (flags.out !== undefined) await writeData(observed, flags.out);
}

export async function exportFolder(
  folder: string,
  flags: { readonly out?: string },
): Promise<void> {
  const lines = exportReplicates(folder);
  if (flags.out === undefined) await pipeline(Readable.from(lines), process.stdout, { end: false });
  else writeAtomically(flags.out, lines);
}

export function showScoreboard(folder?: string): void {
  const scores = scoreboard(folder);
  printTable(scoreboardTable(scores));
  const page = writeScoreboard(scores, folder);
  if (page) process.stderr.write(`With links to the tables: ${page}\n`);
}

export function listStudies(): void {
  print(bundledStudies().join("\n"));
}
