import { describe, expect, test } from "vitest";
import { dataset, estimate, impute } from "../../../src/index.js";
import { expectRelative } from "../../estimands/reference.js";
import {
  codes,
  DESIGNS,
  data,
  errors,
  expectReference,
  expit,
  R,
  run,
  simulated,
  values,
  withGroup,
} from "./reference.js";

const model = { use: "propensity", response: "x" };
const method = { ...model, columns: "y" };
const calibrated = { ...method, fit: "calibration" };
const panel = { ...model, waves: ["y", "y2"] };

describe.each(Object.keys(DESIGNS))("against stacked equations in R, on %s rows", (name) => {
  test.each([
    ["mean", method, "mean(y)"],
    ["regression", method, "lm(y ~ u)"],
    ["calibration", calibrated, "mean(y)"],
    ["calibration_coefficients", calibrated, "parameter(response)"],
    ["panel", panel, "mean(y2)"],
  ])("%s has the same estimate and sandwich variance", async (key, options, estimand) => {
    expectReference(await run(options, estimand, DESIGNS[name]), R[name][key]);
  });
});

describe("variances", () => {
  test("the response model under a design equals svyglm's", async () => {
    expectReference(await run(method, "parameter(response)", DESIGNS.clustered), R.coefficients);
  });

  test("the jackknife refits the response model, as withReplicates does", async () => {
    const design = { ...DESIGNS.clustered, variance: "jackknife" };
    expectRelative(errors(await run(method, "mean(y)", design)), [R.jackknife], 1e-7);
    expectRelative(
      errors(await run(method, "parameter(response)", design)),
      R.coefficients.se,
      0.15,
    );
  });

  test("the outer-product form is the residual sum of squares on the scores", async () => {
    const estimates = await run({ ...method, variance: "outer-product" });
    expectRelative(errors(estimates), [R.outer_product], 1e-7);
    expect(estimates[0].df).toBe(Infinity);
  });

  test("a total varies with the sum of the sampling weights too", async () => {
    const [linear, replicated] = await Promise.all(
      ["linearised", "jackknife"].map((variance) =>
        run(method, "total(y)", { weights: "w", variance }),
      ),
    );
    expectRelative(errors(linear), errors(replicated), 0.06);
  });

  test("a census still has the variance due to response, which replicates warn of omitting", async () => {
    const [census] = await run(method, "mean(y)", { fpc: 160 });
    const [sample] = await run(method);
    expect(census.se).toBeGreaterThan(0.3 * sample.se);
    expect(census.se).toBeLessThan(sample.se);
    const design = { fpc: 320, groups: 10 };
    expect(codes(await estimate(data, { method, estimand: "mean(y)", design }))).toContain(
      "response-variance-omitted",
    );
  });
});

