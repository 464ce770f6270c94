// What every chart shares. Labels enter a spec only as data, titles and scale domains, never as
// field names or expressions, so no character in them means anything to Vega.
import { counted } from "../numbers.js";

/** A Vega-Lite specification, or a part of one: plain JSON that may be changed freely. */
export type ChartSpec = Record<string, unknown>;

export interface Chart {
  readonly kind: "chart";
  readonly spec: ChartSpec;
}

export interface ChartOptions {
  readonly title?: string;
  /** Of one panel, in pixels. */
  readonly width?: number;
  readonly height?: number;
}

/** The colours of Okabe and Ito (2008), with a grey in place of their yellow, which is faint on white. */
export const PALETTE: readonly string[] = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#222222",
  "#999999",
];
export const [BLUE, VERMILION] = PALETTE;
export const INK = "#333333";
/** One fewer than the colours, so that 56 series differ in one or the other. */
const SHAPES = [
  "circle",
  "square",
  "triangle-up",
  "diamond",
  "cross",
  "triangle-down",
  "triangle-right",
];
const NOTE_WIDTH = 88;
/** Digits of the number that orders a panel. */
const PLACE_DIGITS = 5;

const CONFIG = {
  font: "Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif",
  // A description of every mark would triple the size of the SVG.
  aria: false,
  view: { stroke: "#dddddd" },
  title: { anchor: "start", fontSize: 14, subtitleFontSize: 11, subtitleColor: "#555555" },
  axis: {
    domain: false,
    gridColor: "#eeeeee",
    tickColor: "#bbbbbb",
    labelColor: INK,
    labelFontSize: 11,
    labelLimit: 360,
    titleColor: INK,
    titleFontSize: 11,
    titleFontWeight: "normal",
  },
  axisQuantitative: { tickCount: 5, labelSeparation: 6, labelFlush: false },
  axisBand: { ticks: false, labelPadding: 6 },
  header: { labelFontSize: 11, labelFontWeight: "bold", labelPadding: 4, labelLimit: 0 },
  legend: {
    orient: "top",
    title: null,
    labelFontSize: 11,
    labelLimit: 260,
    columns: 6,
    symbolOpacity: 1,
  },
};

function wrap(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < NOTE_WIDTH) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Vega reads a title such as "if" or "constructor" as a keyword. A space, which it trims, prevents that. */
function safeTitle(key: string, value: unknown): unknown {
  const keyword = typeof value === "string" && (value === "if" || value in Object.prototype);
  return keyword && (key === "text" || key === "title") ? `${value} ` : value;
}

/** Gives a chart its title and look. The notes, which say what is drawn and what is not, go under the title. */
export function chart(title: string, notes: readonly (string | false)[], body: ChartSpec): Chart {
  const text = notes.filter(Boolean).join(" ");
  const spec = {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description: `${title}. ${text}`.trim(),
    title: { text: title, ...(text && { subtitle: wrap(text) }), offset: 12 },
    background: "white",
    padding: 12,
    ...body,
    config: CONFIG,
  };
  // Through JSON, so that the spec shares no object and holds no undefined or NaN.
  return { kind: "chart", spec: JSON.parse(JSON.stringify(spec, safeTitle)) };
}

export function distinct<T>(values: readonly T[]): T[] {
  return [...new Set(values)];
}

/** A numeric position, whose scale need not reach zero. */
export function quantity(field: string, title: string | null, more: ChartSpec = {}): ChartSpec {
  return { field, type: "quantitative", title, scale: { zero: false }, ...more };
}

/** A position among labels, in the order given. */
export function category(field: string, domain: readonly unknown[], more?: ChartSpec): ChartSpec {
  return { field, type: "nominal", title: null, scale: { domain }, ...more };
}

/** Colour and shape for the `shown` labels. Each keeps those of its place among `all`, from chart to chart. */
export function seriesStyle(
  field: string,
  shown: readonly string[],
  all: readonly string[] = shown,
): { color: ChartSpec; shape: ChartSpec } {
  const channel = (values: readonly string[]): ChartSpec => {
    const range = shown.map((label) => values[all.indexOf(label) % values.length]);
    return category(field, shown, { scale: { domain: shown, range } });
  };
  return { color: channel(PALETTE), shape: channel(SHAPES) };
}

/** A dashed line across a panel, at a value on one axis. */
export function referenceLine(axis: "x" | "y", value: number): ChartSpec {
  return {
    transform: [{ aggregate: [{ op: "count", as: "marks" }] }, { calculate: `${value}`, as: "at" }],
    mark: { type: "rule", color: INK, strokeDash: [4, 3] },
    encoding: { [axis]: { field: "at", type: "quantitative" } },
  };
}

/** One copy of `spec` for each `panel` among the rows, in order of appearance; `free` axes are not shared. */
export function panels(
  rows: readonly { readonly panel: string }[],
  spec: ChartSpec,
  columns: number,
  free: readonly ("x" | "y")[] = [],
): ChartSpec {
  const order = new Map(distinct(rows.map(({ panel }) => panel)).map((panel, k) => [panel, k]));
  // The number in front also keeps a name such as __proto__ from being used as a key by Vega.
  const numbered = (panel: string): string =>
    String(order.get(panel)).padStart(PLACE_DIGITS, "0") + panel;
  const header = { labelExpr: `split(slice(datum.value, ${PLACE_DIGITS}), '\\n')` };
  return {
    data: { values: rows.map((row) => ({ ...row, panel: numbered(row.panel) })) },
    facet: { field: "panel", type: "nominal", title: null, header },
    columns: Math.min(columns, order.size),
    spec,
    align: "all",
    spacing: { row: 16, column: 28 },
    resolve: {
      scale: Object.fromEntries(free.map((axis) => [axis, "independent"])),
      // A shared axis would be stranded under the gap in a short last row.
      ...(order.size > columns && order.size % columns > 0 && { axis: { x: "independent" } }),
    },
  };
}

/** A few labels, and the number of the others. */
export function listed(labels: readonly string[], most: number = 4): string {
  const rest = labels.length - most;
  return labels.slice(0, most).join("; ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** The note for a chart that shows only some of its subjects. */
export function shownOf(shown: number, all: number, noun: string, option: string): string | false {
  return shown < all && `Showing ${shown} of ${counted(all, noun)}; choose others with ${option}.`;
}

export function levelText(level: number): string {
  return `${+(100 * level).toPrecision(6)}%`;
}
