import { expect, test } from "vitest";
import { estimate, sensitivity, sensitivityChart } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";
import { tippingPoints } from "../../src/runner/sensitivity.js";
import { textsOf } from "../report/charts/drawn.js";

const random = RandomStream.from(1, "sensitivity");
const x = Array.from({ length: 200 }, () => random.normal());
const y = x.map((value, i) => (i % 4 ? 0.6 + value + random.normal() : null));
const data = { x, y };
const settings = { estimand: "mean(y)", column: "y", seed: 3 };

test("with common random numbers, a mean moves by exactly delta times the missing share", async () => {
  const { estimates } = await sensitivity(data, { ...settings, deltas: [1, -2, 0, 1] });
  const [atRandom] = (await estimate(data, { estimand: "mean(y)", seed: 3 })).estimates;
  expect(estimates.map(({ delta }) => delta)).toEqual([-2, 0, 1]);
  expect(estimates[1]).toEqual({ delta: 0, ...atRandom });
  for (const { delta, estimate } of estimates)
    expect(estimate).toBeCloseTo(atRandom.estimate + delta / 4, 10);
});

test("an analysis at a tipping point has its limit at the threshold", async () => {
  const deltas = Array.from({ length: 21 }, (_, k) => -k / 4);
  const result = await sensitivity(data, { ...settings, deltas, threshold: 0.1, level: 0.9 });
  expect(result.tippingPoints.map(({ limit }) => limit)).toEqual(["lower", "upper"]);
  for (const { delta, limit } of result.tippingPoints) {
    const method = { use: "chained", delta: { y: delta } };
    const at = await estimate(data, { estimand: "mean(y)", seed: 3, level: 0.9, method });
    expect(at.estimates[0][limit]).toBeCloseTo(0.1, 3);
  }
  expect((await textsOf(sensitivityChart(result))).join(" ")).toContain("lower limit meets 0.1");
});

test("a limit that lands on the threshold tips once", () => {
  const curve = [-1, 0, 1].map((delta) => ({ term: "t", delta, lower: delta, upper: 9 }));
  expect(tippingPoints(curve, 0)).toEqual([{ term: "t", limit: "lower", delta: 0 }]);
});

test("a binary column is shifted in log odds, and no tipping point is said to be none", async () => {
  const binary = { x, y: y.map((value) => (value === null ? null : value > 0)) };
  const result = await sensitivity(binary, { ...settings, deltas: [-3, 3] });
  expect(result.estimates[1].estimate).toBeGreaterThan(result.estimates[0].estimate + 0.1);
  const text = (await textsOf(sensitivityChart(result))).join(" ");
  expect(text).toContain("(log odds)");
  expect(text).toContain("No confidence limit crosses 0");
});

test.each([
  [{ deltas: [1, 1] }, /at least two/],
  [{ column: "x" }, /no missing values/],
  [{ column: "z" }, /no such column/],
  [{ method: "complete-case" }, /Only chained/],
  [{ method: { use: "chained", delta: { y: 1 } } }, /clashes with deltas/],
  [{ method: { use: "chained", exclude: ["y"] } }, /y/],
])("%j is refused", async (change, message) => {
  await expect(sensitivity(data, { ...settings, deltas: [0, 1], ...change })).rejects.toThrow(
    message,
  );
});
