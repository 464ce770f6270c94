import { expect, test } from "vitest";
import {
  distributionChart,
  estimate,
  estimatesChart,
  impute,
  missingnessChart,
  missingRatesChart,
  pool,
  traceChart,
  weightsChart,
} from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { binCounts, binsFor, edge } from "../../../src/report/charts/histogram.js";
import { AWKWARD, textsOf } from "./drawn.js";

const random = RandomStream.from(1, "charts");
const column = (rows, lost = 0.2) =>
  Array.from({ length: rows }, () => (random.uniform() < lost ? null : random.normal()));
const small = { x: [1.5, 2.5, null, null, 5.5], y: [1.5, null, null, null, 2.5] };

test("patterns and rates are those of the data, the most incomplete column first", () => {
  const [grid, bars] = missingnessChart(small).spec.hconcat;
  expect(grid.encoding.x.scale.domain).toEqual(["y", "x"]);
  expect(bars.data.values.map(({ rows }) => rows)).toEqual([2, 2, 1]);
  const last = grid.data.values.filter(({ pattern }) => pattern === 2);
  expect(last.map(({ state }) => state)).toEqual(["Missing", "Observed"]);
  expect(missingRatesChart(small).spec.data.values.map(({ share }) => share)).toEqual([0.6, 0.4]);
});

test("patterns and columns that do not fit are counted in a note", () => {
  expect(missingnessChart(small, { patterns: 2 }).spec.description).toContain(
    "1 rarer pattern with 1 row",
  );
  const wide = Object.fromEntries(Array.from({ length: 50 }, (_, j) => [`v${j}`, column(20)]));
  expect(missingRatesChart(wide).spec.description).toContain("Showing 40 of 50 columns");
});

test("column names and levels stay text in every chart of data", async () => {
  const data = Object.fromEntries(AWKWARD.map((name) => [name, column(80)]));
  data.g = Array.from({ length: 80 }, (_, i) => (i % 7 ? AWKWARD[i % 6] : null));
  const imputed = await impute(data, { method: { use: "chained", m: 2, iterations: 2 } });
  for (const chart of [missingnessChart(data), missingRatesChart(data)])
    expect(await textsOf(chart)).toEqual(expect.arrayContaining(AWKWARD));
  for (const columns of [AWKWARD, ["g"]])
    expect(await textsOf(distributionChart(imputed, { columns }))).toEqual(
      expect.arrayContaining(AWKWARD),
    );
  expect(await textsOf(traceChart(imputed))).toEqual(
    expect.arrayContaining(AWKWARD.map((name) => `${name}: mean`)),
  );
});

test("a title that is one of Vega's keywords is drawn", async () => {
  expect(await textsOf(missingRatesChart(small, { title: "if" }))).toContain("if");
});

test("labels and terms stay text among estimates", async () => {
  const terms = AWKWARD.map((term, k) => ({ term, estimate: k, se: 1 }));
  const pooled = pool([terms, terms]);
  const texts = await textsOf(estimatesChart(Object.fromEntries(AWKWARD.map((l) => [l, pooled]))));
  // Once as a heading, and once on each of the two rows of panels.
  for (const label of AWKWARD) expect(texts.filter((text) => text === label)).toHaveLength(3);
});

test("bins hold every value, and whole numbers lie inside them", () => {
  const counts = Float64Array.of(0, 1, 1, 3, Number.NaN);
  const bins = binsFor([counts], 30);
  expect([edge(bins, 0), binCounts([counts], bins)]).toEqual([-0.5, [1, 2, 0, 1]]);
  const tenths = Float64Array.of(0.1, 0.2, 0.3, 0.4);
  expect(binCounts([tenths], binsFor([tenths], 3))).toEqual([1, 1, 1, 1]);
  const constant = Float64Array.of(2.5, 2.5);
  expect(binCounts([constant], binsFor([constant], 10))).toEqual([2]);
});

test("observed and imputed shares are each of their own values", async () => {
  const imputed = await impute({ y: [1.5, 1.5, 1.75, 9.5, null] }, { method: "mean-imputation" });
  const [observed, filled] = distributionChart(imputed).spec.concat[0].layer.map(({ data }) =>
    data.values.filter(({ share }) => share > 0).map(({ from, share }) => [from, share]),
  );
  expect(observed).toEqual([
    [1, 0.75],
    [9, 0.25],
  ]);
  expect(filled).toEqual([[3, 1]]);
});

test("a chart of 100,000 weights is small and counts every row", async () => {
  const data = { x: column(100_000, 0), y: column(100_000) };
  const imputed = await impute(data, { method: { use: "propensity", response: "x" }, workers: 1 });
  const chart = weightsChart(imputed);
  const respondents = data.y.filter((y) => y !== null).length;
  expect(chart.spec.layer[0].data.values.reduce((sum, { rows }) => sum + rows, 0)).toBe(
    respondents,
  );
  expect(chart.spec.description).toContain(
    `${(100_000 - respondents).toLocaleString("en-US")} rows of weight zero`,
  );
  expect(JSON.stringify(chart).length).toBeLessThan(6000);
  expect(await textsOf(chart)).toContain("Weight");
  expect(() => distributionChart(imputed)).toThrow(/Use weightsChart/);
});

test("traces are the chains' own, and an interval that does not exist is named", async () => {
  const imputed = await impute({ x: column(30, 0), y: [null, ...column(29, 0)] });
  const trace = traceChart(imputed);
  expect(
    trace.spec.data.values
      .filter(({ chain }) => chain === 2)
      .map(({ value }) => value)
      .slice(0, 10),
  ).toEqual(imputed.details.traces[0].chains[1]);
  const fit = await estimate(imputed, { estimand: "mean(y)" });
  const bare = { ...fit, estimates: [{ ...fit.estimates[0], upper: Infinity }] };
  expect((await textsOf(estimatesChart({ fit, bare }))).join(" ")).toContain(
    "No finite interval: bare, mean(y).",
  );
});

test("bad input names its place and remedy", async () => {
  const single = impute(small, { method: "mean-imputation" });
  expect(() => traceChart(single)).toThrow(/Await it first/);
  const imputed = await single;
  expect(() => traceChart(imputed)).toThrow(/runs no chains/);
  expect(() => weightsChart(imputed)).toThrow(/gives no weights/);
  expect(() => distributionChart(imputed, { columns: ["z"] })).toThrow(/column "z"/);
  expect(() => missingnessChart(small, { colour: "red" })).toThrow(/colour/);
  expect(() => estimatesChart({})).toThrow(/no estimates/);
  expect(() => estimatesChart({ MI: imputed })).toThrow(/"MI" in estimatesChart/);
});

test("changing one chart's spec leaves the next alone", () => {
  missingRatesChart(small).spec.config.title.fontSize = 99;
  expect(missingRatesChart(small).spec.config.title.fontSize).toBe(14);
});
