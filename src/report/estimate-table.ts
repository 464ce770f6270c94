import type { Estimate } from "../methods/estimate-record.js";
import { fixed, pValueText, significant } from "./numbers.js";
import { simpleTable, type Table } from "./table.js";

/** Enough decimals for three digits of the standard error, the same for an estimate and its limits. */
function onScale(x: number, { se }: Estimate): string {
  const places = 2 - Math.floor(Math.log10(se));
  return Number.isFinite(x) && places <= 7 && Math.abs(x) < 1e12
    ? fixed(x, places)
    : significant(x, 5);
}

function degrees(df: number): string {
  return Number.isFinite(df)
    ? fixed(df, Number.isInteger(df) || df >= 1000 ? 0 : 1)
    : significant(df);
}

/** Estimates with their intervals at confidence `level`. */
export function estimateTable(estimates: readonly Estimate[], level: number): Table {
  const confidence = `${+(100 * level).toPrecision(6)}%`;
  const terms = estimates.some(({ estimand, term }) => term !== estimand);
  const pooled = estimates.some(({ fmi }) => fmi !== undefined);
  const headings = [
    "estimand",
    ...(terms ? ["term"] : []),
    "estimate",
    "se",
    "df",
    `lower ${confidence}`,
    `upper ${confidence}`,
    "p",
    ...(pooled ? ["fmi"] : []),
  ];
  const rows = estimates.map((entry) => [
    entry.estimand,
    ...(terms ? [entry.term === entry.estimand ? "" : entry.term] : []),
    onScale(entry.estimate, entry),
    onScale(entry.se, entry),
    degrees(entry.df),
    onScale(entry.lower, entry),
    onScale(entry.upper, entry),
    pValueText(entry.pValue),
    ...(pooled ? [entry.fmi === undefined ? "" : fixed(entry.fmi, 3)] : []),
  ]);
  return simpleTable(headings, rows, terms ? 2 : 1);
}
