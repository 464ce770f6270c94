import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { crossValidateLasso, drawFolds } from "../../../src/models/lasso/cross-validate.js";
import { lassoPath } from "../../../src/models/lasso/lasso-path.js";
import { RandomStream } from "../../../src/numerics/random.js";

const R = JSON.parse(readFileSync(new URL("../../fixtures/lasso.json", import.meta.url), "utf8"));
const first = (values, rows = values.length) => Float64Array.from(values.slice(0, rows));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const columns = R.columns.map((x) => first(x));

test.each(R.paths)(
  "the $family path on $rows rows equals glmnet's (weights and penalty factors: $weighted)",
  ({ family, rows, weighted, penalised, lambda, explained, shown, coefficients }) => {
    const options = {
      family,
      tolerance: 1e-20,
      weights: weighted ? first(R.weights, rows) : undefined,
      penalties: penalised ? R.penalties : undefined,
    };
    const x = R.columns.map((column) => first(column, rows));
    const path = [...lassoPath(x, first(R.outcomes[family], rows), options)];
    expect(path.map((fit) => fit.lambda)).toEqual(near(lambda, 7));
    expect(path.map((fit) => fit.explained)).toEqual(near(explained, 7));
    shown.forEach((k, row) => {
      expect([path[k].intercept, ...path[k].coefficients]).toEqual(near(coefficients[row], 5));
    });
  },
);

test.each(R.validations)("$family cross-validation equals cv.glmnet's", (expected) => {
  const { family } = expected;
  const y = first(R.outcomes[family]);
  const options = { family, weights: first(R.weights), folds: R.folds };
  const whole = crossValidateLasso(columns, y, { ...options, tolerance: 1e-20, exhaustive: true });
  expect(whole.path.map((fit) => fit.error)).toEqual(near(expected.error, 6));
  expect(whole.path.map((fit) => fit.errorSe)).toEqual(near(expected.errorSe, 6));
  const quick = crossValidateLasso(columns, y, options);
  expect([quick.minimum.lambda, quick.oneSe.lambda]).toEqual(
    near([expected.minimum, expected.oneSe], 7),
  );
});

test("a constant column gets no coefficient, and a constant outcome is refused", () => {
  const constant = new Float64Array(90).fill(0.1);
  const y = first(R.outcomes.gaussian);
  const last = [...lassoPath([constant, ...columns], y)].at(-1);
  expect([...last.coefficients]).toEqual([0, ...[...lassoPath(columns, y)].at(-1).coefficients]);
  expect(() => [...lassoPath(columns, constant)]).toThrow(/one value only/);
});

test("the path stays finite on separated data", () => {
  const y = columns[0].map((x) => +(x > 3));
  const last = [...lassoPath(columns, y, { family: "logistic" })].at(-1);
  expect(last.explained).toBeGreaterThan(0.99);
  expect(last.coefficients.every(Number.isFinite)).toBe(true);
});

test("folds share out a rare stratum equally", () => {
  const strata = Float64Array.from({ length: 50 }, (_, i) => +(i < 5));
  const folds = drawFolds(RandomStream.from(1), strata, 5);
  expect([...folds.slice(0, 5)].sort()).toEqual([0, 1, 2, 3, 4]);
  expect(folds.filter((fold) => fold === 3)).toHaveLength(10);
});
