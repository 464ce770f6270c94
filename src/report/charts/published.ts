import { InputError } from "../../numerics/errors.js";
import type { ComparisonRow } from "../../study/comparison.js";
import { isMetricName } from "../../study/metrics.js";
import { VERDICTS, type Verdict } from "../../study/verdict.js";
import { counted } from "../numbers.js";
import { verdictSummary } from "../study-table.js";
import {
  BLUE,
  type Chart,
  type ChartSpec,
  category,
  chart,
  distinct,
  PALETTE,
  panels,
  quantity,
  VERMILION,
} from "./chart.js";
import { type Charted, matcher, nothingToDraw, type StudyChartOptions } from "./selection.js";

const MOST_PANELS = 16;
const LOOKS: Readonly<Record<Verdict, { color: string; shape: string }>> = {
  agrees: { color: BLUE, shape: "circle" },
  consistent: { color: PALETTE[2], shape: "square" },
  differs: { color: VERMILION, shape: "triangle-up" },
  excepted: { color: PALETTE[6], shape: "diamond" },
  "not-run": { color: PALETTE[7], shape: "cross" },
};
const METRIC_WORDS: Readonly<Record<string, string>> = {
  sd: "standard deviation",
  mse: "mean squared error",
  rmse: "root mean squared error",
  mae: "mean absolute error",
  mean_se: "mean standard error",
  model_se: "model standard error",
};

function metricWords({ target: { metric } }: ComparisonRow): string {
  return isMetricName(metric) ? (METRIC_WORDS[metric] ?? metric.replaceAll("_", " ")) : metric;
}

function scatter(
  verdicts: readonly Verdict[],
  size: number,
  options: StudyChartOptions,
): ChartSpec {
  const look = (channel: "color" | "shape"): ChartSpec =>
    category("verdict", verdicts, {
      scale: { domain: verdicts, range: verdicts.map((verdict) => LOOKS[verdict][channel]) },
    });
  const axis = { scale: { zero: false, nice: false, padding: 10 }, axis: { tickCount: 4 } };
  const at = (x: string, y: string): ChartSpec => ({
    x: quantity(x, "Published", axis),
    y: quantity(y, "This run", axis),
  });
  return {
    width: options.width ?? size,
    height: options.height ?? size,
    layer: [
      {
        transform: [
          { fold: ["published", "value"], as: ["source", "number"] },
          {
            aggregate: [
              { op: "min", field: "number", as: "least" },
              { op: "max", field: "number", as: "most" },
            ],
          },
        ],
        mark: { type: "rule", color: "#888888", strokeDash: [4, 3] },
        encoding: { ...at("least", "least"), x2: { field: "most" }, y2: { field: "most" } },
      },
      {
        mark: { type: "point", size: 40, strokeWidth: 1.4, opacity: 0.9 },
        encoding: { ...at("published", "value"), color: look("color"), shape: look("shape") },
      },
    ],
  };
}

/** Both numbers are on the raw scale, since one table may print its cells on several. */
export function againstPublishedChart(result: Charted, options: StudyChartOptions): Chart {
  if (result.comparison.length === 0) {
    const remedy = 'Give one of its tables the key "published".';
    throw new InputError("published chart", "The study has no published values.", remedy);
  }
  const matches = matcher(
    result,
    options.where,
    result.comparison.map(({ target }) => target),
  );
  const cells = result.comparison.filter(({ target }) => matches(target));
  const drawn = cells.filter(({ value, published }) => Number.isFinite(value + Number(published)));
  if (drawn.length === 0) throw nothingToDraw("published chart", "a published value");
  const detailed = (row: ComparisonRow): string => `${row.target.estimand}: ${metricWords(row)}`;
  const panelOf = distinct(drawn.map(detailed)).length <= MOST_PANELS ? detailed : metricWords;
  const estimands = distinct(drawn.map(({ target }) => target.estimand));
  const metrics = distinct(drawn.map(({ target }) => target.metric));
  const rank = ({ target }: ComparisonRow): number =>
    estimands.indexOf(target.estimand) * metrics.length + metrics.indexOf(target.metric);
  // Cells that differ are drawn last, so that no other mark hides them.
  const differs = ({ verdict }: ComparisonRow): number => +(verdict === "differs");
  const values = drawn
    .toSorted((a, b) => rank(a) - rank(b) || differs(a) - differs(b))
    .map((row) => ({
      panel: panelOf(row),
      published: +(Number(row.published) / row.scale).toPrecision(10),
      value: +(row.value / row.scale).toPrecision(10),
      verdict: row.verdict,
    }));
  const verdicts = VERDICTS.filter((verdict) => drawn.some((row) => row.verdict === verdict));
  const count = distinct(values.map(({ panel }) => panel)).length;
  const notes = [
    "On the dashed line the two are equal.",
    verdictSummary(cells),
    drawn.length < cells.length &&
      `Not drawn, for want of a result: ${counted(cells.length - drawn.length, "cell")}.`,
  ];
  const spec = scatter(verdicts, count > 2 ? 150 : 280, options);
  const title = options.title ?? "Results against the published values";
  return chart(title, notes, panels(values, spec, 4, ["x", "y"]));
}
