import { expect, test } from "vitest";
import { FIELDS } from "../../src/study/metrics.js";
import { summarise } from "../../src/study/summary.js";
import { judge } from "../../src/study/verdict.js";

/** Three populations, with truths 10, 20 and 30, take turns at these errors. */
function summary(errors, metric = "bias") {
  const blank = FIELDS.map((field) => [field, Float64Array.from(errors, () => Number.NaN)]);
  const target = Float64Array.from(errors, (_, i) => 10 * (1 + (i % 3)));
  const estimate = target.map((truth, i) => truth + errors[i]);
  const labels = { scenario: {}, method: "A", estimand: "mu" };
  const set = { ...Object.fromEntries(blank), ...labels, estimate, target, populations: 3 };
  return summarise({ ...set, truth: { value: 20, error: 0 } }, metric, 0.95);
}

// The populations' errors are (0, 2), (3, 5) and (6, 8): biases 1, 4 and 7, each with error 1.
const ERRORS = [0, 3, 6, 2, 5, 8];

test("a metric is averaged over populations, and their spread is net of Monte Carlo noise", () => {
  const { value, mcse, populationSd, replications } = summary(ERRORS);
  expect([value, replications]).toEqual([4, 6]);
  expect(mcse).toBeCloseTo(Math.sqrt(1 / 3), 8);
  expect(populationSd).toBeCloseTo(Math.sqrt(9 - 1), 8);
  expect(summary(ERRORS, "variance").value).toBe(2);
});

test("populations that differ by less than the noise have no spread", () => {
  expect(summary([0, 0.1, 0.2, 2, 2, 2]).populationSd).toBe(0);
});

test("with too few replicates for two of each population, they are pooled", () => {
  const row = summary([1, 2, 6]);
  expect([row.value, row.replications, row.populationSd]).toEqual([3, 3, undefined]);
});

test("a verdict allows for the spread, times 1 + 1/K, only if the paper fixed its population", () => {
  const ours = { ...summary(ERRORS), replications: 600 };
  const paper = { replications: 200, truncated: false, populations: 3 };
  const monteCarlo = (1 / 3) * (1 + 600 / 200);
  const fixed = judge(ours, "1200", 100, { ...paper, fixedPopulation: true });
  expect(fixed.comparisonSe).toBeCloseTo(100 * Math.sqrt(monteCarlo + 8 * (4 / 3)), 5);
  expect(fixed.z).toBeCloseTo(799.5 / fixed.comparisonSe, 10);
  expect(fixed.verdict).toBe("agrees");
  const free = judge(ours, "1200", 100, { ...paper, fixedPopulation: false });
  expect(free.comparisonSe).toBeCloseTo(100 * Math.sqrt(monteCarlo), 5);
  expect(free.verdict).toBe("differs");
});
