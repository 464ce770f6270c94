import { expect, test } from "vitest";
import { RandomStream } from "../../../src/numerics/random.js";
import { budgetSeconds, shareBudget } from "../../../src/study/compare/budget.js";
import { rankMethods } from "../../../src/study/compare/ranking.js";

const COUNT = 2000;
const random = RandomStream.from("ranking");
const full = random.normals(COUNT);
const setOf = (estimate, se = 1) => ({
  estimate,
  lower: estimate.map((x) => x - 1.96 * se),
  upper: estimate.map((x) => x + 1.96 * se),
  target: new Float64Array(estimate.length),
});
/** It adds independent noise and a bias to the full data's estimate, and knows its variance. */
const entrant = (method, noise, bias = 0, count = COUNT) => ({
  method,
  sets: [
    setOf(
      full.slice(0, count).map((x) => x + bias + noise * random.normal()),
      Math.hypot(1, noise),
    ),
  ],
  seconds: { value: 1 + 10 * bias, mcse: 0.01 },
});
const rank = (...entrants) => rankMethods("MAR", entrants, [setOf(full)], 0.95);

test("equal methods tie, a worse one ranks below them, and a biased one is flagged", () => {
  const rows = rank(
    entrant("noisy", 1),
    entrant("a", 0.5),
    entrant("b", 0.5),
    entrant("biased", 0, 1.5),
  );
  const column = (f) => Object.fromEntries(rows.map((row) => [row.method, f(row)]));
  expect(column(({ rmse }) => rmse.rank)).toEqual({ a: 1, b: 1, noisy: 3, biased: 4 });
  expect(column(({ bias }) => bias.rank)).toEqual({ a: 1, b: 1, noisy: 1, biased: 4 });
  expect(column(({ seconds }) => seconds.rank)).toEqual({ a: 1, b: 1, noisy: 1, biased: 4 });
  expect(column(({ flags }) => flags.join())).toEqual({
    a: "",
    b: "",
    noisy: "",
    biased: "biased,undercovers",
  });
  expect(column(({ rmse }) => rmse.value).noisy).toBeCloseTo(Math.SQRT2, 1);
});

test("the error of an RMSE ratio is its spread over repeated comparisons", () => {
  const rows = Array.from({ length: 200 }, () => {
    const own = random.normals(200);
    const sets = [setOf(own.map((x) => x + random.normal()))];
    return rankMethods("MAR", [{ method: "a", sets, seconds: {} }], [setOf(own)], 0.95)[0].rmse;
  });
  const average = (f) => rows.reduce((sum, row) => sum + f(row), 0) / rows.length;
  const spread = Math.sqrt(average(({ value }) => (value - Math.SQRT2) ** 2));
  expect(Math.abs(average(({ mcse }) => mcse) / spread - 1)).toBeLessThan(0.15);
});

test("a slow method is not blamed for unlucky samples, and its coverage has the right error", () => {
  const rows = Array.from({ length: 300 }, () => {
    const own = random.normals(700);
    const few = own.slice(0, 50).map((x) => x + 0.1 * random.normal());
    const entrants = [{ method: "slow", sets: [setOf(few, Math.hypot(1, 0.1))], seconds: {} }];
    return rankMethods("MAR", entrants, [setOf(own)], 0.95)[0].coverage;
  });
  const rootMean = (f) => Math.sqrt(rows.reduce((sum, row) => sum + f(row) ** 2, 0) / rows.length);
  const spread = rootMean(({ value }) => value - 0.95);
  // The share of 50 intervals alone would have a spread of 0.031.
  expect(spread).toBeLessThan(0.024);
  expect(Math.abs(rootMean(({ mcse }) => mcse) / spread - 1)).toBeLessThan(0.15);
});

test("a method is judged on the replicates that it has, and flagged if it often fails", () => {
  const flaky = entrant("flaky", 0.5, 0, 100);
  flaky.sets[0].estimate.fill(Number.NaN, 0, 10);
  const row = rank(flaky, entrant("a", 0.5)).find(({ method }) => method === "flaky");
  expect(row).toMatchObject({
    replications: 90,
    failures: 10,
    flags: ["fails"],
    rmse: { rank: 1 },
  });
});

test("a budget goes to the cheap methods first, is kept, and drops what cannot fit", () => {
  const costs = [0.0001, 0.01, 0.5, 5];
  const counts = shareBudget(costs, 60);
  expect(counts).toEqual([2000, 2000, 70, 0]);
  expect(shareBudget([5], 1)).toEqual([30]);
  expect(["90s", "2m", "1.5h", 45].map(budgetSeconds)).toEqual([90, 120, 5400, 45]);
  expect(() => budgetSeconds("soon")).toThrow("is not a time");
});
