import { expect, test } from "vitest";
import { fitPoisson } from "../../src/models/poisson-regression.js";
import { choleskyInverse } from "../../src/numerics/matrices.js";
import stored from "../fixtures/poisson-regression.json";

const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test("coefficients, their covariance and the dispersion equal those of R's glm", () => {
  const [x, z, y] = [stored.x, stored.z, stored.y].map((values) => Float64Array.from(values));
  const fit = fitPoisson([x, z], y);
  expect([...fit.coefficients]).toEqual(closeTo(stored.coefficients, 7));
  expect([...choleskyInverse(fit.lower, 3)]).toEqual(closeTo(stored.covariance, 5));
  expect(fit.dispersion).toBeCloseTo(stored.dispersion, 6);
});

test("a group of zeros has no finite fit, except under a penalty, whose equations then hold", () => {
  const [x, y] = [Float64Array.of(-1, -1, 1, 1), Float64Array.of(0, 0, 2, 4)];
  expect(fitPoisson([x], y)).toBeUndefined();
  const [a, b] = fitPoisson([x], y, [0.5]).coefficients;
  const [low, high] = [2 * Math.exp(a - b), 2 * Math.exp(a + b)];
  expect([low + high, 6 - high + low]).toEqual(closeTo([6, 0.5 * b], 6));
});
