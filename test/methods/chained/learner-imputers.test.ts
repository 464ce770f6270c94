import { expect, test } from "vitest";
import { defineLearner, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { mean, variance } from "../../../src/numerics/vectors.js";

const random = RandomStream.from("learner imputers");
const [a, b, e] = [0, 1, 2].map(() => [...random.normals(600)]);
const holed = (values) => values.map((value, i) => (i % 3 === 0 ? null : value));
const run = async (y, options) =>
  (
    await impute(
      { a, b, y: holed(y) },
      { method: { use: "chained", m: 2, iterations: 1, ...options } },
    )
  ).columns[0];
const IMPUTERS = [
  { imputer: "forest", tries: 2 },
  { learner: "forest", learner_options: { trees: 20, tries: 2 } },
];

test.each(IMPUTERS)("%j finds an interaction without main effects", async (options) => {
  const y = a.map((value, i) => 4 * Math.sign(value * b[i]) + 0.5 * e[i]);
  const { rows, draws } = await run(y, options);
  expect(draws[0].every((value) => y.includes(value))).toBe(true);
  expect(mean(draws[0].map((value, k) => +(value * y[rows[k]] > 0)))).toBeGreaterThan(0.8);
});

test.each(IMPUTERS)("%j imputes nominal levels from their predictors", async (options) => {
  const codes = a.map((value, i) => (value > 0 ? 1 : b[i] > 0 ? 0 : 2));
  const { rows, draws } = await run(
    codes.map((code) => "pqr"[code]),
    options,
  );
  expect(mean(draws[0].map((code, k) => +(code === codes[rows[k]])))).toBeGreaterThan(0.9);
});

test("matching on a learner varies between imputations as a proper imputation does", async () => {
  const flat = defineLearner({ name: "flat", fit: () => ({ predict: ([x]) => x.map(() => 0) }) });
  const { draws } = await run(e, { learner: flat, m: 400 });
  const observed = Float64Array.from(e.filter((_, i) => i % 3 > 0));
  // Noise in 200 draws, plus the posterior variance of a mean of 400.
  const proper = variance(observed) * (1 / 200 + 1 / 400);
  expect(Math.abs(variance(Float64Array.from(draws, mean)) / proper - 1)).toBeLessThan(0.2);
});

test("a forest that cannot split draws every observed row equally often", async () => {
  const y = a.map((_, i) => (i % 4 === 1 ? "yes" : "no"));
  const { draws } = await run(y, { imputer: "forest", min_node: 1000, m: 20 });
  expect(Math.abs(mean(Float64Array.from(draws, mean)) - 0.25)).toBeLessThan(0.025);
});
