// The CSV files of a results folder. Labels are written verbatim, and NaN as an empty field.
import type { ComparisonRow } from "../study/comparison.js";
import { SUMMARY_COLUMNS } from "../study/factors.js";
import type { SummaryRow } from "../study/summary.js";

function field(value: string | number): string {
  if (typeof value === "number")
    return Number.isNaN(value) ? "" : String(value).replace("Infinity", "Inf");
  return /[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}

export function csvLine(values: readonly (string | number)[]): string {
  return `${values.map(field).join(",")}\n`;
}

export function summaryCsv(factors: readonly string[], rows: readonly SummaryRow[]): string {
  const columns = SUMMARY_COLUMNS;
  const populations = rows.some(({ populationSd }) => populationSd !== undefined);
  const lines = rows.map((row) => [
    ...factors.map((name) => row.scenario[name]),
    ...columns.map((name) => row[name]),
    ...(populations ? [row.populationSd ?? ""] : []),
  ]);
  return [[...factors, ...columns, ...(populations ? ["population_sd"] : [])], ...lines]
    .map(csvLine)
    .join("");
}

export function comparisonCsv(rows: readonly ComparisonRow[]): string {
  const fixed = ["method", "estimand", "metric"];
  const factors = [...new Set(rows.flatMap((row) => Object.keys(row.labels)))].filter(
    (name) => !fixed.includes(name),
  );
  const short = (x: number, digits: number): number =>
    Number.isFinite(x) ? Number(x.toPrecision(digits)) : x;
  const lines = rows.map((row) => [
    row.table,
    ...[...factors, ...fixed].map((name) => row.labels[name] ?? ""),
    row.published,
    row.value,
    short(row.mcse, 6),
    row.replications,
    short(row.comparisonSe, 6),
    short(row.z, 6),
    row.verdict,
    row.note,
  ]);
  const last = [
    "published",
    "value",
    "mcse",
    "replications",
    "comparison_se",
    "z",
    "verdict",
    "note",
  ];
  return [["table", ...factors, ...fixed, ...last], ...lines].map(csvLine).join("");
}
