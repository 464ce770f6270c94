import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { qnorm } from "../../../src/numerics/normal.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { mean, sortedQuantile } from "../../../src/numerics/vectors.js";
import { columnsOf, fitLearner, friedman, meanSquare, trainingRows } from "../training-rows.js";

const cubist = (options, ...rows) =>
  fitLearner({ learner: "cubist", ...options }, trainingRows(...rows));
const closeTo = (values) => [...values].map((value) => expect.closeTo(value, 8));
const random = RandomStream.from("cubist");
const [x, z] = [random.uniforms(200), random.uniforms(200)];
const skewed = x.map((value) => 5 + 10 * value - Math.log(random.uniform()));

test.each(["residuals", "outcome"])(
  "a plane is one exact rule when splitting on the %s",
  (split_on) => {
    const fit = cubist(
      { split_on },
      [x, z],
      x.map((value, i) => 1 + 2 * value - 3 * z[i]),
    );
    expect(fit.details.rules).toEqual([1, 1, 1, 1, 1]);
    expect([...fit.predict(columnsOf([0.5, 0.1], [0.5, 0.9]))]).toEqual(closeTo([0.5, -1.5]));
  },
);

test.each(["residuals", "outcome"])(
  "a line for each group of categories is found from the %s",
  (split_on) => {
    const group = x.map((_, i) => i % 4);
    const y = x.map((value, i) => (group[i] % 2 ? 20 + 3 * value : -2 * value));
    const fit = cubist({ split_on, committees: 1 }, [x, group], y, { levels: [0, 4] });
    expect(fit.details.rules).toEqual([2]);
    expect([...fit.predict(columnsOf([0.5, 0.5, 0.2, 0.2], [0, 1, 2, 3]))]).toEqual(
      closeTo([-1, 21.5, -0.4, 20.6]),
    );
  },
);

test("a rule's residuals have a mean of 0 if it is unbiased, and otherwise a median of 0", () => {
  const residuals = (unbiased) =>
    cubist({ unbiased, committees: 1, max_rules: 1 }, [x], skewed)
      .predict([x])
      .map((value, i) => skewed[i] - value);
  expect(mean(residuals(true))).toBeCloseTo(0, 10);
  expect(sortedQuantile(residuals(false).sort(), 0.5)).toBeCloseTo(0, 10);
  expect(mean(residuals(false))).toBeGreaterThan(0.1);
});

test("extrapolation stops at a share of the range, and never changes the outcome's sign", () => {
  const y = x.map((value) => 1 + 10 * value);
  const [low, high] = [Math.min(...y), Math.max(...y)];
  const far = (extrapolation) => [
    ...cubist({ extrapolation }, [x], y).predict(columnsOf([-50, 50])),
  ];
  expect(far(0)).toEqual(closeTo([low, high]));
  expect(far(0.05)).toEqual(closeTo([low - 0.05 * (high - low), high + 0.05 * (high - low)]));
  expect(far(1)).toEqual(closeTo([0, 2 * high - low]));
  expect(far(1)[0]).toBeGreaterThanOrEqual(0);
});

const [sample, others] = [400, 1000].map((rows) => friedman(random, rows));

test("committees, and splitting on residuals, each lower the error on Friedman's function", () => {
  const error = (options) =>
    meanSquare(cubist(options, sample.columns, sample.y).predict(others.columns), others.truth);
  expect(error({})).toBeLessThan(error({ committees: 1 }));
  expect(error({})).toBeLessThan(error({ split_on: "outcome" }));
  const linear = fitLearner({ learner: "linear" }, trainingRows(sample.columns, sample.y));
  expect(error({})).toBeLessThan(meanSquare(linear.predict(others.columns), others.truth) / 2);
});

test("no member has more rules than the limit", () => {
  const most = (options) => Math.max(...cubist(options, sample.columns, sample.y).details.rules);
  expect(most({})).toBeGreaterThan(3);
  expect(most({ max_rules: 3 })).toBe(3);
});

/** The rows of fixtures/cubist.R. */
function latticeRows(from, count) {
  const [a, b, c, e] = [2, 3, 5, 7].map((prime) =>
    Float64Array.from({ length: count }, (_, i) => ((from + i + 1) * Math.sqrt(prime)) % 1),
  );
  const columns = [a.map(qnorm), b.map(Math.cbrt), c.map((u) => -Math.log(u))];
  const index = a.map((_, i) => columns[0][i] + 4 * columns[1][i] + columns[2][i] - 4);
  const skewed = index.map((value, i) => 2 + (2 * value) ** 2 + qnorm(e[i]));
  return { columns, binary: index.map((value) => +(value > 0)), skewed };
}

test.each(["binary", "skewed"])(
  "it predicts a %s outcome nearly as well as R's Cubist",
  (outcome) => {
    const stored = JSON.parse(readFileSync("test/fixtures/cubist.json", "utf8"))[outcome];
    const { columns, [outcome]: truth } = latticeRows(0, 2000);
    const predictions = Array.from({ length: 10 }, (_, k) => {
      const own = latticeRows(2000 * (k + 1), 400);
      return cubist({}, own.columns, own[outcome], { binary: outcome === "binary" }).predict(
        columns,
      );
    });
    const bias = mean(predictions.map(mean)) - mean(truth);
    const mse = mean(predictions.map((values) => meanSquare(values, truth)));
    expect(Math.abs(bias)).toBeLessThan(Math.abs(stored.bias) + 0.01 * mean(truth));
    expect(mse).toBeLessThan(1.25 * stored.mse);
  },
);
