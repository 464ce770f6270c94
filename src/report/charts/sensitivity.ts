import { type Sensitivity, tippingText } from "../sensitivity-result.js";
import {
  BLUE,
  type Chart,
  chart,
  distinct,
  levelText,
  panels,
  quantity,
  referenceLine,
  VERMILION,
} from "./chart.js";
import { byTerm, gapNotes, type TermChartOptions } from "./estimates.js";

export function tippingChart(result: Sensitivity, options: TermChartOptions): Chart {
  const { column, threshold, level } = result;
  const rows = byTerm(result.estimates, options.terms);
  const terms = distinct(rows.map(({ term }) => term));
  const values = [
    ...rows.map(({ panel, delta, estimate, lower, upper }) => ({
      panel,
      delta,
      estimate,
      lower,
      upper,
    })),
    ...result.tippingPoints
      .filter(({ term }) => terms.includes(term))
      .map(({ term, delta }) => ({ panel: term, delta, tipping: threshold })),
  ];
  // A threshold far from every interval would flatten the curve.
  const near = terms.every((term) => {
    const own = rows.filter((row) => row.term === term);
    const [low, high] = [
      Math.min(...own.map((r) => r.lower)),
      Math.max(...own.map((r) => r.upper)),
    ];
    return Math.max(low - threshold, threshold - high) <= 2 * (high - low);
  });
  const marked = near || values.length > rows.length;
  const unit = result.scale === "log-odds" ? " (log odds)" : "";
  const x = quantity("delta", `Shift in the imputed ${column}${unit}`, {
    scale: { zero: false, nice: false },
  });
  const curve = [{ filter: "!isValid(datum.tipping)" }];
  const spec = {
    width: options.width ?? (terms.length > 1 ? 280 : 460),
    height: options.height ?? (terms.length > 1 ? 170 : 260),
    layer: [
      {
        transform: curve,
        mark: { type: "area", color: BLUE, opacity: 0.18 },
        encoding: { x, y: quantity("lower", "Estimate"), y2: { field: "upper" } },
      },
      {
        transform: curve,
        mark: { type: "line", color: BLUE, point: { color: BLUE } },
        encoding: { x, y: quantity("estimate", "Estimate") },
      },
      ...(marked ? [referenceLine("y", threshold)] : []),
      {
        mark: {
          type: "point",
          shape: "diamond",
          size: 130,
          fill: VERMILION,
          stroke: "white",
          opacity: 1,
        },
        encoding: { x, y: quantity("tipping", "Estimate") },
      },
    ].filter((_, k, all) => k < all.length - 1 || values.length > rows.length),
  };
  const notes = [
    `A shift of 0 is missingness at random. The band holds ${levelText(level)} confidence intervals.`,
    tippingText(result, terms),
    ...gapNotes(rows, ({ term, delta }) => `${term} at ${delta}`),
  ];
  const title = options.title ?? `Sensitivity to the missing values of ${column}`;
  return chart(title, notes, panels(values, spec, 2, ["y"]));
}
