import type { Estimate } from "../../methods/estimate-record.js";
import { InputError } from "../../numerics/errors.js";
import { suggest } from "../../numerics/suggest.js";
import {
  type Chart,
  type ChartOptions,
  category,
  chart,
  distinct,
  levelText,
  listed,
  panels,
  quantity,
  referenceLine,
  seriesStyle,
} from "./chart.js";

export interface TermChartOptions extends ChartOptions {
  /** The terms to show, each in a panel. Default: all. */
  readonly terms?: readonly string[];
}

export interface EstimatesChartOptions extends TermChartOptions {
  /** A value to mark with a line, such as zero or the truth. */
  readonly reference?: number;
}

interface Analysis {
  readonly level: number;
  readonly estimates: readonly Estimate[];
}

/** The estimates of the chosen terms, each with the heading of its panel. */
export function byTerm<T extends Estimate>(
  estimates: readonly T[],
  terms: readonly string[] | undefined,
): (T & { panel: string })[] {
  const known = distinct(estimates.map(({ term }) => term));
  const odd = terms?.find((term) => !known.includes(term));
  if (odd !== undefined)
    throw new InputError("option terms", `There is no term "${odd}".`, suggest(odd, known));
  const several = distinct(estimates.map(({ estimand }) => estimand)).length > 1;
  return estimates
    .filter(({ term }) => terms?.includes(term) ?? true)
    .map((entry) => {
      const { estimand, term } = entry;
      return { ...entry, panel: several && term !== estimand ? `${estimand}: ${term}` : term };
    });
}

/** Says which of these estimates are absent, or have no interval to draw. */
export function gapNotes<T extends Estimate>(
  rows: readonly T[],
  nameOf: (row: T) => string,
): (string | false)[] {
  const absent = rows.filter(({ estimate }) => !Number.isFinite(estimate));
  const bare = rows.filter(
    (row) => !absent.includes(row) && !Number.isFinite(row.upper - row.lower),
  );
  return [
    absent.length > 0 && `No estimate: ${listed(absent.map(nameOf))}.`,
    bare.length > 0 && `No finite interval: ${listed(bare.map(nameOf))}.`,
  ];
}

export function intervalsChart(
  analyses: readonly (readonly [string, Analysis])[],
  options: EstimatesChartOptions,
): Chart {
  const labels = analyses.map(([label]) => label);
  const all = analyses.flatMap(([method, { estimates }]) =>
    estimates.map((entry) => ({ ...entry, method })),
  );
  const rows = byTerm(all, options.terms);
  const count = distinct(rows.map(({ panel }) => panel)).length;
  const { color, shape } = seriesStyle("method", labels);
  const marked = { y: category("method", labels), color: { ...color, legend: null } };
  const x = (field: string): object =>
    quantity(field, "Estimate", { scale: { zero: false, padding: 10 } });
  const spec = {
    width: options.width ?? (count > 1 ? 200 : 400),
    height: options.height ?? 26 * labels.length,
    layer: [
      {
        mark: { type: "rule", strokeWidth: 2 },
        encoding: { ...marked, x: x("lower"), x2: { field: "upper" } },
      },
      {
        mark: { type: "point", filled: true, size: 70, opacity: 1 },
        encoding: { ...marked, x: x("estimate"), shape: { ...shape, legend: null } },
      },
      ...(options.reference === undefined ? [] : [referenceLine("x", options.reference)]),
    ],
  };
  const levels = distinct(analyses.map(([, { level }]) => levelText(level)));
  const each = analyses.map(([label, { level }]) => `${label} ${levelText(level)}`);
  const notes = [
    levels.length === 1
      ? `Lines are ${levels[0]} confidence intervals.`
      : `Lines are confidence intervals: ${each.join(", ")}.`,
    options.reference !== undefined &&
      `The dashed line is at ${+options.reference.toPrecision(6)}.`,
    ...gapNotes(rows, ({ method, panel }) => `${method}, ${panel}`),
  ];
  const values = rows.map(({ panel, method, estimate, lower, upper }) => ({
    panel,
    method,
    estimate,
    ...(Number.isFinite(upper - lower) && { lower, upper }),
  }));
  const title = options.title ?? "Estimates by method";
  return chart(title, notes, panels(values, spec, count === 4 ? 2 : 3, ["x"]));
}
