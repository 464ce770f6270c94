import { describe, expect, test } from "vitest";
import { FitError, impute } from "../../../src/index.js";
import { dot, sum } from "../../../src/numerics/vectors.js";
import { expectRelative } from "../../estimands/reference.js";
import { data, R, run, withColumns, working } from "./reference.js";

const use = "respondent-el";
const phases = { probability: "p", predictors: "z", constraints: "mean(x) == 0.1" };
const design = { weights: "w" };

test.each([
  ["known", { use, probability: "p", predictors: "x + z" }],
  ["likelihood", { use, ...working }],
  ["calibration", { use, ...working, fit: "calibration" }],
  ["two_phase", { use, ...phases }, design],
  ["two_phase_fitted", { use, ...phases, probability: undefined, response: "x" }, design],
  ["regression_plain", { use: "two-phase-regression", ...phases, first_phase: "plain" }, design],
  ["regression_calibrated", { use: "two-phase-regression", ...phases }, design],
])("%s has R's estimate and infinitesimal jackknife", async (key, method, design) => {
  const { estimate, se } = await run(method, { design });
  expectRelative([estimate], [R[key].estimate], 1e-8);
  expectRelative([se], [R[key].se], 1e-5);
});

test("a kernel propensity gives R's estimate", async () => {
  expectRelative(
    [(await run({ use, ...working, fit: "kernel" })).estimate],
    [R.kernel.estimate],
    1e-8,
  );
});

test("the weights are positive and reproduce the sample's means", async () => {
  const { weights } = await impute(data, { method: { use, ...working } });
  for (const name of ["x", "z"])
    expect(dot(weights, data.column(name).values)).toBeCloseTo(sum(data.column(name).values), 8);
  expect(R.data.y.every((y, i) => (y === null ? weights[i] === 0 : weights[i] > 0))).toBe(true);
});

test("with nothing to calibrate on, it is propensity weighting", async () => {
  const [ours, plain] = [
    await run({ use, response: "x", predictors: 1 }),
    await run({ use: "propensity", response: "x" }),
  ];
  expectRelative([ours.estimate, ours.se], [plain.estimate, plain.se], 1e-10);
});

test("the jackknife redoes both phases, and is near the linearised variance", async () => {
  const method = { use, ...phases };
  const { se } = await run(method, { design: { ...design, variance: "jackknife" } });
  expectRelative([se], [R.two_phase.se], 0.2);
});

test("a census keeps the variance due to the second phase", async () => {
  const method = { use, probability: "p", predictors: "x + z" };
  const { se } = await run(method, { design: { fpc: 50 } });
  expect(se).toBeGreaterThan(0.2 * R.known.se);
  expect(se).toBeLessThan(0.8 * R.known.se);
});

describe("likelihood-ratio intervals", () => {
  const plain = { use, response: "x", predictors: 1, fit: "kernel", interval: "likelihood-ratio" };

  test("a slope's limits are those of profiling in R", async () => {
    const { lower, upper } = await run(plain, { estimand: "lm(y ~ x).x" });
    expectRelative([lower, upper], R.slope_limits, 1e-4);
  });

  test("the scaled interval is about as long as Wald's, and the unscaled one says when it is not", async () => {
    const input = withColumns({ y: R.data.y.map((y, i) => y && y + 3 * R.data.x[i]) });
    const scaled = await run({ use, ...working, interval: "weighted-chi-square" }, { input });
    expectRelative([scaled.upper - scaled.lower], [2 * 1.96 * scaled.se], 0.35);
    const unscaled = await run({ use, ...working, interval: "likelihood-ratio" }, { input });
    expect(unscaled.codes).toContain("unscaled-ratio");
    expect(unscaled.upper - unscaled.lower).toBeLessThan(scaled.upper - scaled.lower);
  });

  test("a total's limits are the mean's times the number of rows", async () => {
    const method = { use, ...working, interval: "weighted-chi-square" };
    const [average, total] = [await run(method), await run(method, { estimand: "total(y)" })];
    expectRelative([total.lower, total.upper], [50 * average.lower, 50 * average.upper], 1e-5);
  });

  test("the p-value is 0.05 when zero is a limit", async () => {
    const method = { use, response: "x", predictors: 1, interval: "weighted-chi-square" };
    const { lower } = await run(method);
    expect((await run(method, { estimand: `mean(y) - ${lower}` })).pValue).toBeCloseTo(0.05, 4);
  });
});

describe("trouble", () => {
  test("a repeated or constant predictor is dropped, and named", async () => {
    const input = withColumns({ twice: R.data.x.map((x) => 2 * x), flat: R.data.x.map(() => 0.3) });
    const { estimate, codes } = await run(
      { use, response: "x", predictors: "x + z + twice + flat" },
      { input },
    );
    expect(estimate).toBeCloseTo(R.likelihood.estimate, 8);
    expect(codes.filter((code) => code === "dropped-predictor")).toHaveLength(2);
  });

  test.each([use, "two-phase-regression"])(
    "%s cannot calibrate on a group without respondents",
    async (use) => {
      const input = withColumns({ g: R.data.y.map((y, i) => +(y === null && i % 2 === 0)) });
      await expect(run({ use, response: "x", predictors: "g" }, { input })).rejects.toThrow(
        FitError,
      );
    },
  );

  test.each([
    [{ probability: "p", response: "x" }, /option response.*known probabilities/],
    [{ ...working, bandwidth: 1 }, /Only the kernel fit/],
    [{ response: "x", predictors: "y" }, /column "y".*predictor of the outcome/],
    [{ ...working, constraints: "mean(y) == 1" }, /column "y".*constraint/],
    [{ ...working, constraints: "mean(x) == 5" }, /convex hull/],
    [{ ...working, constraints: ["mean(x) == 0", "mean(x) == 1"] }, /contradict/],
  ])("%j is refused", async (options, message) => {
    await expect(run({ use, ...options })).rejects.toThrow(message);
  });
});
