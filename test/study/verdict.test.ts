import { expect, test } from "vitest";
import { judge, lastDigit } from "../../src/study/verdict.js";

const paper = { replications: 1000, truncated: false, fixedPopulation: false };
const ours = (metric, value, mcse, replications = 1000) => ({ metric, value, mcse, replications });

test.each([
  ["0.250", 0.001],
  ["21", 1],
  ["-3.7e-4", 1e-5],
  ["94.", 1],
])("the last digit of %s is worth %d", (text, unit) => {
  expect(lastDigit(text)).toBeCloseTo(unit, 12);
});

test("distance is net of half the last digit, and the paper's error is ours rescaled", () => {
  const { comparisonSe, z } = judge(ours("bias", 0.135, 0.01, 3000), "0.10", 1, paper);
  expect(comparisonSe).toBeCloseTo(0.02, 12);
  expect(z).toBeCloseTo(1.5, 12);
  expect(
    judge(ours("bias", 0.135, 0.01, 3000), "0.10", 1, { ...paper, truncated: true }).z,
  ).toBeCloseTo(1.25, 12);
  expect(judge(ours("bias", 0.105, 0), "0.10", 1, paper)).toMatchObject({
    z: 0,
    verdict: "agrees",
  });
});

test("a printed scale multiplies our value and its error", () => {
  expect(judge(ours("bias", 0.00135, 0.0001, 3000), "10", 10_000, paper).z).toBeCloseTo(1.5, 10);
});

test("averages of standard errors are allowed 1% of the printed value", () => {
  expect(judge(ours("mean_se", 2.02, 1e-6), "2.000", 1, paper).z).toBe(0);
  expect(judge(ours("mean", 2.02, 1e-6), "2.000", 1, paper).verdict).toBe("differs");
});

test("proportions use the pooled binomial error, so a coverage of 1 can still be judged", () => {
  const { comparisonSe } = judge(ours("coverage", 1, 0), "98.0", 100, paper);
  expect(comparisonSe).toBeCloseTo(100 * Math.sqrt((0.99 * 0.01 * 2) / 1000), 10);
});

test("a spread's error grows with a larger printed value, and never shrinks", () => {
  const error = (printed) => judge(ours("sd", 1, 0.1), printed, 1, paper).comparisonSe;
  expect(error("2.0")).toBeCloseTo(0.2 * Math.SQRT2, 12);
  expect(error("0.5")).toBeCloseTo(0.1 * Math.SQRT2, 12);
});

test.each([
  [500, 1000, 0, "agrees"],
  [499, 1000, 0, "consistent"],
  [100, 100, 0, "agrees"],
  [30, 1000, 0, "consistent"],
  [29, 1000, 0, "not-run"],
  [29, 1000, 9, "not-run"],
  [30, 1000, 9, "differs"],
])("with %d replications against %d, a bias of %d is %s", (count, replications, value, verdict) => {
  expect(judge(ours("bias", value, 0.1, count), "0.0", 1, { ...paper, replications }).verdict).toBe(
    verdict,
  );
});

test("a single fit agrees within 2% or the rounding", () => {
  const verdict = (value, printed) =>
    judge(ours("mean", value, Number.NaN, 1), printed, 1, { truncated: false, singleFit: true })
      .verdict;
  expect([verdict(1.019, "1.00"), verdict(1.03, "1.00"), verdict(0.14, "0.1")]).toEqual([
    "agrees",
    "differs",
    "agrees",
  ]);
});
