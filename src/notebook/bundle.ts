// Chooses how a value is shown, and renders it in the formats that Jupyter picks from.
import { inspect } from "node:util";
import { Dataset } from "../data/dataset.js";
import type { Description } from "../data/describe.js";
import { comparisonParts } from "../report/comparison-report.js";
import type { Chart } from "../report/charts/chart.js";
import { descriptionTables } from "../report/data-tables.js";
import type { StudyResult } from "../report/study-result.js";
import type { Table } from "../report/table.js";
import {
  amputedView,
  estimatesView,
  imputedView,
  sensitivityView,
  testView,
} from "./analysis-views.js";
import { chartOutput } from "./chart-output.js";
import { danfoTable, isDanfo, previewTable, recordsTable } from "./frame-tables.js";
import { checkView, replayView, studyView, verificationView } from "./study-views.js";
import { type View, viewHtml, viewText } from "./view.js";

/** Renderings by MIME type. */
export type Bundle = Readonly<Record<string, string>>;

/** The content of one of Jupyter's outputs. */
export type Shown = { readonly data: Bundle; readonly metadata: object };

const VIEWS = new Map<unknown, (result: never) => View>([
  ["description", (description: Description) => descriptionTables(description)],
  ["imputed", imputedView],
  ["estimates", estimatesView],
  ["test", testView],
  ["amputed", amputedView],
  ["sensitivity", sensitivityView],
  ["study", studyView],
  ["comparison", comparisonParts],
  ["study-check", checkView],
  ["replay", replayView],
  ["verification", verificationView],
]);

function isTable(value: unknown): value is Table {
  const { rowHeadings, columns, rows, notes } = Object(value) as Table;
  return [rowHeadings, columns, rows, notes].every(Array.isArray);
}

function isChart(value: unknown): value is Chart {
  const { kind, spec } = Object(value) as Chart;
  return kind === "chart" && typeof spec === "object" && spec !== null;
}

function viewOf(value: unknown): View | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (value instanceof Dataset) return [previewTable(value)];
  if (isDanfo(value)) return [danfoTable(value)];
  if (isTable(value)) return [value];
  if (Array.isArray(value)) {
    if (value.length > 0 && value.every(isTable)) return value;
    const table = recordsTable(value);
    return table && [table];
  }
  return VIEWS.get((value as { kind?: unknown }).kind)?.(value as never);
}

/** The outputs that a value takes: a study is followed by its figures, and charts stand apart. */
export function piecesOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value.length > 0 && value.every(isChart) ? value : [value];
  const { kind, figures } = Object(value) as StudyResult;
  return kind === "study" && Array.isArray(figures) ? [value, ...figures] : [value];
}

function chartText({ spec }: Chart): string {
  const title = spec.title as string | { text?: unknown } | undefined;
  const words = [typeof title === "object" ? title?.text : title].flat().join(" ");
  return words ? `[Chart: ${words}]` : "[Chart]";
}

/** Every rendering but a chart's picture. */
export function textBundle(value: unknown): Bundle {
  if (isChart(value)) return { "text/plain": chartText(value) };
  try {
    const view = viewOf(value);
    if (view) return { "text/plain": viewText(view), "text/html": viewHtml(view) };
  } catch (thrown) {
    // A user's own object may share a `kind` with a result, and none of its fields.
    if (!(thrown instanceof TypeError)) throw thrown;
  }
  return { "text/plain": typeof value === "string" ? value : inspect(value, { depth: 4 }) };
}

/** Only a chart must be waited for. */
export function outputOf(value: unknown): Shown | Promise<Shown> {
  const data = textBundle(value);
  return isChart(value) ? chartOutput(value, data) : { data, metadata: {} };
}
