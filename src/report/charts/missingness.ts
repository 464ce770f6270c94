import { countMissing } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { missingPatterns } from "../../data/patterns.js";
import { InputError } from "../../numerics/errors.js";
import { counted, percent } from "../numbers.js";
import {
  type Chart,
  type ChartOptions,
  category,
  chart,
  INK,
  quantity,
  shownOf,
  VERMILION,
} from "./chart.js";

export interface ColumnChartOptions extends ChartOptions {
  /** The columns to show. Default: as many as stay legible. */
  readonly columns?: readonly string[];
}

export interface MissingnessChartOptions extends ColumnChartOptions {
  /** How many of the commonest patterns to show. Default: 20. */
  readonly patterns?: number;
}

const MOST_COLUMNS = 40;
const MOST_PATTERNS = 20;

/** The columns to show with their missing counts, the most incomplete first, and a note of any others. */
function ranked(
  data: Dataset,
  names: readonly string[] | undefined,
): [{ column: string; missing: number }[], string | false] {
  if (data.rowCount === 0 || data.columns.length === 0)
    throw new InputError("data", "There is nothing to draw.", "Give at least one row and column.");
  const all = [...new Set(names ?? data.names)]
    .map((column) => ({ column, missing: countMissing(data.column(column)) }))
    .sort((a, b) => b.missing - a.missing);
  const shown = names ? all : all.slice(0, MOST_COLUMNS);
  return [shown, shownOf(shown.length, all.length, "column", "the option columns")];
}

function countAndShare(count: number, rows: number): string {
  const share = count > 0 && count < rows / 2000 ? "<0.1%" : percent(count / rows);
  return `${count.toLocaleString("en-US")} (${share})`;
}

export function patternsChart(data: Dataset, options: MissingnessChartOptions): Chart {
  const [columns, omitted] = ranked(data, options.columns);
  const names = columns.map(({ column }) => column);
  const all = missingPatterns(data, names);
  const shown = all.slice(0, options.patterns ?? MOST_PATTERNS);
  const rest = all.slice(shown.length).reduce((sum, { rows }) => sum + rows.length, 0);
  const cells = shown.flatMap(({ missing }, pattern) =>
    names.map((column, j) => ({
      pattern,
      column,
      state: missing.includes(j) ? "Missing" : "Observed",
    })),
  );
  const counts = shown.map(({ rows }, pattern) => ({
    pattern,
    rows: rows.length,
    label: countAndShare(rows.length, data.rowCount),
  }));
  const y = category("pattern", [...shown.keys()], { axis: null });
  const height = options.height ?? 22 * shown.length;
  const grid = {
    data: { values: cells },
    width: options.width ?? names.length * (names.length > 12 ? 17 : 34),
    height,
    mark: { type: "rect", stroke: "white", strokeWidth: 2 },
    encoding: {
      x: category("column", names, { axis: { labelAngle: -45, labelLimit: 180 } }),
      y,
      // Pale against dark, so that the two also differ in grey.
      color: category("state", [], {
        scale: { domain: ["Observed", "Missing"], range: ["#c6dff0", VERMILION] },
      }),
    },
  };
  const bars = {
    data: { values: counts },
    width: 130,
    height,
    encoding: {
      y,
      x: quantity("rows", "Rows", {
        scale: { nice: false },
        axis: { grid: false, tickCount: 2, tickMinStep: 1 },
      }),
    },
    layer: [
      { mark: { type: "bar", color: "#999999", height: { band: 0.75 } } },
      { mark: { type: "text", align: "left", dx: 4 }, encoding: { text: { field: "label" } } },
    ],
  };
  const notes = [
    `${counted(data.rowCount, "row")} in ${counted(all.length, "pattern")}, the commonest first.`,
    rest > 0 &&
      `Not shown: ${counted(all.length - shown.length, "rarer pattern")} with ${counted(rest, "row")}.`,
    omitted,
  ];
  return chart(options.title ?? "Patterns of missingness", notes, {
    hconcat: [grid, bars].map((part) => ({ ...part, view: { stroke: null } })),
    spacing: 8,
  });
}

export function ratesChart(data: Dataset, options: ColumnChartOptions): Chart {
  const [columns, omitted] = ranked(data, options.columns);
  const values = columns.map(({ column, missing }) => ({
    column,
    share: missing / data.rowCount,
    label: countAndShare(missing, data.rowCount),
  }));
  const notes = [`Of ${counted(data.rowCount, "row")}.`, omitted];
  return chart(options.title ?? "Missing values by column", notes, {
    data: { values },
    width: options.width ?? 360,
    height: options.height ?? 22 * values.length,
    view: { stroke: null },
    encoding: {
      y: category(
        "column",
        values.map(({ column }) => column),
      ),
      x: quantity("share", "Share of values missing", {
        scale: { domain: [0, values[0].share || 1], nice: true },
        axis: { format: "~%" },
      }),
    },
    layer: [
      { mark: { type: "bar", color: VERMILION, height: { band: 0.75 } } },
      {
        mark: { type: "text", align: "left", dx: 4, color: INK },
        encoding: { text: { field: "label" } },
      },
    ],
  });
}
