import { orderOf } from "../../numerics/order.js";
import type { ReplicateSet } from "../../study/summary.js";
import { percent } from "../numbers.js";
import {
  type Chart,
  category,
  chart,
  distinct,
  levelText,
  panels,
  quantity,
  referenceLine,
  VERMILION,
} from "./chart.js";
import {
  absentNote,
  aroundOneTruth,
  type Charted,
  firstGroups,
  fixedNote,
  methodsOf,
  nothingToDraw,
  type StudyChartOptions,
  scenarioKey,
  scenarioName,
  selectSets,
  varyingFactors,
} from "./selection.js";

const MOST_PANELS = 20;
const MOST_INTERVALS = 100;
const OUTCOMES = ["Covers the truth", "Misses it"];
const NEEDS = "a true value and intervals";

interface Zip {
  readonly intervals: readonly object[];
  readonly coverage: number;
  readonly count: number;
}

function isDrawable({ estimate, lower, upper }: ReplicateSet, i: number): boolean {
  return Number.isFinite(estimate[i] + lower[i] + upper[i]);
}

/** Ranks by the error as a share of the interval's reach towards the truth, so that misses come last. */
function zipOf(set: ReplicateSet): Zip {
  const { estimate, lower, upper } = set;
  const truth = set.truth?.value ?? Number.NaN;
  const rows = Int32Array.from(estimate.keys()).filter((i) => isDrawable(set, i));
  const covers = (i: number): boolean => lower[i] <= truth && truth <= upper[i];
  const keys = Float64Array.from(rows, (i) => {
    const reach = Math.abs(estimate[i] - (estimate[i] > truth ? lower[i] : upper[i]));
    return Math.atan2(Math.abs(estimate[i] - truth), reach) + (covers(i) ? 0 : Math.PI);
  });
  const { order } = orderOf(keys);
  const drawn = Math.min(rows.length, MOST_INTERVALS);
  const intervals = Array.from({ length: drawn }, (_, k) => {
    const i = rows[order[Math.floor(((k + 0.5) * rows.length) / drawn)]];
    return {
      rank: +((k + 0.5) / drawn).toFixed(4),
      low: +(lower[i] - truth).toPrecision(4),
      high: +(upper[i] - truth).toPrecision(4),
      outcome: OUTCOMES[covers(i) ? 0 : 1],
    };
  });
  return { intervals, coverage: rows.filter(covers).length / rows.length, count: rows.length };
}

/** The zip plot of Morris, White and Crowther (2019). */
export function zipPlots(result: Charted, options: StudyChartOptions): Chart {
  const all = selectSets(result, options);
  const usable = new Set(
    all.filter((set) => set.truth && set.estimate.some((_, i) => isDrawable(set, i))),
  );
  if (usable.size === 0) throw nothingToDraw("zip chart", NEEDS);
  const perScenario = distinct([...usable].map((set) => `${set.method}\n${set.estimand}`)).length;
  const most = Math.max(1, Math.floor(MOST_PANELS / perScenario));
  const [some, scenarios] = firstGroups([...usable], scenarioKey, most, "scenario");
  const mostEstimands = Math.max(1, Math.floor(MOST_PANELS / methodsOf(result, some)[0].length));
  const [sets, estimands] =
    some.length > MOST_PANELS
      ? firstGroups(some, ({ estimand }) => estimand, mostEstimands, "estimand")
      : [some, false as const];
  const factors = varyingFactors(result, sets);
  const zips = sets.map(aroundOneTruth).map(zipOf);
  const values = sets.flatMap((set, k) => {
    const heading = `${set.method}, ${set.estimand}: ${percent(zips[k].coverage)}`;
    const panel = [heading, ...factors.map((name) => scenarioName(set, [name]))].join("\n");
    return zips[k].intervals.map((interval) => ({ panel, ...interval }));
  });
  const height = options.height ?? 200;
  const range = ["#86b9dc", VERMILION];
  const spec = {
    width: options.width ?? (sets.length > 3 ? 160 : 230),
    height,
    layer: [
      {
        mark: { type: "rule", strokeWidth: height / MOST_INTERVALS },
        encoding: {
          x: quantity("low", "Interval less the truth", { axis: { grid: false } }),
          x2: { field: "high" },
          y: quantity("rank", "Centile of error", {
            scale: { domain: [0, 1] },
            axis: { format: "%" },
          }),
          color: category("outcome", OUTCOMES, { scale: { domain: OUTCOMES, range } }),
        },
      },
      referenceLine("x", 0),
      referenceLine("y", result.level),
    ],
  };
  const lost = sets.reduce((sum, set, k) => sum + set.estimate.length - zips[k].count, 0);
  const notes = [
    `Intervals are ranked by error relative to their width, so misses lie on top: ideally above the line at ${levelText(result.level)}. Headings give the coverage.`,
    zips.some(({ count }) => count > MOST_INTERVALS) &&
      `Each panel draws ${MOST_INTERVALS} intervals at evenly spaced ranks.`,
    fixedNote(result, sets),
    scenarios,
    estimands,
    lost > 0 &&
      `Left out as failed or unbounded: ${lost.toLocaleString("en-US")} of the intervals.`,
    absentNote(
      all.filter((set) => !usable.has(set)),
      NEEDS,
    ),
  ];
  const mixed = distinct(sets.map(({ estimand }) => estimand)).length > 1;
  const columns = perScenario > 1 && perScenario <= 6 ? perScenario : 4;
  const body = panels(values, spec, columns, mixed ? ["x"] : []);
  return chart(options.title ?? "Zip plot of confidence intervals", notes, body);
}
