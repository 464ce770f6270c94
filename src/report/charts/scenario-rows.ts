// The layout that dot plots and box plots share: a row per scenario, split by method, and a panel per estimand.
import type { ReplicateSet } from "../../study/summary.js";
import {
  type ChartOptions,
  type ChartSpec,
  category,
  distinct,
  panels,
  seriesStyle,
} from "./chart.js";
import { type Charted, methodsOf, scenarioName, varyingFactors } from "./selection.js";

type Placed = Pick<ReplicateSet, "scenario" | "method" | "estimand">;

/** Characters and pixels of one line of a row's label. */
const LINE_LENGTH = 40;
const LINE_HEIGHT = 13;

export interface ScenarioRows {
  /** The row of one result. */
  rowOf(result: Placed): string;
  /** Places and colours a mark. */
  readonly encoding: ChartSpec;
  readonly shape: ChartSpec;
  arrange(values: readonly { panel: string }[], layer: ChartSpec[], freeX: boolean): ChartSpec;
}

/** With one scenario, the rows are the methods. `step` is the pixels that one method needs. */
export function scenarioRows(
  result: Charted,
  shown: readonly Placed[],
  step: number,
  options: ChartOptions,
): ScenarioRows {
  const factors = varyingFactors(result, shown);
  const [methods, all] = methodsOf(result, shown);
  const single = factors.length === 0;
  const longest = shown.reduce((most, row) => Math.max(most, scenarioName(row, factors).length), 0);
  const perLine = Math.ceil(factors.length / Math.ceil(longest / LINE_LENGTH));
  const lines = single ? 1 : Math.ceil(factors.length / perLine);
  const lineOf = (row: Placed, k: number): string =>
    scenarioName(row, factors.slice(k * perLine, (k + 1) * perLine));
  const rowOf = (row: Placed): string =>
    single ? row.method : Array.from({ length: lines }, (_, k) => lineOf(row, k)).join("\n");
  const rows = single ? methods : distinct(shown.map(rowOf));
  const { color, shape } = seriesStyle("method", methods, all);
  const legend = single ? { legend: null } : {};
  const y = category("row", rows, {
    scale: { type: "band", domain: rows, paddingInner: 0.3, paddingOuter: 0.15 },
    axis: {
      grid: !single,
      tickBand: "extent",
      gridColor: "#dddddd",
      // The axis also has a tick with no value, at its end.
      labelExpr: "split(datum.value || '', '\\n')",
      labelLineHeight: LINE_HEIGHT,
      labelOffset: ((1 - lines) * LINE_HEIGHT) / 2,
    },
  });
  const height = single ? 26 : Math.max(lines * LINE_HEIGHT + 9, (step * methods.length) / 0.7);
  return {
    rowOf,
    encoding: {
      y,
      ...(!single && {
        yOffset: category("method", methods, { scale: { domain: methods, paddingInner: 0.15 } }),
      }),
      color: { ...color, ...legend },
    },
    shape: { ...shape, ...legend },
    arrange(values, layer, freeX) {
      const count = distinct(values.map(({ panel }) => panel)).length;
      const spec = {
        width: options.width ?? (count > 2 ? 190 : count > 1 ? 260 : 420),
        height: options.height ?? Math.round(height * rows.length),
        layer,
      };
      return panels(values, spec, count <= 4 ? 4 : 3, freeX ? ["x"] : []);
    },
  };
}
