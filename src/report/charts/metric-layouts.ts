// Three ways to lay out one metric over a study's scenarios.
import type { SummaryRow } from "../../study/summary.js";
import {
  type ChartOptions,
  type ChartSpec,
  category,
  distinct,
  INK,
  listed,
  panels,
  quantity,
  referenceLine,
  seriesStyle,
} from "./chart.js";
import { scenarioRows } from "./scenario-rows.js";
import { type Charted, methodsOf, scenarioKey, scenarioName, varyingFactors } from "./selection.js";

/** A metric's value with the limits of its Monte Carlo error. */
export interface Point extends Pick<SummaryRow, "scenario" | "method" | "estimand" | "value"> {
  readonly low: number;
  readonly high: number;
}

export interface MetricPlot {
  readonly result: Charted;
  readonly points: readonly Point[];
  readonly axisTitle: string;
  readonly proportion: boolean;
  readonly reference: number;
  readonly options: ChartOptions;
}

const POINT = { type: "point", filled: true, size: 42, opacity: 1 };
const DASHES = [
  [1, 0],
  [5, 2],
  [2, 2],
  [8, 2, 2, 2],
  [10, 4],
];

function measure({ axisTitle, proportion }: MetricPlot, field: string): ChartSpec {
  return quantity(field, axisTitle, {
    scale: { zero: false, nice: false, padding: 8 },
    ...(proportion && { axis: { format: "~%" } }),
  });
}

function numbersOf({ method, value, low, high }: Point): object {
  return { method, value, low, high };
}

export function dotLayout(plot: MetricPlot): ChartSpec {
  const { result, points, options } = plot;
  const { rowOf, encoding, shape, arrange } = scenarioRows(result, points, 7, options);
  const values = points.map((point) => ({
    panel: point.estimand,
    row: rowOf(point),
    ...numbersOf(point),
  }));
  const layer = [
    referenceLine("x", plot.reference),
    { mark: "rule", encoding: { ...encoding, x: measure(plot, "low"), x2: { field: "high" } } },
    { mark: POINT, encoding: { ...encoding, x: measure(plot, "value"), shape } },
  ];
  return arrange(values, layer, !plot.proportion);
}

export function isNumeric(levels: readonly string[]): boolean {
  return levels.every((level) => level.trim() !== "" && Number.isFinite(Number(level)));
}

/** The heading of the panel that holds a point's curve against the factor `x`. */
export function curvePanel(
  result: Charted,
  points: readonly Point[],
  x: string,
): (point: Point) => string {
  const others = varyingFactors(result, points).filter((name) => name !== x);
  return (point) => [point.estimand, scenarioName(point, others)].filter(Boolean).join(": ");
}

export function curveLayout(plot: MetricPlot, factor: string): ChartSpec {
  const { result, points, options } = plot;
  const levels = result.factors[factor];
  const numeric = isNumeric(levels);
  const panelOf = curvePanel(result, points, factor);
  const values = points.map((point) => ({
    panel: panelOf(point),
    level: numeric ? Number(point.scenario[factor]) : point.scenario[factor],
    rank: levels.indexOf(point.scenario[factor]),
    ...numbersOf(point),
  }));
  const count = distinct(values.map(({ panel }) => panel)).length;
  const { color, shape } = seriesStyle("method", ...methodsOf(result, points));
  const x = numeric
    ? quantity("level", factor, { scale: { zero: false, nice: false, padding: 12 } })
    : category("level", levels, { title: factor, axis: { labelAngle: -30 } });
  const y = measure(plot, "value");
  const spec = {
    width: options.width ?? (count > 2 ? 230 : count > 1 ? 300 : 460),
    height: options.height ?? (count > 2 ? 160 : 240),
    layer: [
      referenceLine("y", plot.reference),
      { mark: "rule", encoding: { x, y: measure(plot, "low"), y2: { field: "high" }, color } },
      {
        mark: { type: "line", strokeWidth: 1.5 },
        encoding: { x, y, color, order: { field: numeric ? "level" : "rank" } },
      },
      { mark: POINT, encoding: { x, y, color, shape } },
    ],
  };
  const mixed = !plot.proportion && distinct(points.map(({ estimand }) => estimand)).length > 1;
  return panels(values, spec, count === 4 ? 2 : 3, mixed ? ["y"] : []);
}

