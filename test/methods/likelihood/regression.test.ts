import { expect, test } from "vitest";
import { FitError, impute } from "../../../src/index.js";
import { gridded } from "../../../src/methods/likelihood/models/gridded-draws.js";
import { standardDraws } from "../../../src/methods/likelihood/proposal.js";
import { pchisq, qchisq } from "../../../src/numerics/distributions.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { codes, expectNear, field, fit, leastSquares, line } from "./support.js";

const data = line(40);
const { r, xBar, sxx, slope, intercept, variance } = leastSquares(data);
const critical = qchisq(0.95, 1);
const exact = { use: "observed-likelihood" };
const fractional = { use: "parametric-fractional" };

test("the exact likelihood has the closed-form estimates, information, profile limits and BIC", async () => {
  const result = await fit(data, exact);
  expectNear(field(result), [intercept, slope, variance], 1e-8);
  const [, b, v] = result.estimates;
  expectNear([b.se, v.se], [Math.sqrt(variance / sxx), variance * Math.sqrt(2 / r)], 1e-6);
  const reach = Math.sqrt(((r * variance) / sxx) * Math.expm1(critical / r));
  expectNear([b.lower, b.upper], [slope - reach, slope + reach], 1e-5);
  const ratio = (s) => r * (variance / s - 1 + Math.log(s / variance));
  expectNear([ratio(v.lower), ratio(v.upper)], [critical, critical], 1e-4);
  const statistic = r * Math.log1p((slope * slope * sxx) / (r * variance));
  expect(b.pValue / pchisq(statistic, 1, true)).toBeCloseTo(1, 5);
  expect(v.pValue).toBeNaN();
  const bic = r * (Math.log(2 * Math.PI * variance) + 1) + 3 * Math.log(r);
  expect(result.details.likelihood.bic).toBeCloseTo(bic, 7);
});

test("profile limits follow a transformation of the parameter", async () => {
  const result = await fit(data, exact, [
    "parameter(model).variance",
    "log(parameter(model).variance)",
  ]);
  const [plain, logged] = result.estimates;
  expectNear([logged.lower, logged.upper], [plain.lower, plain.upper].map(Math.log), 1e-5);
});

test("a ratio whose denominator may be zero gets no finite limit on one side", async () => {
  const flat = { x: [1, 2, 3, 4, 5, 6, 7], y: [5.1, 4.2, 5.9, 4.6, 5.5, 5.2, null] };
  const ratios = ["1", "parameter(model).intercept"].map((top) => `${top} / parameter(model).x`);
  const [slope, ...result] = (await fit(flat, exact, ["parameter(model).x", ...ratios])).estimates;
  expect(result.map(({ upper }) => upper)).toEqual([Infinity, Infinity]);
  expect(result[0].lower).toBeCloseTo(1 / slope.upper, 4);
});

test("Wald and Wilks tests of one or all parameters have their closed forms", async () => {
  const statistic = async (more) => (await fit(data, { ...exact, ...more }, "test")).estimates[0];
  const wald = ((slope - 1) ** 2 * sxx) / variance;
  expect((await statistic({ hypothesis: "x = 1", interval: "wald" })).estimate).toBeCloseTo(
    wald,
    5,
  );
  const all = await statistic({ hypothesis: ["intercept = 2", "x == 1", "variance = 1"] });
  const squares = data.x.reduce((sum, v, i) => sum + ((data.y[i] ?? 2 + v) - 2 - v) ** 2, 0);
  expect(all.estimate).toBeCloseTo(squares - r * (Math.log(variance) + 1), 5);
  expect(all.df).toBe(3);
});

test.each(["t", "normal"])(
  "with many %s draws, imputation gives the exact inference",
  async (proposal) => {
    const [ours, truth] = [
      await fit(data, { ...fractional, m: 20_000, proposal }),
      await fit(data, exact),
    ];
    for (const name of ["estimate", "se", "lower", "upper"])
      expectNear(field(ours, name), field(truth, name), 0.03);
    expectNear([ours.details.likelihood.bic], [truth.details.likelihood.bic], 0.1);
  },
);

test.each([30, 500])("with m = %i the estimate is the fixed point of the paper's EM", async (m) => {
  const result = await fit(data, { ...fractional, m }, ["parameter(model)", "lm(y ~ x)"]);
  expectNear(field(result).slice(3), field(result).slice(0, 2), 1e-5);
});

test("the grid sums a normal density as the draws themselves do", () => {
  const draws = standardDraws({ m: 300, proposal: "t", random: RandomStream.from(1) }, 1);
  const all = { ...draws, starts: Int32Array.of(0, 300) };
  for (const [centre, sd] of [
    [0, 1],
    [1.3, 0.5],
    [-2, 3],
  ]) {
    const area = ({ values, shares }) =>
      values.reduce((sum, z, k) => sum + shares[k] * Math.exp(-0.5 * ((z - centre) / sd) ** 2), 0);
    expect(Math.abs(area(gridded(all)) / area(all) - 1)).toBeLessThan(1e-3 / Math.sqrt(300));
  }
});

