import { expect, test } from "vitest";
import { impute } from "../../../src/index.js";
import { mean, sum, variance } from "../../../src/numerics/vectors.js";

const use = "approximate-bayesian-bootstrap";

test("imputed means vary as a draw from a resample does, and stay within their cell", async () => {
  const y = [1.5, 2.5, 4.5, 7.5, ...Array(6).fill(null), 100, 101, null];
  const g = y.map((_, i) => (i < 10 ? "a" : "b"));
  const m = 4000;
  const { columns } = await impute({ g, y }, { method: { use, cells: "g", m } });
  const means = Float64Array.from(columns[0].draws, (draw) => sum(draw.subarray(0, 6)) / 6);
  // With spread s² = 5.25 among r donors and k holes: s²/r + s² (r − 1)/(r k).
  const expected = 5.25 / 4 + (5.25 * 3) / 24;
  expect(Math.abs(mean(means) - 4)).toBeLessThan(4 * Math.sqrt(expected / m));
  expect(Math.abs(variance(means) / expected - 1)).toBeLessThan(4 * Math.sqrt(2 / m));
  expect(new Set(columns[0].draws.map((draw) => draw[6]))).toEqual(new Set([100, 101]));
});

test("a cell without donors is refused, and one with a single donor is reported", async () => {
  const run = (y) => impute({ g: ["a", "a", "b", "b"], y }, { method: { use, cells: "g" } });
  await expect(run([1.5, 2.5, null, null])).rejects.toThrow("imputation cell g = b");
  expect((await run([1.5, 2.5, 3.5, null])).diagnostics.map(({ code }) => code)).toContain(
    "lone-donor",
  );
});
