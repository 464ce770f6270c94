import { expect, test } from "vitest";
import { estimate, impute, readData } from "../../../src/index.js";
import { expectRelative } from "../../estimands/reference.js";
import { codes, data, errors, R, run, values, withGroup } from "../weighting/reference.js";

const method = { use: "bayesian-propensity", response: "x", columns: "y", draws: 2000 };

test.each([
  ["flat", {}],
  ["optimal", { auxiliary: "u" }],
  ["outer", { auxiliary: "u", variance: "outer-product" }],
  ["informative", { response_prior: { mean: [0.5, 1], sd: 0.2 }, prior: { mean: 2, sd: 0.2 } }],
])("the %s posterior equals that found by quadrature in R", async (key, options) => {
  const estimates = await run({ ...method, ...options, draws: 8000 }, [
    "mean(y)",
    "parameter(response)",
  ]);
  const { estimate, se } = R.posterior[key];
  // Four Monte Carlo errors, with 5000 effective draws.
  estimates.forEach((entry, k) => {
    expect(Math.abs(entry.estimate - estimate[k])).toBeLessThan((4 * se[k]) / Math.sqrt(5000));
    expectRelative([entry.upper - entry.lower], [3.92 * se[k]], 0.06);
  });
  expectRelative(errors(estimates), se, 4 / Math.sqrt(2 * 5000));
});

test.each([
  ["regression", {}, "lm(y ~ u)"],
  ["panel", { waves: ["y", "y2"], columns: "y2" }, "mean(y2)"],
])(
  "the posterior of a %s is near the weighted estimate and its sandwich",
  async (key, options, estimand) => {
    const estimates = await run({ ...method, ...options }, estimand);
    const { estimate, se } = R.independent[key];
    values(estimates).forEach((value, k) => {
      expect(Math.abs(value - estimate[k])).toBeLessThan(0.3 * se[k]);
    });
    expectRelative(errors(estimates), se, 0.2);
  },
);

test("with nothing missing it is the normal posterior of a mean", async () => {
  const [{ se }] = await run("complete-case", "mean(x)");
  const flat = await run({ use: "bayesian-propensity" }, "mean(x)");
  const halved = await run({ use: "bayesian-propensity", prior: { sd: se } }, "mean(x)");
  expectRelative([...errors(flat), ...errors(halved)], [se, se / Math.SQRT2], 0.05);
});

test("results show R-hat, effective draws, weights and balance, and warn of short chains", async () => {
  const imputed = await impute(data, { method });
  const { rHat, effectiveDraws, balance } = imputed.details;
  expect(rHat.x).toBeLessThan(1.02);
  expect(effectiveDraws.x).toBeGreaterThan(1000);
  expect(balance[0].covariate).toBe("x");
  expect(imputed.weights.reduce((a, b) => a + b)).toBeCloseTo(160, 9);
  expect((await estimate(imputed, { estimand: "mean(y)" })).estimates).toEqual(await run(method));
  expect(codes(imputed)).toEqual([]);
  expect(codes(await impute(data, { method: { ...method, draws: 40 } }))).toContain(
    "not-converged",
  );
});

test("separation makes the flat posterior improper, and a prior mends that", async () => {
  const rows = withGroup((y) => y !== null);
  const grouped = { ...method, response: "x + g" };
  await expect(run(grouped, "mean(y)", undefined, rows)).rejects.toThrow(/grare.*improper/);
  const mended = await run({ ...grouped, response_prior: { sd: 2.5 } }, "mean(y)", undefined, rows);
  expectRelative(values(mended), R.independent.mean.estimate, 0.05);
});

test("a prior of the wrong length names the terms", async () => {
  await expect(run({ ...method, response_prior: { sd: [1, 1, 1] } })).rejects.toThrow(
    /response_prior.sd.*\(Intercept\), x/,
  );
});

test("a prior that expects nonrespondents where there are none hardly moves the estimate", async () => {
  const penguins = await readData("examples/penguins.csv");
  const sparse = {
    use: "bayesian-propensity",
    response: "species",
    draws: 1000,
    response_prior: { mean: [3, 0, 0], sd: 2 },
  };
  const mass = (options) => run(options, "mean(body_mass_g)", undefined, penguins);
  // Two of 344 masses are missing.
  const [[posterior], [observed]] = [await mass(sparse), await mass("complete-case")];
  expect(Math.abs(posterior.estimate - observed.estimate)).toBeLessThan(0.2 * observed.se);
  expectRelative([posterior.se], [observed.se], 0.1);
  await expect(mass({ ...sparse, variance: "outer-product" })).rejects.toThrow(/outer product/);
});
