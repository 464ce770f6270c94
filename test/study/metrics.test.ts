import { describe, expect, test } from "vitest";
import { qnorm } from "../../src/numerics/normal.js";
import { RandomStream } from "../../src/numerics/random.js";
import { drawGamma } from "../../src/numerics/samplers.js";
import { mean, variance } from "../../src/numerics/vectors.js";
import { METRIC_NAMES } from "../../src/study/metrics.js";
import { summarise } from "../../src/study/summary.js";

function setOf(estimate, se, truth = { value: 1, error: 0 }) {
  const limit = (sign) => estimate.map((x, i) => x + sign * 1.96 * se[i]);
  const blank = estimate.map(() => Number.NaN);
  const pValue = estimate.map((x, i) => Math.exp(-((x / se[i]) ** 2)));
  return {
    scenario: {},
    method: "A",
    estimand: "mu",
    truth,
    estimate,
    se,
    df: blank,
    target: blank,
    lower: limit(-1),
    upper: limit(1),
    pValue,
  };
}

describe("on normal estimates, the Monte Carlo errors are those of Morris, White and Crowther (2019)", () => {
  const n = 4000;
  const estimate = Float64Array.from({ length: n }, (_, i) => 1.1 + 0.5 * qnorm((i + 0.5) / n));
  const se = estimate.map((_, i) => 0.4 + 0.2 * ((i * 0.618) % 1));
  const set = setOf(estimate, se);
  const sd = Math.sqrt(variance(estimate));
  const squares = estimate.map((x) => (x - 1) ** 2);
  const variances = se.map((x) => x * x);
  const covered = mean(estimate.map((x, i) => +(Math.abs(x - 1) <= 1.96 * se[i])));
  const modelSe = Math.sqrt(mean(variances));
  test.each([
    ["bias", 0.1, sd / Math.sqrt(n)],
    ["sd", sd, sd / Math.sqrt(2 * (n - 1))],
    ["mse", mean(squares), Math.sqrt(variance(squares) / n)],
    ["model_se", modelSe, Math.sqrt(variance(variances) / (4 * n * modelSe ** 2))],
    ["sd_over_truth", sd, sd / Math.sqrt(2 * (n - 1))],
    ["coverage", covered, Math.sqrt((covered * (1 - covered)) / n)],
  ])("%s", (metric, value, mcse) => {
    const row = summarise(set, metric, 0.95);
    expect(row.value).toBeCloseTo(value, 8);
    expect(row.mcse / mcse).toBeCloseTo(1, 2);
  });
});

test("relative metrics divide by the size of the truth, or by the spread", () => {
  const set = setOf(Float64Array.of(-1, -3, -5), Float64Array.of(1, 2, 6), { value: -4, error: 0 });
  const value = (metric) => summarise(set, metric, 0.95).value;
  expect(value("sd_over_truth")).toBeCloseTo(0.5, 9);
  expect(value("rmse_over_truth")).toBeCloseTo(Math.sqrt(11 / 3) / 4, 9);
  expect(value("se_relative_bias")).toBeCloseTo(0.5, 9);
});

test("on skewed estimates, every metric's error matches its spread over repeated studies", () => {
  const random = RandomStream.from("metrics");
  const studies = Array.from({ length: 300 }, () => {
    const noise = Float64Array.from(
      { length: 300 },
      () => (drawGamma(random, 6) - 6) / Math.sqrt(6),
    );
    const other = noise.map((x) => 1.4 + 0.8 * x + 0.5 * random.normal());
    const errors = () => noise.map((x) => 1.2 + 0.1 * x + 0.1 * random.normal());
    return [
      setOf(
        noise.map((x) => 1.5 + x),
        errors(),
      ),
      setOf(other, errors()),
    ];
  });
  // The error of a t statistic is 1 only when there is no bias, which is not so here.
  // A verdict of 0 or 1 that is never in doubt has no spread to match.
  const apart = ["variance_bias_t", "rmse_above_reference"];
  for (const metric of METRIC_NAMES.filter((name) => !apart.includes(name))) {
    const rows = studies.map(([own, reference]) => summarise(own, metric, 0.95, reference));
    const spread = Math.sqrt(variance(Float64Array.from(rows, ({ value }) => value)));
    const claimed = Math.sqrt(mean(Float64Array.from(rows, ({ mcse }) => mcse ** 2)));
    // The spread of 300 values is itself known to about 4.5%.
    expect(Math.abs(claimed / spread - 1), metric).toBeLessThan(0.16);
  }
});

test("rmse_above_reference is certain of a clear gap or a tie, and unsure of a near one", () => {
  const errors = Float64Array.from({ length: 200 }, (_, i) => qnorm((i + 0.5) / 200));
  const about = (x) =>
    setOf(
      x.map((error) => 1 + error),
      errors,
    );
  const against = (own) => summarise(about(own), "rmse_above_reference", 0.95, about(errors));
  expect(against(errors.map((x) => 2 * x))).toMatchObject({ value: 1, mcse: 0 });
  expect(against(errors)).toMatchObject({ value: 0, mcse: 0 });
  const near = against(errors.map((_, i) => 0.999 * errors[(7 * i) % 200]));
  expect(near.value).toBe(0);
  expect(near.mcse).toBeCloseTo(0.5, 3);
});

test("each metric counts its own replicates and failures", () => {
  const set = setOf(
    Float64Array.of(1, 2, Number.NaN, 6),
    Float64Array.of(1, Number.NaN, Number.NaN, 3),
  );
  expect(summarise(set, "mean", 0.95)).toMatchObject({ value: 3, replications: 3, failures: 1 });
  expect(summarise(set, "mean_se", 0.95)).toMatchObject({ value: 2, replications: 2, failures: 2 });
});

test("a metric that does not apply is left out, while total failure is reported", () => {
  const nothing = Float64Array.of(Number.NaN, Number.NaN);
  const set = setOf(Float64Array.of(1, 2), nothing);
  expect(summarise(set, "coverage", 0.95)).toBeUndefined();
  expect(summarise({ ...set, truth: undefined }, "bias", 0.95)).toBeUndefined();
  expect(summarise(setOf(nothing, nothing), "bias", 0.95)).toMatchObject({
    value: Number.NaN,
    replications: 0,
    failures: 2,
  });
});

test("a simulated truth adds its own error to the bias, and none to the spread", () => {
  const [estimate, se] = [Float64Array.of(0, 2), Float64Array.of(1, 1)];
  const set = setOf(estimate, se, { value: 1, error: 0.75 });
  expect(summarise(set, "bias", 0.95).mcse).toBe(1.25);
  expect(summarise(set, "sd", 0.95).mcse).toBe(summarise(setOf(estimate, se), "sd", 0.95).mcse);
});

test("a p-value equal to the level rejects", () => {
  const set = {
    ...setOf(Float64Array.of(1, 1, 1, 1), Float64Array.of(1, 1, 1, 1)),
    pValue: Float64Array.of(0.01, 0.1, 0.1, 0.5),
  };
  expect(summarise(set, "rejection", 0.9).value).toBe(0.75);
  expect(summarise(set, "rejection_at_0.01", 0.9).value).toBe(0.25);
});
