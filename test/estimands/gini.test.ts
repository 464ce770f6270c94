import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";
import { sampleVariance } from "../../src/methods/fit-rows.js";
import { RandomStream } from "../../src/numerics/random.js";

const gini = (y, weights) => parseEstimand("gini(y)").bind(dataset({ y }))({ weights });
const y = [3.5, 1, 0, 8, 3.5, 2, 20];
const weights = Float64Array.of(1, 2.5, 0.5, 1, 3, 0, 0.2);

test("the Gini coefficient is half the relative mean difference, with ties and weights", () => {
  const over = (f) => y.reduce((total, value, i) => total + weights[i] * f(value), 0);
  const expected = over((a) => over((b) => Math.abs(a - b))) / (2 * over(() => 1) * over((a) => a));
  expect(gini(y, weights).values[0]).toBeCloseTo(expected, 14);
});

test("its derivatives by the weights match finite differences", () => {
  const at = (row, shift) =>
    gini(
      y,
      weights.map((w, i) => w + shift * +(i === row)),
    ).values[0];
  const expected = y.map((_, row) => expect.closeTo((at(row, 1e-5) - at(row, -1e-5)) / 2e-5, 8));
  expect([...gini(y, weights).derivatives()[0]]).toEqual(expected);
});

test("an exponential sample has a Gini coefficient of 1/2, with variance 1/(12n)", () => {
  const sample = RandomStream.from(1)
    .uniforms(20_000)
    .map((u) => -Math.log(u));
  const fit = gini(sample);
  const se = Math.sqrt(1 / (12 * sample.length));
  expect(Math.abs(fit.values[0] - 0.5)).toBeLessThan(4 * se);
  const { covariance } = sampleVariance(fit, { data: dataset({ y: sample }) });
  expect(Math.sqrt(covariance[0]) / se).toBeCloseTo(1, 1);
});

test("negative values give a warning, and a mean that is not positive an error", () => {
  expect(gini([-1, 2, 5]).diagnostics[0].code).toBe("negative-values");
  expect(() => gini([-4, 1, 2])).toThrow(/positive mean/);
});
