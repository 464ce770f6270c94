import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";
import { completeDataset, dataset, estimate, FitError, impute } from "../../src/index.js";
import { sampleVariance } from "../../src/methods/fit-rows.js";
import { dot } from "../../src/numerics/vectors.js";
import { expectRelative } from "./reference.js";

const R = JSON.parse(
  readFileSync(new URL("../fixtures/latent-normal.json", import.meta.url), "utf8"),
);
const data = dataset(R.full);
const weights = Float64Array.from(R.weights);
const fit = (text, weighting = {}, rows = data) => parseEstimand(text).bind(rows)(weighting);

describe("multinomial", () => {
  test("has nnet's terms, coefficients and covariance", () => {
    const ours = fit("multinomial(g ~ x + b)");
    expect(ours.terms).toEqual(R.multinomial.terms);
    expectRelative(ours.values, R.multinomial.values, 1e-5);
    expectRelative(ours.model().covariance, R.multinomial.covariance, 1e-4);
    expectRelative(fit("multinomial(g ~ x + b)", { weights }).values, R.multinomial.weighted, 1e-5);
  });

  test.each(["x + g", "0 + x", "I(1e9 * x) + I(1e-6 * y + 1)"])(
    "of two levels on %s is logistic regression",
    (terms) => {
      const [ours, binary] = ["multinomial", "logistic"].map((name) =>
        fit(`${name}(b ~ ${terms})`),
      );
      expectRelative(ours.values, [...binary.values], 1e-6);
      expectRelative(ours.model().covariance, [...binary.model().covariance], 1e-6);
    },
  );

  test("reports an absent level and a redundant predictor", () => {
    const { terms, diagnostics } = fit('multinomial(g ~ x + I(2 * x), where = g != "a")');
    expect(terms).toEqual(["c:(Intercept)", "c:x"]);
    expect(diagnostics.map(({ code }) => code)).toEqual(["empty-level", "dropped-predictor"]);
  });

  test("refuses separation, a single level and a numeric outcome", () => {
    expect(() => fit('multinomial(g ~ I(g == "b"))')).toThrow(FitError);
    expect(() => fit('multinomial(g ~ x, where = g == "b")')).toThrow(/same in every row/);
    expect(() => fit("multinomial(y ~ x)")).toThrow(/factor\(y\)/);
  });
});

describe("cov_matrix", () => {
  const pairs = { "x:x": "variance(x)", "y:x": "cov(y, x)", "gb:ga": 'cov(g == "b", g == "a")' };

  test.each([{}, { weights }])("holds each cov(), with its variance", (weighting) => {
    const all = fit("cov_matrix(x + y + g)", weighting);
    const { covariance } = sampleVariance(all, { data, ...weighting });
    expect(all.terms).toHaveLength(15);
    for (const [term, text] of Object.entries(pairs)) {
      const [k, one] = [all.terms.indexOf(term), fit(text, weighting)];
      const [expected] = sampleVariance(one, { data, ...weighting }).covariance;
      expectRelative([all.values[k], covariance[16 * k]], [one.values[0], expected]);
    }
  });

  test("has the linearised covariance over several blocks of rows", () => {
    const long = data.take(Array.from({ length: 1100 }, (_, i) => (i * i) % 113));
    const all = fit("cov_matrix(x + y)", {}, long);
    const { covariance } = sampleVariance({ ...all, model: undefined }, { data: long });
    expectRelative(all.model().covariance, [...covariance]);
  });

  test("refuses an outcome, and too many columns", () => {
    expect(() => fit("cov_matrix(y ~ x)")).toThrow(/no outcome/);
    expect(() => fit("cov_matrix(factor(x))")).toThrow(/limit is 40/);
  });
});

describe.each(["multinomial(g ~ x + b)", "cov_matrix(x + y + b)"])("%s", (text) => {
  test("has the derivatives by the weights", () => {
    const derivatives = fit(text, { weights }).derivatives();
    for (const row of [0, 57]) {
      const [above, below] = [1e-2, -1e-2].map(
        (step) => fit(text, { weights: weights.with(row, weights[row] + step) }).values,
      );
      for (const [k, column] of derivatives.entries())
        expect(column[row]).toBeCloseTo((above[k] - below[k]) / 2e-2, 5);
    }
  });

  test("solves its estimating equations", () => {
    const equations = parseEstimand(text).equations(data);
    const theta = equations.solve(weights);
    for (const column of equations.at(theta)) expect(dot(column, weights)).toBeCloseTo(0, 5);
    const divisor = text.startsWith("cov") ? 119 / 120 : 1;
    const expected = [...fit(text, { weights }).values].map((value) => value * divisor);
    expectRelative(equations.report(theta).values, expected);
  });
});

describe("within_variance", () => {
  const squaredErrors = async (rows, estimand) =>
    (await estimate(rows, { estimand, method: "complete-case" })).estimates.map(
      ({ se }) => se ** 2,
    );

  test.each(["lm(y ~ x)", "cor(x, y)"])(
    "of %s is its mean squared standard error",
    async (text) => {
      const imputed = await impute(dataset(R.holes), {
        method: { use: "gerbil", m: 2, iterations: 3 },
      });
      const [first, second] = await Promise.all(
        [0, 1].map((index) => squaredErrors(completeDataset(imputed, index), text)),
      );
      const own = `within_variance(${text})`;
      expectRelative(fit(own, {}, completeDataset(imputed, 0)).values, first);
      // The estimand before it may or may not be the one whose fits it can share.
      for (const before of [text, "mean(y)"]) {
        const { estimates } = await estimate(imputed, { estimand: [before, own] });
        const ours = estimates.filter(({ estimand }) => estimand === own);
        const expected = first.map((value, k) => (value + second[k]) / 2);
        expectRelative(
          ours.map((entry) => entry.estimate),
          expected,
        );
        expect(ours[0].se).toBeNaN();
      }
    },
  );

  test("is refused under weights, and inside another estimand", () => {
    expect(() => fit("within_variance(mean(y))", { weights })).toThrow(/completed datasets/);
    expect(() => fit("sqrt(within_variance(mean(y)))")).toThrow(/outermost/);
  });
});
