import { expect, test } from "vitest";
import {
  biasChart,
  boxChart,
  coverageChart,
  powerChart,
  publishedChart,
  runStudy,
  zipChart,
} from "../../../src/index.js";
import { qnorm } from "../../../src/numerics/normal.js";
import { AWKWARD, smallStudy, textsOf } from "./drawn.js";

const result = await runStudy(smallStudy(), { workers: 1 });
const CHARTS = [biasChart, coverageChart, powerChart, boxChart, zipChart];

/** Estimates that are exactly normal about `centre`, with standard error 1 and truth 0. */
function normalSet(count, centre, labels = {}) {
  const estimate = Float64Array.from(
    { length: count },
    (_, i) => centre + qnorm((i + 0.5) / count),
  );
  const each = (f) => estimate.map(f);
  return {
    ...{ scenario: {}, method: "M", estimand: "mu", truth: { value: 0, error: 0 }, estimate },
    target: each(() => Number.NaN),
    ...{ se: each(() => 1), df: each(() => Infinity), pValue: each(() => 0.5) },
    ...{ lower: each((x) => x - qnorm(0.975)), upper: each((x) => x + qnorm(0.975)) },
    ...labels,
  };
}
const made = (replicates, factors = {}) => ({ ...result, factors, replicates });

test("bias is the summary's, with 1.96 Monte Carlo errors on each side", () => {
  const rows = result.summary.filter(({ metric }) => metric === "bias");
  const { values } = biasChart(result).spec.data;
  expect(values.map(({ method, value }) => [method, value])).toEqual(
    rows.map(({ method, value }) => [method, value]),
  );
  for (const [k, { value, high }] of values.entries())
    expect((high - value) / rows[k].mcse).toBeCloseTo(1.96, 3);
});

test("full coverage keeps a Monte Carlo interval, which is Wilson's", () => {
  const [point] = coverageChart(made([normalSet(10, 0)])).spec.data.values;
  expect([point.value, point.high]).toEqual([1, 1]);
  expect(point.low).toBeCloseTo(10 / (10 + 1.959964 ** 2), 6);
});

test("boxes and zips of 100,000 replicates are small, and match the normal distribution", () => {
  const large = made([normalSet(100_000, 1)]);
  const [box] = boxChart(large).spec.data.values;
  const expected = { low: -0.96, q1: 0.3255, median: 1, q3: 1.6745, high: 2.96 };
  for (const key in expected) expect(box[key]).toBeCloseTo(expected[key], 3);
  const zip = zipChart(large);
  const { values } = zip.spec.data;
  // With a bias of one standard error, coverage is Φ(0.96) − Φ(−2.96) = 83.0%.
  expect(values[0].panel).toContain("M, mu: 83.0%");
  expect(values.map(({ low, high }) => low > 0 || high < 0)).toEqual(
    Array.from({ length: 100 }, (_, k) => k >= 83),
  );
  expect(values.filter(({ outcome }) => outcome === "Misses it")).toHaveLength(17);
  expect(JSON.stringify(zip).length).toBeLessThan(15_000);
});

test("boxes are centred on the truth only where it differs between scenarios", () => {
  const [all, one] = [{}, { b: 0.5 }].map((where) => boxChart(result, { where }).spec.data.values);
  expect([all[2].panel, one[0].panel]).toEqual(["00000mu, less its truth", "00000mu"]);
  expect(one[0].median - all[2].median).toBeCloseTo(0.5, 8);
});

test("power is drawn against the numeric factor, though the study did not summarise it", () => {
  const { pValue } = result.replicates[2];
  expect(powerChart(result).spec.data.values[2]).toMatchObject({
    level: 0.5,
    value: pValue.filter((p) => p <= 0.05).length / 40,
  });
});

test("a method keeps its colour when others are left out", () => {
  const colours = (where) =>
    biasChart(result, { where }).spec.spec.layer[1].encoding.color.scale.range;
  expect(colours({ method: "CC" })).toEqual([colours({})[1]]);
});

test("200 scenarios fit on a page, and a chart that shows only some says so", async () => {
  const levels = (count) => Array.from({ length: count }, (_, k) => String(k));
  const factors = { a: levels(10), b: levels(20) };
  const sets = factors.a.flatMap((a) =>
    factors.b.map((b) => normalSet(5, +a, { scenario: { a, b } })),
  );
  const bias = biasChart(made(sets, factors));
  expect(bias.spec.vconcat[0].data.values).toHaveLength(200);
  expect(await textsOf(bias)).toContain(`a, from the lowest step: ${factors.a.join("; ")}`);
  expect(boxChart(made(sets, factors)).spec.description).toContain("Showing 16 of 200 scenarios");
  expect(zipChart(made(sets, factors)).spec.description).toContain("Showing 20 of 200 scenarios");
});

test.each(CHARTS)("%o names what failed, and keeps labels as text", async (draw) => {
  const sets = AWKWARD.map((label) => normalSet(8, 0, { method: label, estimand: label }));
  sets[0].estimate[0] = Number.NaN;
  const broken = normalSet(8, Number.NaN, { method: "Broken" });
  const chart = draw(made([...sets, broken]));
  expect(chart.spec.description).toMatch(/Broken for mu/);
  expect(chart.spec.description).toMatch(/left out/i);
  const text = (await textsOf(chart)).join("\n");
  for (const label of AWKWARD) expect(text).toContain(label);
});

test.each(CHARTS)("%o draws factors with any name and level", async (draw) => {
  const sets = AWKWARD.map((level) => normalSet(8, 0, { scenario: { "f.x[1]": level } }));
  const text = (await textsOf(draw(made(sets, { "f.x[1]": AWKWARD })))).join("\n");
  for (const level of AWKWARD) expect(text).toContain(`f.x[1] = ${level}`);
});

test("published values are drawn on the raw scale, and cells without a result are counted", async () => {
  const target = { method: "CC", estimand: "mu", metric: "coverage" };
  const cell = { target, published: "94.0", scale: 100, value: 80, verdict: "differs" };
  const comparison = [cell, { ...cell, value: Number.NaN, verdict: "not-run" }];
  const chart = publishedChart({ ...result, comparison });
  expect(chart.spec.data.values).toMatchObject([{ published: 0.94, value: 0.8 }]);
  expect(chart.spec.description).toContain("for want of a result: 1 cell");
  expect(await textsOf(chart)).toContain("differs");
});

test("bad choices are refused by name", () => {
  expect(() => biasChart(result, { where: { b: 7 } })).toThrow(/b has no level "7"/);
  expect(() => biasChart(result, { x: "n" })).toThrow(/no factor "n"/);
  expect(() => boxChart(result, { x: "b" })).toThrow(/boxChart/);
  expect(() => publishedChart(result)).toThrow(/no published values/);
  expect(() => zipChart(result.summary)).toThrow(/not a result of runStudy/);
});
