// Lays out a study's summary as one of its tables, with published values beside ours.
import { type AcrossRow, SUMMARY } from "../study/across.js";
import { type ComparisonRow, compareTable, matchesTarget } from "../study/comparison.js";
import { describeLabels, type Filter, type Labels } from "../study/filter.js";
import { isMetricName, metricNamed } from "../study/metrics.js";
import { labelsOf, type SummaryRow } from "../study/summary.js";
import { type TablePlan, tableRows } from "../study/tables.js";
import { countVerdicts, lastDigit, VERDICTS } from "../study/verdict.js";
import { counted, fixed, percent, toError } from "./numbers.js";
import { type Table, type TableCell, VERDICT_MARKS } from "./table.js";

interface Entry {
  readonly labels: Labels;
  readonly cell: TableCell;
}

function isProportion(metric: string): boolean {
  return isMetricName(metric) && metricNamed(metric).family === "proportion";
}

function ownCell(row: SummaryRow): TableCell {
  if (Number.isNaN(row.value)) return { text: "failed" };
  return { text: isProportion(row.metric) ? percent(row.value) : toError(row.value, row.mcse) };
}

/** Both numbers to the printed digits, with the printed scale written out. */
function comparedCell({ target, value, published, scale, verdict }: ComparisonRow): TableCell {
  const power = Math.log10(scale);
  const inPercent =
    scale === 100 && (isProportion(target.metric) || /relative|over_truth/.test(target.metric));
  const unit =
    scale === 1 ? "" : inPercent ? "%" : Number.isInteger(power) ? `e${-power}` : `/${scale}`;
  // Beside a bare 0 or 1, whole numbers would hide nearly any difference.
  const places = /^-?[01]$/.test(published) ? 2 : Math.round(-Math.log10(lastDigit(published)));
  return {
    text: Number.isNaN(value) ? "" : fixed(value, places) + unit,
    published: published + unit,
    verdict,
  };
}

/** A printed quantity that no study computes, such as a running time, and that is no target. */
function isAside({ target, verdict }: ComparisonRow): boolean {
  return verdict === "excepted" && !isMetricName(target.metric);
}

function entriesOf(
  plan: TablePlan,
  shown: readonly SummaryRow[],
  comparison: readonly ComparisonRow[],
): Entry[] {
  const unmatched = new Set(comparison);
  const key = ({ method, estimand, metric }: Labels): string =>
    JSON.stringify([method, estimand, metric]);
  const groups = new Map<string, ComparisonRow[]>();
  for (const row of comparison)
    if (!groups.get(key(row.target))?.push(row)) groups.set(key(row.target), [row]);
  const own = shown.map((row) => {
    const labels = labelsOf(row);
    const compared = groups.get(key(labels))?.find(({ target }) => matchesTarget(target, labels));
    if (compared) unmatched.delete(compared);
    return { labels, cell: compared ? comparedCell(compared) : ownCell(row) };
  });
  const listed = ({ target }: ComparisonRow): boolean =>
    !isMetricName(target.metric) || plan.metrics.includes(target.metric);
  return [
    ...own,
    ...[...unmatched]
      .filter((row) => listed(row) && !isAside(row))
      .map((row) => ({ labels: row.target, cell: comparedCell(row) })),
  ];
}

/** The distinct combinations of `dimensions`, in the study's order of each. */
function combinations(
  entries: readonly Entry[],
  dimensions: readonly string[],
  order: Filter,
): string[][] {
  const lines = entries.map(({ labels }) => dimensions.map((name) => labels[name] ?? ""));
  const ranks = dimensions.map((name, j) => [
    ...new Set([...(order.get(name) ?? []), ...lines.map((line) => line[j])]),
  ]);
  const distinct = [...new Map(lines.map((line) => [JSON.stringify(line), line])).values()];
  return distinct.sort((a, b) => {
    const j = a.findIndex((label, k) => label !== b[k]);
    return ranks[j].indexOf(a[j]) - ranks[j].indexOf(b[j]);
  });
}

/** Verdict counts in words: "170 agree, 2 differ". */
export function verdictSummary(comparison: readonly { readonly verdict: string }[]): string {
  const counts = countVerdicts(comparison);
  const parts = VERDICTS.filter((verdict) => counts[verdict] > 0).map(
    (verdict) => `${verdict} ${counts[verdict]}`,
  );
  return `${counted(comparison.length, "published cell")}: ${parts.join(", ")}.`;
}