/** Under a nested loop plot: a staircase for each factor, whose steps are its levels. */
function loopKey({ result, points }: MetricPlot, x: ChartSpec, width: number): ChartSpec {
  const scenarios = [...new Map(points.map((p) => [scenarioKey(p), p.scenario])).values()];
  const factors = varyingFactors(result, points);
  const levelsOf = (name: string): string[] =>
    result.factors[name].filter((level) => scenarios.some((own) => own[name] === level));
  const steps = factors.flatMap((name, f) => {
    const levels = levelsOf(name);
    return [...scenarios, scenarios[scenarios.length - 1]].map((scenario, k) => ({
      factor: f,
      edge: k + 0.5,
      step: (0.45 * levels.indexOf(scenario[name])) / (levels.length - 1) - f,
    }));
  });
  const names = factors.map((name, f) => ({
    edge: 0.5,
    step: 0.7 - f,
    label: `${name}, from the lowest step: ${listed(levelsOf(name), 10)}`,
  }));
  const y = quantity("step", null, { scale: { domain: [0.8 - factors.length, 0.9] }, axis: null });
  return {
    width,
    height: 36 * factors.length,
    view: { stroke: null },
    encoding: { x: { ...x, axis: { grid: false }, title: "Scenario" }, y },
    layer: [
      {
        data: { values: steps },
        mark: { type: "line", interpolate: "step-after", color: "#777777", strokeWidth: 1 },
        encoding: { detail: { field: "factor" } },
      },
      {
        data: { values: names },
        mark: { type: "text", align: "left", color: INK, limit: width },
        encoding: { text: { field: "label" } },
      },
    ],
  };
}

/** The nested loop plot of Rücker and Schwarzer (2014), for more scenarios than can be named. */
export function loopLayout(plot: MetricPlot): ChartSpec {
  const { result, points, options } = plot;
  const places = new Map(distinct(points.map(scenarioKey)).map((key, k) => [key, k + 1]));
  const width = options.width ?? 800;
  const [methods, all] = methodsOf(result, points);
  const legend = { symbolType: "stroke", symbolSize: 500, symbolStrokeWidth: 2 };
  const color = { ...seriesStyle("method", methods, all).color, legend };
  const range = methods.map((method) => DASHES[all.indexOf(method) % DASHES.length]);
  const strokeDash = category("method", methods, { scale: { domain: methods, range } });
  const x = quantity("edge", null, {
    scale: { domain: [0.5, places.size + 0.5], nice: false, zero: false },
    axis: null,
  });
  const parts = distinct(points.map(({ estimand }) => estimand)).map((estimand) => {
    const seen = new Map<string, number>();
    const values = points
      .filter((point) => point.estimand === estimand)
      .map((point) => {
        const scenario = places.get(scenarioKey(point)) as number;
        seen.set(point.method, (seen.get(point.method) ?? 0) + 1);
        // The count of scenarios skipped so far breaks a method's line wherever it has no result.
        return { scenario, run: scenario - (seen.get(point.method) ?? 0), ...numbersOf(point) };
      });
    const shared = { x, color, detail: { field: "run" } };
    return {
      title: { text: estimand, fontSize: 11, anchor: "middle" },
      width,
      height: options.height ?? 200,
      data: { values },
      transform: [
        { calculate: "[datum.scenario - 0.4999, datum.scenario + 0.4999]", as: "edge" },
        { flatten: ["edge"] },
      ],
      layer: [
        {
          mark: { type: "area", opacity: 0.15 },
          encoding: { ...shared, y: measure(plot, "low"), y2: { field: "high" } },
        },
        referenceLine("y", plot.reference),
        {
          mark: { type: "line", strokeWidth: 1.3 },
          encoding: { ...shared, y: measure(plot, "value"), strokeDash },
        },
      ],
    };
  });
  return { vconcat: [...parts, loopKey(plot, x, width)], spacing: 8 };
}
