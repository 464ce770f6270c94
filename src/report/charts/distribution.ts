import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { ImputedColumn, Imputations } from "../../data/imputations.js";
import { InputError } from "../../numerics/errors.js";
import { suggest } from "../../numerics/suggest.js";
import { counted } from "../numbers.js";
import {
  type Chart,
  type ChartSpec,
  category,
  chart,
  distinct,
  quantity,
  shownOf,
  VERMILION,
} from "./chart.js";
import { binCounts, binsFor, edge } from "./histogram.js";
import type { ColumnChartOptions } from "./missingness.js";

const MOST_COLUMNS = 12;
const MOST_LEVELS = 12;
const SOURCES = ["Observed", "Imputed"];
const COLOUR = category("source", [], {
  scale: { domain: SOURCES, range: ["#9cc7e4", VERMILION] },
});
const SHARE = quantity("share", "Share of values", { scale: {}, axis: { format: "~%" } });

/** The imputed columns that were asked for, or else the first `most`. */
export function chosenColumns(
  imputed: readonly string[],
  asked: readonly string[] | undefined,
  most: number,
): string[] {
  const odd = asked?.find((name) => !imputed.includes(name));
  if (odd === undefined) return asked ? distinct(asked) : imputed.slice(0, most);
  throw new InputError(`column "${odd}"`, "It has no imputed values.", suggest(odd, imputed));
}

function shares(counts: readonly number[]): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  return counts.map((count) => count / (total || 1));
}

function histograms({ values }: ModelledColumn, { draws }: ImputedColumn): ChartSpec {
  const wanted = Math.min(Math.max(Math.sqrt(values.length), 8), 30);
  const bins = binsFor([values, ...draws], wanted);
  const [observed, imputed] = [[values], draws].map((samples, s) =>
    shares(binCounts(samples, bins)).map((share, k) => ({
      source: SOURCES[s],
      from: edge(bins, k),
      to: edge(bins, k + 1),
      share,
    })),
  );
  const outline = [...imputed, { ...imputed[bins.count - 1], from: edge(bins, bins.count) }];
  const x = quantity("from", "Value", { scale: { zero: false, nice: false } });
  return {
    encoding: { x, y: SHARE, color: COLOUR },
    layer: [
      {
        data: { values: observed },
        mark: "rect",
        encoding: { x2: { field: "to" }, y2: { datum: 0 } },
      },
      { data: { values: outline }, mark: { type: "line", interpolate: "step-after" } },
    ],
  };
}

function pairedBars(
  labels: readonly string[],
  { values }: ModelledColumn,
  { draws }: ImputedColumn,
): ChartSpec {
  const bins = { start: 0, width: 1, count: labels.length };
  const both = [[values], draws].map((samples) => shares(binCounts(samples, bins)));
  const commonest = [...labels.keys()].sort(
    (a, b) => both[0][b] + both[1][b] - both[0][a] - both[1][a],
  );
  const rare = commonest.slice(labels.length > MOST_LEVELS ? MOST_LEVELS - 1 : MOST_LEVELS);
  const groups = labels.flatMap((level, k) => (rare.includes(k) ? [] : { level, codes: [k] }));
  if (rare.length > 0) groups.push({ level: `(${rare.length} rarer levels)`, codes: rare });
  const rows = groups.flatMap(({ level, codes }) =>
    SOURCES.map((source, s) => ({
      source,
      level,
      share: codes.reduce((sum, code) => sum + both[s][code], 0),
    })),
  );
  const domain = groups.map(({ level }) => level);
  const slanted = domain.join("  ").length > 30;
  return {
    data: { values: rows },
    mark: "bar",
    encoding: {
      x: category("level", domain, { axis: { labelAngle: slanted ? -45 : 0, labelLimit: 110 } }),
      xOffset: category("source", SOURCES),
      y: SHARE,
      color: COLOUR,
    },
  };
}

export function observedAndImputedChart(
  { original, columns, m }: Imputations,
  options: ColumnChartOptions,
): Chart {
  const byName = new Map(columns.map((cells) => [cells.name, cells]));
  const names = chosenColumns([...byName.keys()], options.columns, MOST_COLUMNS);
  const parts = names.map((name) => {
    const [column, cells] = [original.modelled(name), byName.get(name) as ImputedColumn];
    const width = options.width ?? (names.length > 1 ? 210 : 420);
    const count = (rows: number): string => rows.toLocaleString("en-US");
    return {
      title: {
        text: name,
        subtitle: `${count(original.rowCount - cells.rows.length)} observed, ${count(cells.rows.length)} imputed`,
        fontSize: 11,
        frame: "group",
        limit: width,
      },
      width,
      height: options.height ?? (names.length > 1 ? 130 : 220),
      ...(isCategorical(column)
        ? pairedBars(column.levels.map(String), column, cells)
        : histograms(column, cells)),
    };
  });
  const notes = [
    `Imputed values are pooled over ${counted(m, "imputation")}.`,
    "The two need not match unless values are missing completely at random.",
    !options.columns && shownOf(names.length, byName.size, "imputed column", "the option columns"),
  ];
  return chart(options.title ?? "Observed and imputed values", notes, {
    concat: parts,
    columns: names.length === 4 ? 2 : 3,
    resolve: { scale: { xOffset: "independent" } },
  });
}