function acrossNote({ across }: TablePlan, shown: readonly Partial<AcrossRow>[]): string[] {
  if (!across || shown.length === 0) return [];
  const counts = [...new Set(shown.map(({ members = 0 }) => members))].sort((a, b) => a - b);
  const range = counts.length > 1 ? `${counts[0]} to ` : "";
  const results = counted(counts[counts.length - 1], "result");
  const partial = shown.some(({ absent }) => absent) ? " Some scenarios have no result." : "";
  return [
    `Each cell summarises ${range}${results} across ${across.dimensions.join(", ")}.${partial}`,
  ];
}

function notesOf(shown: readonly SummaryRow[], comparison: readonly ComparisonRow[]): string[] {
  const notes: string[] = [];
  if (shown.length > 0) {
    const counts = [...new Set(shown.map((row) => row.replications + row.failures))].sort(
      (a, b) => a - b,
    );
    const range = counts.length > 1 ? `${counts[0].toLocaleString("en-US")} to ` : "";
    const failed = shown.reduce((most, row) => Math.max(most, row.failures), 0);
    const failures = failed > 0 ? `; up to ${failed} failed in a cell` : "";
    notes.push(`${range}${counted(counts[counts.length - 1], "replication")}${failures}.`);
  }
  if (comparison.length === 0) return notes;
  const counts = countVerdicts(comparison);
  const marks = VERDICTS.filter((verdict) => counts[verdict] > 0 && VERDICT_MARKS[verdict]).map(
    (verdict) => `, ${VERDICT_MARKS[verdict]} marks ${verdict}`,
  );
  notes.push(`Published values are in brackets${marks.join("")}.`, verdictSummary(comparison));
  const asides = [...new Set(comparison.filter(isAside).map(({ target }) => target.metric))];
  if (asides.length > 0) notes.push(`Excepted, and only in comparison.csv: ${asides.join(", ")}.`);
  const remarks = new Map<string, ComparisonRow[]>();
  for (const row of comparison) {
    if (!row.note || row.verdict === "not-run" || isAside(row)) continue;
    if (!remarks.get(row.note)?.push(row)) remarks.set(row.note, [row]);
  }
  for (const [note, rows] of remarks) {
    const shared = Object.entries(rows[0].labels).filter(
      ([name, label]) => label !== "" && rows.every((row) => row.labels[name] === label),
    );
    notes.push(
      `${describeLabels(Object.fromEntries(shared)) || counted(rows.length, "cell")}: ${note}`,
    );
  }
  return notes;
}

/** `order` gives the labels of factors and methods in the study's order. */
export function studyTable(
  plan: TablePlan,
  summary: readonly SummaryRow[],
  order: Filter,
  title?: string,
): Table {
  const shown = tableRows(
    plan,
    summary.filter(({ metric }) => plan.metrics.includes(metric)),
  );
  const comparison = compareTable(plan, summary);
  const entries = entriesOf(plan, shown, comparison);
  const ranking = new Map([...order, ["metric", plan.metrics]]);
  if (plan.across) ranking.set(SUMMARY, plan.across.summaries);
  // A dimension that varies must be laid out somewhere, or cells would overwrite each other.
  const omitted = [...new Set([...order.keys(), "estimand", "metric", SUMMARY])].filter(
    (name) =>
      !plan.rows.includes(name) &&
      !plan.columns.includes(name) &&
      new Set(entries.map(({ labels }) => labels[name])).size > 1,
  );
  const rowHeadings = [...omitted, ...plan.rows];
  const columns = combinations(entries, plan.columns, ranking);
  const place = (labels: Labels): string[] =>
    [...rowHeadings, ...plan.columns].map((name) => labels[name] ?? "");
  const cells = new Map(entries.map(({ labels, cell }) => [JSON.stringify(place(labels)), cell]));
  return {
    title: plan.title ?? title,
    rowHeadings,
    columns,
    rows: combinations(entries, rowHeadings, ranking).map((labels) => ({
      labels,
      cells: columns.map((column) => cells.get(JSON.stringify([...labels, ...column]))),
    })),
    notes: [...acrossNote(plan, shown), ...notesOf(shown, comparison)],
  };
}
