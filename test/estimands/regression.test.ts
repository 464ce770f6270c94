import { expect, test } from "vitest";
import { estimate } from "../../src/api/analysis.js";
import { dataset } from "../../src/data/from-input.js";
import { data, expectRelative, fit, R, weights } from "./reference.js";

const LINKS = ["logistic", "probit", "cloglog"];

test.each(R.models)(
  "$text matches R, weighted or not",
  async ({ text, terms, values, se, weighted }) => {
    const { estimates } = await estimate(data, { estimand: text, method: "complete-case" });
    expect(estimates.map(({ term }) => term)).toEqual(terms);
    // Fits stop within 1e-9 standard errors, so a coefficient near zero is judged on that scale.
    const expectCoefficients = (ours, expected) => {
      const gaps = expected.map((x, k) => Math.abs(ours[k] - x) / Math.max(Math.abs(x), se[k]));
      expect(Math.max(...gaps)).toBeLessThan(1e-8);
    };
    expectCoefficients(
      estimates.map((entry) => entry.estimate),
      values,
    );
    expectRelative(
      estimates.map((entry) => entry.se),
      se,
    );
    for (const unit of [1, 1e-12, 1e12]) {
      expectCoefficients(
        fit(text, { weights: weights.map((weight) => unit * weight) }).values,
        weighted,
      );
    }
  },
);

test.each(["lm", ...LINKS])("%s is unmoved by a predictor's scale and origin", (model) => {
  const plain = fit(`${model}(b ~ x + z)`);
  for (const [scale, origin] of [
    [1e-100, 0],
    [1e100, 0],
    [1, 1e6],
  ]) {
    const moved = fit(`${model}(b ~ I(${scale} * x + ${origin}) + z)`);
    const summary = (result, unit) => [
      unit * result.values[1],
      unit * Math.sqrt(result.model().covariance[4]),
      unit * result.derivatives()[1][0],
    ];
    expectRelative(summary(moved, scale), summary(plain, 1));
  }
});

test.each(["lm", ...LINKS])("%s drops an aliased column and says so", (model) => {
  const result = fit(`${model}(b ~ x + I(2 * x + 1) + z)`);
  expectRelative(result.values, [...fit(`${model}(b ~ x + z)`).values]);
  expect(result.diagnostics).toMatchObject([{ code: "dropped-predictor", column: "I(2 * x + 1)" }]);
});

test.each(LINKS)("%s names complete and quasi-complete separation", (model) => {
  expect(() => fit(`${model}(x > 0 ~ x)`)).toThrow("perfectly predicted in some rows by x");
  expect(() => fit(`${model}(b | g == 'c' ~ x + g)`)).toThrow("by gc.");
  expect(() => fit(`${model}(b & g != 'c' ~ x + g)`)).toThrow("by gc.");
  expect(() => fit(`${model}(x > 99 ~ 1)`)).toThrow("the same in every row");
});

test.each(LINKS)("%s fits data that only just overlap, or hold a far point", (model) => {
  const x = Array.from({ length: 200 }, (_, i) => i - 99.5);
  const b = x
    .map((value) => +(value > 0))
    .with(99, 1)
    .with(100, 0);
  const near = fit(`${model}(b ~ x)`, {}, dataset({ x, b }));
  const far = fit(`${model}(b ~ x)`, {}, dataset({ x: [...x, 1e4], b: [...b, 1] }));
  expect(near.values[1]).toBeGreaterThan(0.5);
  expectRelative(
    [far.values[1], far.derivatives()[1][99]],
    [near.values[1], near.derivatives()[1][99]],
    1e-6,
  );
});
