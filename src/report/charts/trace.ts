import type { Trace } from "../../methods/chained/convergence.js";
import { rHatOf } from "../../methods/chained/convergence.js";
import { counted, fixed } from "../numbers.js";
import { type Chart, chart, distinct, PALETTE, panels, quantity, shownOf } from "./chart.js";
import { chosenColumns } from "./distribution.js";
import type { ColumnChartOptions } from "./missingness.js";

const MOST_COLUMNS = 8;
const MOST_CHAINS = 10;
const MOST_POINTS = 200;

function heading({ column, statistic, chains }: Trace): string {
  if (statistic === "sd") return `${column}: standard deviation`;
  const rHat = rHatOf(chains);
  return `${column}: mean${Number.isFinite(rHat) ? ` (R-hat ${fixed(rHat, 2)})` : ""}`;
}

export function chainsChart(traces: readonly Trace[], options: ColumnChartOptions): Chart {
  const means = traces.filter(({ statistic }) => statistic === "mean");
  // If some columns must go, the least settled stay.
  if (means.length > MOST_COLUMNS) means.sort((a, b) => rHatOf(b.chains) - rHatOf(a.chains) || 0);
  const all = means.map(({ column }) => column);
  const names = chosenColumns(all, options.columns, MOST_COLUMNS);
  const [chains, iterations] = [traces[0].chains.length, traces[0].chains[0].length];
  const stride = Math.ceil(iterations / MOST_POINTS);
  const rows = names
    .flatMap((name) => traces.filter(({ column }) => column === name))
    .flatMap((trace) => {
      const panel = heading(trace);
      return trace.chains
        .slice(0, MOST_CHAINS)
        .flatMap((values, k) =>
          values.flatMap((value, i) =>
            (iterations - 1 - i) % stride ? [] : { panel, chain: k + 1, iteration: i + 1, value },
          ),
        );
    });
  const drawn = rows.filter(({ value }) => Number.isFinite(value));
  const lost = distinct(rows.filter(({ value }) => !Number.isFinite(value)).map((r) => r.panel));
  const spec = {
    width: options.width ?? 300,
    height: options.height ?? 100,
    mark: { type: "line", strokeWidth: 1.2, point: iterations === 1 },
    encoding: {
      x: quantity("iteration", "Iteration", {
        scale: { zero: false, nice: false },
        axis: { tickMinStep: 1, format: "d" },
      }),
      y: quantity("value", null),
      color: { field: "chain", type: "nominal", scale: { range: PALETTE }, legend: null },
    },
  };
  const notes = [
    "Each line is a chain. Settled chains mingle and show no trend.",
    chains > MOST_CHAINS && `The first ${MOST_CHAINS} of ${counted(chains, "chain")} are drawn.`,
    stride > 1 && `One iteration in ${stride} is drawn.`,
    lost.length > 0 && `Undefined, and not drawn: ${lost.join("; ")}.`,
    !options.columns && shownOf(names.length, all.length, "column", "the option columns"),
  ];
  const title = options.title ?? "Imputed values by iteration";
  return chart(title, notes, panels(drawn, spec, 2, ["y"]));
}
