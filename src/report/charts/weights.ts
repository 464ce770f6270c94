import { summariseWeights } from "../../methods/weighting/weight-summary.js";
import { counted, significant } from "../numbers.js";
import { BLUE, type Chart, type ChartOptions, chart, INK, quantity } from "./chart.js";
import { binCounts, binsFor, edge } from "./histogram.js";

/** The largest weights get a tick each, since a bar of one row among thousands cannot be seen. */
const TICKED = 20;

export function weightHistogram(all: Float64Array, options: ChartOptions): Chart {
  const weights = all.filter((weight) => weight !== 0).sort();
  const [{ effectiveSize, smallest, largest }] = summariseWeights(weights);
  const bins = binsFor([weights], 30);
  const values = binCounts([weights], bins).map((rows, k) => ({
    from: edge(bins, k),
    to: edge(bins, k + 1),
    rows,
  }));
  const top = Array.from(weights.subarray(-TICKED), (from) => ({ from }));
  const zeros = all.length - weights.length;
  const notes = [
    `${counted(weights.length, "row")} with weights from ${significant(smallest, 3)} to ${significant(largest, 3)}, and an effective sample size of ${significant(effectiveSize, 3)}.`,
    `Ticks mark the ${top.length} largest.`,
    zeros > 0 && `Not drawn: ${counted(zeros, "row")} of weight zero.`,
  ];
  return chart(options.title ?? "Weights", notes, {
    width: options.width ?? 460,
    height: options.height ?? 220,
    encoding: { x: quantity("from", "Weight") },
    layer: [
      {
        data: { values },
        mark: { type: "rect", color: BLUE, stroke: "white", strokeWidth: 0.5 },
        encoding: {
          x2: { field: "to" },
          y: quantity("rows", "Rows", { scale: {}, axis: { tickMinStep: 1 } }),
          y2: { datum: 0 },
        },
      },
      {
        data: { values: top },
        mark: { type: "rule", color: INK },
        encoding: { y: { value: 0 }, y2: { value: 8 } },
      },
    ],
  });
}