test("the fractional mean has the regression estimator's value and linearised variance", async () => {
  const n = data.x.length;
  const xMean = data.x.reduce((a, b) => a + b) / n;
  const centre = intercept + slope * xMean;
  const squares = data.x.reduce((sum, v, i) => {
    const fitted = intercept + slope * v;
    const gain = n * (1 / r + ((xMean - xBar) * (v - xBar)) / sxx);
    return sum + (fitted - centre + gain * ((data.y[i] ?? fitted) - fitted)) ** 2;
  }, 0);
  const [{ estimate, se }] = (await fit(data, { ...fractional, m: 4000 }, "mean(y)")).estimates;
  expectNear([estimate], [centre], 0.015);
  expectNear([se / Math.sqrt(squares / (n * (n - 1)))], [1], 0.02);
});

test("intervals for a share below a threshold cover it, even with few draws", async () => {
  let covered = 0;
  for (let seed = 0; seed < 150; seed++) {
    const result = await fit(line(100, seed), { ...fractional, m: 15 }, "mean(y < 3)", { seed });
    covered += result.estimates[0].lower < 0.5 && 0.5 < result.estimates[0].upper;
  }
  expectNear([covered / 150], [0.95], 3 * Math.sqrt((0.95 * 0.05) / 150));
});

test("under a design, the parameters are the weighted regression's, by either route to a variance", async () => {
  const big = line(90);
  const survey = {
    ...big,
    w: big.x.map((_, i) => 10 + 15 * (i % 3)),
    school: big.x.map((_, i) => i % 30),
  };
  const design = { weights: "w", cluster: "school" };
  const method = { ...fractional, predictors: "x", m: 600 };
  const estimand = ["parameter(model).x", "mean(y)"];
  const ours = await fit(survey, method, estimand, { design });
  const [peer] = (await fit(survey, "complete-case", "lm(y ~ x).x", { design })).estimates;
  expectNear([ours.estimates[0].estimate, ours.estimates[0].se], [peer.estimate, peer.se], 0.025);
  const jackknife = await fit(survey, method, estimand, {
    design: { ...design, variance: "jackknife" },
  });
  expectNear(field(jackknife, "se"), field(ours, "se"), 0.005);
  await expect(
    fit(survey, { ...method, interval: "likelihood-ratio" }, estimand, { design }),
  ).rejects.toThrow(/not chi-squared/);
});

test("impute keeps observed rows, and gives each input row a total weight of 1", async () => {
  const { result } = await impute(data, { method: { ...fractional, m: 20 } });
  const totals = data.x.map(() => 0);
  result.rows.forEach((row, k) => {
    totals[row] += result.weights[k];
    if (data.y[row] !== null) expect(result.data.column("y").values[k]).toBe(data.y[row]);
  });
  expectNear(
    totals,
    totals.map(() => 1),
    1e-12,
  );
  expect(result.rows.length).toBe(r + 20 * (data.x.length - r));
});

test("units and origins change nothing", async () => {
  const shifted = { x: data.x.map((v) => 2e6 + v / 1e3), y: data.y.map((v) => v && v * 1e9) };
  const [a, b] = await Promise.all(
    [data, shifted].map((d) => fit(d, fractional, "parameter(model).x")),
  );
  expectNear([b.estimates[0].lower / 1e12], [a.estimates[0].lower], 1e-5);
});

test("few draws, dropped predictors and columns outside the model are reported", async () => {
  const wide = { ...data, twice: data.x.map((v) => 2 * v), z: data.x.map(Math.sin) };
  const result = await fit(wide, { ...fractional, predictors: "x + twice", m: 10 });
  expect(codes(result).sort()).toEqual([
    "dropped-predictor",
    "few-effective-draws",
    "outside-model",
  ]);
});

test.each([
  [{ hypothesis: "x" }, /not an equation/],
  [{ hypothesis: "x >= 0" }, /not an equation/],
  [{ hypothesis: "z = 0" }, /"z" is not defined/],
  [{ hypothesis: ["x = 0", "2 * x = 0"] }, /follows from the others/],
  [{ hypothesis: "variance = 0" }, /inside the parameter space/],
  [{ hypothesis: "x = 0", columns: ["x", "y"] }, /option columns: The model regression has no use/],
  [{ hypothesis: "y = 0", outcome: "x" }, /column "y": It is a predictor/],
])("%j is refused with its cause", async (options, message) => {
  await expect(fit(data, { ...fractional, ...options }, "test")).rejects.toThrow(message);
});

test("data that cannot support the model are a failure to fit", async () => {
  await expect(
    fit({ x: [1.5, 2.5, 3.5, 5], y: [1.5, 2.5, 3.5, null] }, fractional),
  ).rejects.toThrow(FitError);
  const unseen = { ...data, g: data.y.map((v) => (v === null ? "b" : "a")) };
  await expect(fit(unseen, fractional)).rejects.toThrow(/say nothing about gb/);
});
