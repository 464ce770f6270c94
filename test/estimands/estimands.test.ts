import { expect, test } from "vitest";
import { defineEstimand, estimate } from "../../src/api/analysis.js";
import { dataset } from "../../src/data/from-input.js";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";
import { sampleVariance } from "../../src/methods/fit-rows.js";
import { FitError } from "../../src/numerics/errors.js";
import { RandomStream } from "../../src/numerics/random.js";
import { data, expectRelative, fit, R, weights } from "./reference.js";

const completeCase = async (estimand, rows = data) =>
  (await estimate(rows, { estimand, method: "complete-case" })).estimates;
const errors = (result, rows) => {
  const { covariance } = sampleVariance(result, rows);
  return result.terms.map((_, k) => Math.sqrt(covariance[k * (result.terms.length + 1)]));
};

test.each(Object.keys(R.weighted))("weighted %s and its error match the survey package", (text) => {
  const result = fit(text, { weights });
  expectRelative(result.values, R.weighted[text].values);
  expectRelative(errors(result, { data, weights }), R.weighted[text].se);
});

// Unweighted domain means and regressions have textbook variances instead, tested apart.
test.each(Object.keys(R.plain).slice(0, -3))(
  "complete-case %s matches the survey package",
  async (text) => {
    const estimates = await completeCase(text);
    expectRelative(
      estimates.map((entry) => entry.estimate),
      R.plain[text].values,
    );
    expectRelative(
      estimates.map((entry) => entry.se),
      R.plain[text].se,
    );
  },
);

test("intervals match t.test and confint", async () => {
  const [domain, slope] = await completeCase(["mean(y, where = g == 'a')", "lm(y ~ x).x"]);
  expectRelative([domain.lower, domain.upper], R.domainInterval);
  expectRelative([slope.lower, slope.upper], R.slopeInterval);
});

test("a complete-case total stands for every row", async () => {
  const [total] = await completeCase("total(y)", { y: [1.5, 2.5, null, null] });
  expectRelative([total.estimate, total.se], [8, 2]);
});

const moments = defineEstimand({
  name: "moments",
  arguments: ["y"],
  terms: ["mean", "variance"],
  start: ([y]) => [y[0], (y[0] - y[1]) ** 2],
  equation: ([mean, variance], [y]) => [y - mean, (y - mean) ** 2 - variance],
});
const centre = defineEstimand({
  name: "centre",
  arguments: ["y", "scale"],
  start: ([y]) => [y[0]],
  equation: ([theta], [y, scale]) => [Math.tanh((y - theta) / scale)],
});
const own = (text, weighting) => fit(text, weighting, data, [moments, centre]);

test.each([
  ...Object.keys(R.weighted),
  "probit(b ~ x + z)",
  "cloglog(b ~ x + z)",
  "exp(logistic(b ~ x, where = z > 0.3))",
  "(lm(y ~ x) - lm(z ~ x)).x / sd(y)",
  "2^mean(x) * -atanh(cor(x, y))",
  "moments(y)",
  "centre(y, 2)",
])("the derivatives of %s are those by the weights", (text) => {
  const derivatives = own(text, { weights }).derivatives();
  for (const row of [0, 7, 31, R.data.g.indexOf("a")]) {
    const [above, below] = [1e-3, -1e-3].map(
      (step) => own(text, { weights: weights.with(row, weights[row] + step) }).values,
    );
    derivatives.forEach((column, k) => {
      expect(column[row]).toBeCloseTo((above[k] - below[k]) / 2e-3, 6);
    });
  }
});

test.each([...Object.keys(R.weighted), "median(y)"])(
  "a row of weight zero does not count in %s",
  (text) => {
    const rest = data.take(Array.from({ length: 55 }, (_, row) => row + 5));
    const expected = fit(text, { weights: weights.slice(5) }, rest).values;
    expectRelative(fit(text, { weights: weights.slice().fill(0, 0, 5) }).values, [...expected]);
  },
);

test("an own equation reproduces the built-in moments", () => {
  const [ours, builtIn] = ["moments(y).variance", "variance(y) * 59 / 60"].map((text) =>
    own(text, { weights }),
  );
  expectRelative(ours.values, [...builtIn.values]);
  expectRelative(errors(ours, { data, weights }), errors(builtIn, { data, weights }));
});

test.each([
  [1e-14, 0],
  [1e12, 0],
  [1, 1e8],
])("an own equation is unmoved by scale %d and origin %d", (scale, origin) => {
  const plain = own("centre(y, 2)");
  const moved = own(`(centre(${scale} * y + ${origin}, ${2 * scale}) - ${origin}) / ${scale}`);
  expectRelative(moved.values, [...plain.values], 1e-7);
  expectRelative(errors(moved, { data }), errors(plain, { data }), 1e-6);
});

