// How the results of running, checking, replaying and verifying a study are shown.
import { isAbsolute, relative } from "node:path";
import { estimateTable } from "../report/estimate-table.js";
import { counted, duration, percent } from "../report/numbers.js";
import type { Incident, StudyResult } from "../report/study-result.js";
import { simpleTable, type Table, type TableCell } from "../report/table.js";
import { recomputedText, type Verification } from "../report/verification.js";
import type { StudyCheck } from "../runner/check-study.js";
import type { Replay } from "../runner/replay.js";
import { describeLabels } from "../study/filter.js";
import { previewTable } from "./frame-tables.js";
import type { Part, View } from "./view.js";

const note = (message: string): Part => ({ level: "note", message });
const warning = (message: string): Part => ({ level: "warning", message });

/** Relative, so that a saved notebook does not name the machine's folders. */
function shownPath(path: string): string {
  return isAbsolute(path) ? relative(process.cwd(), path) || "." : path;
}

/** For each kind of incident: the first of that kind, and how many there were in all. */
function tally<T extends Incident>(all: readonly T[], kind: (one: T) => string): [T, number][] {
  const totals = new Map<string, [T, number]>();
  for (const incident of all) {
    const [first, count] = totals.get(kind(incident)) ?? [incident, 0];
    totals.set(kind(incident), [first, count + incident.count]);
  }
  return [...totals.values()];
}

function firstCase({ scenario, replicate, message }: Incident): string {
  const place = [`replicate ${replicate}`, describeLabels(scenario)].filter(Boolean);
  return `The first (${place.join(" where ")}): ${message}`;
}

/** Labels that every row shares join the title, which leaves the width to the numbers. */
function withoutSharedLabels(table: Table): Table {
  const { rowHeadings, rows } = table;
  const varies = rowHeadings.map((_, k) => rows.some((row) => row.labels[k] !== rows[0].labels[k]));
  if (!varies.includes(true)) return table;
  const shared = rowHeadings.flatMap((name, k) => (varies[k] ? [] : [[name, rows[0].labels[k]]]));
  const where = describeLabels(Object.fromEntries(shared));
  return {
    ...table,
    title: [table.title, where && `(${where})`].filter(Boolean).join(" "),
    rowHeadings: rowHeadings.filter((_, k) => varies[k]),
    rows: rows.map((row) => ({ ...row, labels: row.labels.filter((_, k) => varies[k]) })),
  };
}

/** After a run of part of a study, published values with nothing of ours would swamp the rest. */
function whatRan(table: Table): Table {
  const ran = (cell: TableCell | undefined): boolean =>
    cell !== undefined && (cell.text !== "" || cell.published === undefined);
  const rows = table.rows.filter(({ cells }) => cells.some(ran));
  const kept = table.columns.map((_, j) => rows.some(({ cells }) => ran(cells[j])));
  if (rows.length === 0 || (rows.length === table.rows.length && kept.every(Boolean))) return table;
  return withoutSharedLabels({
    ...table,
    columns: table.columns.filter((_, j) => kept[j]),
    rows: rows.map((row) => ({ ...row, cells: row.cells.filter((_, j) => kept[j]) })),
    notes: [...table.notes, "Rows and columns with no result are left out here; see .tables."],
  });
}

export function studyView(result: StudyResult): View {
  const { tables, notices, failures, diagnostics, directory, reused } = result;
  const failed = tally(failures, ({ method }) => method).map(([first, count]) =>
    warning(`${first.method} failed for ${counted(count, "estimate")}. ${firstCase(first)}`),
  );
  const raised = tally(diagnostics, ({ method, code }) => `${method}\0${code}`).map(
    ([first, count]) => ({
      level: first.level,
      message: `${first.method} raised ${first.code} in ${counted(count, "replicate")}. ${firstCase(first)}`,
    }),
  );
  const reuse = reused > 0 ? `, from which ${counted(reused, "method replicate")} came` : "";
  const saved = directory ? [`Results and the store are in ${shownPath(directory)}${reuse}.`] : [];
  return [...tables.map(whatRan), ...notices.map(note), ...failed, ...raised, ...saved];
}

export function checkView({ title, missing, cost, notices }: StudyCheck): View {
  const factors = Object.keys(missing[0].scenario);
  const columns = [...new Set(missing.flatMap((entry) => Object.keys(entry.columns)))];
  const rates = missing.map((entry) => [
    ...factors.map((name) => entry.scenario[name]),
    ...columns.map((name) => percent(entry.columns[name] ?? 0)),
    percent(entry.incompleteRows),
  ]);
  const times = cost.map(({ method, replicates, cpuSeconds }) => [
    method,
    replicates.toLocaleString("en-US"),
    duration(cpuSeconds),
  ]);
  return [
    {
      ...simpleTable([...factors, ...columns, "incomplete rows"], rates, factors.length),
      title: `${title}: missing values`,
    },
    { ...simpleTable(["method", "replicates", "CPU time"], times), title: "Estimated cost" },
    ...notices.map(note),
    ...cost.flatMap(({ method, failure }) =>
      failure ? warning(`${method} failed in a trial replicate: ${failure}`) : [],
    ),
  ];
}

export function replayView({ scenario, replicate, observed, methods, level }: Replay): View {
  const title = [`Replicate ${replicate}`, describeLabels(scenario)]
    .filter(Boolean)
    .join(" where ");
  const labelled = methods.flatMap(({ method, estimates }) =>
    estimates.map((entry) => ({ ...entry, estimand: method, term: entry.estimand })),
  );
  const table = estimateTable(labelled, level);
  const rowHeadings = ["method", "estimand"].slice(0, table.rowHeadings.length);
  const events = methods.flatMap(({ method, failures, diagnostics }) => [
    ...failures.map(({ estimand, message }) =>
      warning(`${method} failed for ${estimand}: ${message}`),
    ),
    ...diagnostics.map((entry) => ({ ...entry, message: `${method}: ${entry.message}` })),
  ]);
  return [
    { ...previewTable(observed), title },
    ...(labelled.length > 0 ? [{ ...table, rowHeadings }] : []),
    ...events,
  ];
}

export function verificationView(verification: Verification): View {
  const { study, passed, problems } = verification;
  const outcome = passed ? "is verified" : "failed verification";
  return [
    `${shownPath(study)} ${outcome} (${recomputedText(verification)}).`,
    ...problems.map(({ method, message }) => warning(method ? `${method}: ${message}` : message)),
  ];
}
