import { sortedQuantile } from "../../numerics/vectors.js";
import type { ReplicateSet } from "../../study/summary.js";
import { type Chart, type ChartSpec, chart, distinct, INK, quantity } from "./chart.js";
import { scenarioRows } from "./scenario-rows.js";
import {
  absentNote,
  aroundOneTruth,
  type Charted,
  failureNote,
  firstGroups,
  fixedNote,
  nothingToDraw,
  type StudyChartOptions,
  scenarioKey,
  selectSets,
} from "./selection.js";

const MOST_SCENARIOS = 16;
const MOST_ESTIMANDS = 12;

/** The estimands whose truth differs between scenarios or replicates: only their errors can share an axis. */
function centredEstimands(sets: readonly ReplicateSet[]): string[] {
  return distinct(sets.map(({ estimand }) => estimand)).filter((estimand) => {
    const own = sets.filter((set) => set.estimand === estimand);
    const truths = own.map(({ truth }) => truth?.value);
    const moving = own.some(({ target }) =>
      target.some((x) => Number.isFinite(x) && x !== target[0]),
    );
    return !truths.includes(undefined) && (moving || distinct(truths).length > 1);
  });
}

function layers(encoding: ChartSpec): ChartSpec[] {
  const x = (field: string): ChartSpec =>
    quantity(field, "Estimate", { scale: { zero: false, nice: false, padding: 8 } });
  const span = (from: string, to: string): ChartSpec => ({
    ...encoding,
    x: x(from),
    x2: { field: to },
  });
  return [
    { mark: { type: "bar", opacity: 0.55 }, encoding: span("q1", "q3") },
    { mark: "rule", encoding: span("low", "q1") },
    { mark: "rule", encoding: span("q3", "high") },
    { mark: { type: "tick", thickness: 2, opacity: 1 }, encoding: { ...encoding, x: x("median") } },
    {
      transform: [{ aggregate: [{ op: "count", as: "boxes" }], groupby: ["truth"] }],
      mark: { type: "rule", color: INK, strokeDash: [4, 3] },
      encoding: { x: x("truth") },
    },
  ];
}

/** Whiskers end at quantiles, since a few wild replicates drawn as outliers would flatten every box. */
export function boxPlots(result: Charted, options: StudyChartOptions): Chart {
  const all = selectSets(result, options);
  const [some, estimands] = firstGroups(
    all,
    ({ estimand }) => estimand,
    MOST_ESTIMANDS,
    "estimand",
  );
  const [chosen, scenarios] = firstGroups(some, scenarioKey, MOST_SCENARIOS, "scenario");
  const sets = chosen.filter(({ estimate }) => estimate.some(Number.isFinite));
  if (sets.length === 0) throw nothingToDraw("box chart", "estimates");
  const centred = centredEstimands(sets);
  const { rowOf, encoding, arrange } = scenarioRows(result, sets, 8, options);
  const values = sets.map((set) => {
    const sorted = aroundOneTruth(set).estimate.filter(Number.isFinite).sort();
    const [truth, shifted] = [set.truth?.value ?? Number.NaN, centred.includes(set.estimand)];
    const origin = shifted ? truth : 0;
    const at = (p: number): number => +(sortedQuantile(sorted, p) - origin).toPrecision(10);
    return {
      panel: shifted ? `${set.estimand}, less its truth` : set.estimand,
      row: rowOf(set),
      method: set.method,
      ...{ low: at(0.025), q1: at(0.25), median: at(0.5), q3: at(0.75), high: at(0.975) },
      truth: truth - origin,
      failures: set.estimate.length - sorted.length,
    };
  });
  const truths = sets.some(({ truth }) => truth);
  const notes = [
    "Boxes hold the middle half of the estimates, and whiskers the middle 95%.",
    truths && "The dashed line marks the truth.",
    fixedNote(result, sets),
    estimands,
    scenarios,
    failureNote(values.map(({ failures }) => failures)),
    absentNote(
      chosen.filter((set) => !sets.includes(set)),
      "estimates",
    ),
  ];
  const body = arrange(values, layers(encoding).slice(0, truths ? undefined : -1), true);
  return chart(options.title ?? "Estimates over the replicates", notes, body);
}