test("an own equation finds a root of zero among large values", () => {
  const rows = dataset({ y: [1.1e9, -0.7e9, -0.4e9 + 0.1, -0.1] });
  expect(fit("moments(y)", {}, rows, [moments]).values[0]).toBeCloseTo(0, 4);
});

test("quantiles are R's type 2, with weights as repeats", () => {
  const values = (weighting) =>
    R.quantiles.p.map((p) => fit(`quantile(y, ${p})`, weighting).values[0]);
  expectRelative(values({}), R.quantiles.plain);
  expectRelative(values({ weights }), R.quantiles.weighted);
});

test.each([0.25, 0.5, 0.9])("intervals for the %d quantile cover about 95% of the time", (p) => {
  const random = RandomStream.from("coverage", p);
  const estimand = parseEstimand(`quantile(y, ${p})`);
  let covered = 0;
  for (let replicate = 0; replicate < 600; replicate++) {
    const values = random.uniforms(400).map((u) => -Math.log(u));
    const rows = data
      .select([])
      .take(new Int32Array(400))
      .withColumns([{ name: "y", type: "continuous", values }]);
    const result = estimand.bind(rows)();
    covered +=
      Math.abs(result.values[0] + Math.log(1 - p)) < 1.966 * errors(result, { data: rows })[0];
  }
  expect(Math.abs(covered / 600 - 0.95)).toBeLessThan(3.5 * Math.sqrt((0.95 * 0.05) / 600));
});

test("a quantile tied at the maximum has a warning and a positive error", () => {
  const rows = dataset({ y: Array.from({ length: 100 }, (_, i) => (i < 48 ? 1.5 : 2.5)) });
  const result = fit("median(y)", {}, rows);
  expect(result.diagnostics).toMatchObject([{ code: "unreliable-quantile" }]);
  expect(errors(result, { data: rows })[0]).toBeGreaterThan(0.1);
});

test("degenerate data give an exact value, a warning or a FitError", () => {
  expect(errors(fit("sd(0 * y)"), { data })).toEqual([0]);
  expect(fit("cor(y, 0.3 * y)").values[0]).toBe(1);
  expect(fit(`ratio(y, z, where = y == ${R.data.y[0]})`).diagnostics).toMatchObject([
    { code: "single-row-domain" },
  ]);
  expect(() => fit("cor(x, b)", { weights: Float64Array.from(R.data.b) })).toThrow("constant");
  for (const text of ["mean(y, where = x > 99)", "ratio(y, 0)", "log(-mean(z))"]) {
    expect(() => fit(text)).toThrow(FitError);
  }
});

test("a dot reads only the columns that stay in the formula", () => {
  const rows = data.withColumns([{ name: "id", type: "text", cells: R.data.g }]);
  const estimand = parseEstimand("lm(y ~ . - id - g - h - k - b, where = b == 1)");
  expect(estimand.columns(rows).toSorted()).toEqual(["b", "x", "y", "z"]);
  expect(estimand.bind(rows)().terms).toEqual(["(Intercept)", "x", "z"]);
});

test("a term can be picked in R's spelling", () => {
  expectRelative(fit("lm(y ~ I(x/2)).`I(x/2)`").values, [2 * fit("lm(y ~ x).x").values[0]]);
});

test("a function of a method's parameter follows the delta method", () => {
  const block = {
    terms: ["a", "b"],
    values: Float64Array.of(1, 2),
    covariance: Float64Array.of(1, 0, 0, 9),
  };
  const result = parseEstimand("parameter(response).b^2").fit(block);
  expect([result.values[0], result.model().covariance[0]]).toEqual([4, 144]);
});

test.each([
  ["mean(2 * y - x)", "mean"],
  ["ratio(y, x)", "mean"],
  ["total(y, where = b == 1)", "domain"],
  ["mean(y < 2)", "distribution"],
  ["mean(x * y)", "distribution"],
  ["lm(y ~ x).x", "association"],
])("%s is of kind %s", (text, kind) => {
  expect(parseEstimand(text).kinds).toEqual([kind]);
});

test.each([
  ["y", "mean(y)"],
  ["y ~ x", "lm(y ~ x)"],
  ["maen(y)", 'Did you mean "mean"?'],
  ["mean(y, b == 1)", "where = "],
  ["mean(y, where = k)", "true or false"],
  ["mean(is_missing(y))", "always false"],
  ["mean(y) > 2", "a condition goes inside"],
  ["quantile(y, 50)", "between 0 and 1"],
  ["lm(y ~ x).X", 'Did you mean "x"?'],
  ["lm(y ~ x) - lm(y ~ z)", "different terms"],
  ["logistic(g ~ x)", "3 levels"],
  ["parameter(response).x + mean(y)", "separately"],
])("%s is refused with a remedy", (text, words) => {
  expect(() => fit(text)).toThrow(words);
});