describe("weights", () => {
  test.each(["logit", "probit", "cloglog"])(
    "%s calibration balances the predictors exactly",
    async (link) => {
      const { details } = await impute(data, {
        method: { ...calibrated, response: "x + u", columns: "y", link },
        design: DESIGNS.clustered,
      });
      expect(details.balance.map(({ covariate }) => covariate)).toEqual(["x", "u"]);
      for (const { after } of details.balance) expect(Math.abs(after)).toBeLessThan(1e-9);
    },
  );

  test("known probabilities give the Horvitz-Thompson mean and its variance", async () => {
    const terms = R.data.y.map((y, i) => (y ?? 0) / expit(0.8 + 0.8 * R.data.x[i]));
    const mean = terms.reduce((a, b) => a + b) / 160;
    const se = Math.sqrt(terms.reduce((a, b) => a + (b - mean) ** 2, 0) / 159 / 160);
    const known = { use: "propensity", probability: "expit(0.8 + 0.8 * x)", form: "unnormalised" };
    expectReference(await run(known), { estimate: [mean], se: [se] }, 1e-10);
  });

  test("design columns are not default predictors", async () => {
    const own = { use: "propensity", response: "x + u" };
    expect(await run("propensity", "mean(y)", DESIGNS.clustered)).toEqual(
      await run(own, "mean(y)", DESIGNS.clustered),
    );
  });

  test("details are plain data that describe the weights written", async () => {
    const { details, weights } = await impute(data, { method: { ...method, columns: "y" } });
    expect(JSON.parse(JSON.stringify(details))).toEqual(details);
    const average = (x) => weights.reduce((total, w, i) => total + w * x[i], 0) / 160;
    expect(details.balance[0].weighted).toBeCloseTo(average(R.data.x), 12);
    expect(details.weights.effectiveSize).toBeCloseTo(160 / average(weights), 9);
    expect(Math.abs(details.balance[0].after)).toBeLessThan(details.balance[0].before);
  });

  test("instrument weights report their balance too", async () => {
    const instrument = { use: "instrument-el", outcome: "y", instrument: "u", response: "x" };
    const { details } = await impute(data, { method: instrument });
    expect(details.balance.map(({ covariate }) => covariate)).toEqual(["u", "x"]);
    for (const { after } of details.balance) expect(Math.abs(after)).toBeLessThan(1e-6);
  });

  test("a panel is weighted only up to the estimand's wave, and a row that returns has left", async () => {
    expectRelative(values(await run(panel)), values(await run(method)), 1e-12);
    const returning = dataset({ ...R.data, y2: R.data.y2.with(R.data.y.indexOf(null), 50) });
    const result = await estimate(returning, { method: panel, estimand: "mean(y2)" });
    expectReference(result.estimates, R.independent.panel);
    expect(codes(result)).toContain("returning-rows");
  });
});

describe("trouble is named", () => {
  const grouped = { response: "x + g", columns: "y" };
  const ALL = [
    method,
    calibrated,
    { use: "augmented-propensity", predictors: "u" },
    { use: "doubly-robust", predictors: "u" },
  ];

  test.each([...ALL, { use: "optimal-propensity" }, { use: "bayesian-propensity" }])(
    "%o refuses a group without respondents",
    async (options) => {
      await expect(
        run(
          { ...options, ...grouped },
          "mean(y)",
          undefined,
          withGroup((y) => y === null),
        ),
      ).rejects.toThrow(/Nobody responds at some values of grare/);
    },
  );

  test.each([
    ...ALL,
    { ...method, variance: "outer-product" },
    { ...method, variance: "pseudo-values" },
  ])("%o allows a group that all respond", async (options) => {
    const result = await estimate(
      withGroup((y) => y !== null),
      { method: { ...options, ...grouped }, estimand: "mean(y)" },
    );
    expect(codes(result)).toContain("separation");
    expectRelative(errors(result.estimates), R.independent.mean.se, 0.3);
  });

  test("a propensity near zero gives a warning that names the covariate", async () => {
    const { diagnostics, weights } = await impute(
      simulated(
        500,
        (x) => x,
        (x) => expit(3 * x),
      ),
      { method },
    );
    expect(diagnostics.find(({ code }) => code === "small-propensity").column).toBe("x");
    expect(weights.every(Number.isFinite)).toBe(true);
  });

  test("calibration names the covariate that respondents cannot match", async () => {
    const rows = dataset({
      v: [1, 2, 3, 4, 5, 2.5, 30, 40],
      y: [1.5, 2, 3, 4, 5, null, null, null],
    });
    await expect(run({ ...calibrated, response: "v" }, "mean(y)", undefined, rows)).rejects.toThrow(
      /total of v/,
    );
  });

  test.each([
    [{ use: "propensity", probability: "x" }, undefined, /option probability: x is .* in row/],
    [{ ...method, probability: 0.5 }, undefined, /cannot be combined/],
    [{ ...method, form: "unnormalised" }, { weights: "w" }, /population's size/],
    [{ ...method, waves: ["b", "y2"] }, undefined, /"y": It is not one of the waves/],
    [{ ...method, response: "0" }, undefined, /no terms/],
  ])("%o is refused", async (options, design, message) => {
    await expect(run(options, "mean(y)", design)).rejects.toThrow(message);
  });
});
