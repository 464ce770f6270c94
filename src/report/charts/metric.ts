// Bias, coverage and power, each with its Monte Carlo error.
import { InputError } from "../../numerics/errors.js";
import { qnorm } from "../../numerics/normal.js";
import { suggest } from "../../numerics/suggest.js";
import { type MetricName, metricNamed } from "../../study/metrics.js";
import { rounded, type SummaryRow, summarise } from "../../study/summary.js";
import { type Chart, type ChartSpec, chart, distinct, levelText } from "./chart.js";
import {
  curveLayout,
  curvePanel,
  dotLayout,
  isNumeric,
  loopLayout,
  type MetricPlot,
  type Point,
} from "./metric-layouts.js";
import {
  absentNote,
  type Charted,
  failureNote,
  firstGroups,
  fixedNote,
  nothingToDraw,
  type StudyChartOptions,
  scenarioKey,
  selectSets,
  varyingFactors,
} from "./selection.js";

export interface MetricChartOptions extends StudyChartOptions {
  /** Draw curves against this factor, with a panel for each combination of the others. */
  readonly x?: string;
}

interface Subject {
  readonly metric: MetricName;
  readonly title: string;
  readonly axisTitle: string;
  /** What a result needs to have this metric. */
  readonly needs: string;
  /** The value to mark, and what it is. */
  reference(level: number): [number, string];
}

const SUBJECTS = {
  bias: {
    metric: "bias",
    title: "Bias",
    axisTitle: "Bias",
    needs: "a true value and estimates",
    reference: () => [0, "no bias"],
  },
  coverage: {
    metric: "coverage",
    title: "Coverage of confidence intervals",
    axisTitle: "Coverage",
    needs: "a true value and intervals",
    reference: (level) => [level, `the nominal ${levelText(level)}`],
  },
  power: {
    metric: "rejection",
    title: "Power",
    axisTitle: "Rejection rate",
    needs: "p-values",
    reference: (level) => [1 - level, `the tests' level of ${levelText(1 - level)}`],
  },
} satisfies Record<string, Subject>;

const MOST_NAMED_SCENARIOS = 16;
const MOST_LOOPED_SCENARIOS = 400;
const MOST_ESTIMANDS = 12;
const MOST_LOOPED_ESTIMANDS = 4;
const MOST_CURVE_PANELS = 24;

/** For a proportion, Wilson's (1927) limits, which keep their width at 0% and 100%. */
function limitsOf(
  { value, mcse, replications: count }: SummaryRow,
  proportion: boolean,
): Pick<Point, "low" | "high"> {
  const z = qnorm(0.975);
  const reach = z * (mcse || 0);
  if (!proportion) return { low: rounded(value - reach), high: rounded(value + reach) };
  const pull = (z * z) / (2 * count);
  const limit = (sign: number): number =>
    (value + pull + sign * Math.hypot(reach, pull)) / (1 + 2 * pull);
  return { low: rounded(Math.max(limit(-1), 0)), high: rounded(Math.min(limit(1), 1)) };
}

/** The numeric factor with the most levels, if it gives curves and they fit on a page. */
function powerFactor(result: Charted, points: readonly Point[]): string | undefined {
  const [factor] = varyingFactors(result, points)
    .filter((name) => isNumeric(result.factors[name]))
    .sort((a, b) => result.factors[b].length - result.factors[a].length);
  if (factor === undefined) return undefined;
  const panelOf = curvePanel(result, points, factor);
  const count = distinct(points.map(panelOf)).length;
  const places = distinct(points.map((point) => `${panelOf(point)}\n${point.scenario[factor]}`));
  return count <= MOST_CURVE_PANELS && places.length >= 2 * count ? factor : undefined;
}

function layOut(plot: MetricPlot, x: string | undefined): [ChartSpec, ...(string | false)[]] {
  const { result, points: all } = plot;
  const bars = "Bars are 95% Monte Carlo intervals.";
  if (x !== undefined) {
    const [points, note] = firstGroups(all, curvePanel(result, all, x), MOST_CURVE_PANELS, "panel");
    return [curveLayout({ ...plot, points }, x), bars, fixedNote(result, points), note];
  }
  const few = distinct(all.map(scenarioKey)).length <= MOST_NAMED_SCENARIOS;
  const most = few ? MOST_ESTIMANDS : MOST_LOOPED_ESTIMANDS;
  const [some, estimands] = firstGroups(all, ({ estimand }) => estimand, most, "estimand");
  const [points, scenarios] = firstGroups(some, scenarioKey, MOST_LOOPED_SCENARIOS, "scenario");
  const notes = [fixedNote(result, points), estimands, scenarios];
  if (few) return [dotLayout({ ...plot, points }), bars, ...notes];
  const loop = "Bands are 95% Monte Carlo intervals. The steps below give each scenario's levels.";
  return [loopLayout({ ...plot, points }), loop, ...notes];
}

export function metricChart(
  name: keyof typeof SUBJECTS,
  result: Charted,
  options: MetricChartOptions,
): Chart {
  const { metric, title, axisTitle, needs, reference }: Subject = SUBJECTS[name];
  const factors = Object.keys(result.factors);
  if (options.x !== undefined && !factors.includes(options.x)) {
    const reason = `There is no factor "${options.x}".`;
    throw new InputError("option x", reason, suggest(options.x, factors));
  }
  const sets = selectSets(result, options);
  const rows = sets.map((set) => summarise(set, metric, result.level));
  const drawn = rows.flatMap((row) => (row && Number.isFinite(row.value) ? row : []));
  if (drawn.length === 0) throw nothingToDraw(`${name} chart`, needs);
  const proportion = metricNamed(metric).family === "proportion";
  const points = drawn.map((row) => ({ ...row, ...limitsOf(row, proportion) }));
  const [at, meaning] = reference(result.level);
  const x = options.x ?? (name === "power" ? powerFactor(result, points) : undefined);
  const plot = { result, points, axisTitle, proportion, reference: rounded(at), options };
  const [body, ...notes] = layOut(plot, x);
  const absent = sets.filter((_, k) => !Number.isFinite(rows[k]?.value));
  return chart(
    options.title ?? title,
    [
      `The dashed line marks ${meaning}.`,
      ...notes,
      drawn.some(({ mcse }) => Number.isNaN(mcse)) && "A single replicate gives no interval.",
      failureNote(drawn.map(({ failures }) => failures)),
      absentNote(absent, needs),
    ],
    body,
  );
}
