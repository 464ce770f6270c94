import { describe, expect, test } from "vitest";
import { dataset, estimate, impute } from "../../../src/index.js";
import { fisherInterval } from "../../../src/methods/kernel-imputation/complete-case-intervals.js";
import { findRoot } from "../../../src/numerics/roots.js";
import { expectRelative } from "../../estimands/reference.js";
import { simulated } from "./simulated.js";

const use = "kernel-imputation";
const data = simulated(1, 80);
const [x, y] = ["x", "y"].map((name) => [...data.column(name).values]);
const total = (values) => values.reduce((all, value) => all + value, 0);

async function run(options, estimand = "mean(y)", input = data) {
  const { estimates, diagnostics } = await estimate(input, {
    estimand,
    method: { use, ...options },
    workers: 1,
  });
  return { ...estimates[0], codes: diagnostics.map(({ code }) => code) };
}

test("with many draws, a missing value is its kernel regression", async () => {
  const kernel = (at) =>
    y.map((value, j) => (Number.isNaN(value) ? 0 : Math.exp(-0.5 * ((x[j] - at) / 0.3) ** 2)));
  const smooth = (at) => total(kernel(at).map((k, j) => k && k * y[j])) / total(kernel(at));
  const expected = total(y.map((value, i) => (Number.isNaN(value) ? smooth(x[i]) : value))) / 80;
  // The draws' standard error is about 0.0007.
  expect(Math.abs((await run({ bandwidth: 0.3, m: 10_000 })).estimate - expected)).toBeLessThan(
    0.003,
  );
});

test("in one cell, the variance is that of the respondents' mean", async () => {
  const [ours, plain] = [
    await run({ predictors: 1, m: 10_000 }),
    await run({ use: "complete-case" }),
  ];
  expectRelative([ours.estimate, ours.se], [plain.estimate, plain.se], 0.015);
});

test("one draw adds the variance of the random hot deck", async () => {
  const large = simulated(2, 1500, 0);
  const share = large.completeRows(["y"]).length / 1500;
  const [ours, plain] = [
    await run({ predictors: 1, m: 1 }, "mean(y)", large),
    await run({ use: "complete-case" }, "mean(y)", large),
  ];
  expectRelative([ours.se], [plain.se * Math.sqrt(1 + share * (1 - share))], 0.04);
});

test("rows of any pattern keep what they observed, and get donors of their own category", async () => {
  const g = x.map((value) => (value > 0 ? "a" : "b"));
  const u = x.map((value, i) => (i % 5 === 0 ? Number.NaN : value));
  const { fractional, details } = await impute(dataset({ g, u, y }), { method: use });
  const rows = fractional.data.toRows();
  const sums = x.map(() => 0);
  for (const [k, i] of fractional.rows.entries()) {
    sums[i] += fractional.weights[k];
    expect(rows[k].u > 0).toBe(g[i] === "a");
    expect(Number.isNaN(y[i]) ? y : [y[i]]).toContain(rows[k].y);
    expect(Number.isNaN(u[i]) ? u : [u[i]]).toContain(rows[k].u);
  }
  expectRelative(
    sums,
    x.map(() => 1),
    1e-12,
  );
  expect(details.patterns).toHaveLength(3);
});

test("the cross-validated bandwidth is halved, and a given one is not", async () => {
  const chosen = async (options) =>
    (await impute(data, { method: { use, ...options } })).details.patterns[0].bandwidths.x;
  expect(await chosen({})).toBeCloseTo((await chosen({ bandwidth_factor: 1 })) / 2, 12);
  expect(await chosen({ bandwidth: 0.4 })).toBe(0.4);
});

test("with nothing missing, the weighted chi-square interval is Owen's", async () => {
  const { lower, upper } = await run({ interval: "weighted-chi-square" }, "mean(x)");
  for (const limit of [lower, upper]) {
    const lambda = findRoot(
      (t) => total(x.map((v) => (v - limit) / (1 + t * (v - limit)))),
      -0.5,
      0.5,
    );
    expect(2 * total(x.map((v) => Math.log1p(lambda * (v - limit))))).toBeCloseTo(3.84146, 3);
  }
});

test("a known mean is met, and sharpens the estimate of a correlated one", async () => {
  const constraints = "mean(x) == 0";
  expect((await run({ constraints }, "mean(x)")).estimate).toBeCloseTo(0, 9);
  const input = dataset({ x, y: y.map((value, i) => value + 3 * x[i]) });
  for (const interval of ["wald", "weighted-chi-square", "bootstrap"]) {
    const options = { interval, resamples: 100 };
    const [free, bound] = [
      await run(options, "mean(y)", input),
      await run({ ...options, constraints }, "mean(y)", input),
    ];
    expect(bound.upper - bound.lower).toBeLessThan(0.7 * (free.upper - free.lower));
  }
});

test.each([
  "total(y)",
  "variance(y)",
  "median(y)",
  "mean(y, where = x > 0)",
  "logistic(y > 1 ~ x).x",
])("the three intervals of %s are alike", async (estimand) => {
  const wald = await run({}, estimand);
  for (const interval of ["weighted-chi-square", "bootstrap"]) {
    const { estimate, lower, upper } = await run({ interval, resamples: 100 }, estimand);
    expectRelative([estimate], [wald.estimate], 0.01);
    expect(lower < estimate && estimate < upper).toBe(true);
    expectRelative([upper - lower], [wald.upper - wald.lower], 0.5);
  }
});

test("under a constraint, a total's standard error is the mean's times the number of rows", async () => {
  const options = { constraints: "mean(x) == 0.3" };
  expectRelative([(await run(options, "total(y + 100)")).se], [80 * (await run(options)).se], 1e-8);
});

describe("trouble", () => {
  const [missing, seen] = [y.findIndex(Number.isNaN), y.findIndex(Number.isFinite)];
  const marked = (...rows) => dataset({ x, y, g: x.map((_, i) => +rows.includes(i)) });

  test("a category without donors is an error", async () => {
    await expect(run({}, "mean(y)", marked(missing))).rejects.toThrow(
      /No complete row can give y where g is 1/,
    );
  });

  test("a category with one donor is announced, and so are resamples that lose it", async () => {
    const { codes } = await run(
      { interval: "bootstrap", resamples: 40 },
      "mean(y)",
      marked(missing, seen),
    );
    expect(codes).toEqual(expect.arrayContaining(["single-donor", "borrowed-donors"]));
  });

  test("resamples without an estimate are counted", async () => {
    const { codes } = await run(
      { use: "complete-case-el", resamples: 60 },
      "lm(x ~ g)",
      marked(0, 1),
    );
    expect(codes).toContain("failed-resamples");
  });

  test("a column of the estimand that is no predictor is named", async () => {
    expect((await run({ predictors: 1 }, "cor(x, y)")).codes).toContain("omitted-predictor");
    await expect(run({ predictors: "y" })).rejects.toThrow(/column "y"/);
  });
});

describe("Fisher's interval", () => {
  test.each([
    [0.5757, 0.3395, 0.7436],
    [-0.5533, -0.7285, -0.3102],
    [0.5256, 0.2744, 0.7097],
  ])("for r = %d in 45 rows is that of the paper's Table 3", (r, ...limits) => {
    const { lower, upper } = fisherInterval(r, 45, 0.95);
    expectRelative([lower, upper], limits, 5e-4);
  });

  test("counts the complete rows of the domain, and leaves a regression its t interval", async () => {
    const normal = { use: "complete-case-normal" };
    const { estimate, upper } = await run(normal, "cor(x, y, where = x > 0)");
    const rows = y.filter((value, i) => x[i] > 0 && !Number.isNaN(value)).length;
    expect(Math.atanh(upper) - Math.atanh(estimate)).toBeCloseTo(1.959964 / Math.sqrt(rows - 3), 6);
    expect((await run(normal, "lm(y ~ x).x")).upper).toBeCloseTo(
      (await run({ use: "complete-case" }, "lm(y ~ x).x")).upper,
      12,
    );
  });
});
