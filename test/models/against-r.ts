import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { choleskyInverse } from "../../src/numerics/matrices.js";

export const R = JSON.parse(
  readFileSync(new URL("../fixtures/imputation-models.json", import.meta.url), "utf8"),
);
export const column = (name) => Float64Array.from(R.data[name]);

/** R's optimisers stop near 1e-6, and polr finds its Hessian by differences. */
export function expectSameFit(fit, expected) {
  const { length } = expected.coefficients;
  const covariance = choleskyInverse(fit.lower, length);
  expect([...fit.coefficients]).toEqual(expected.coefficients.map((x) => expect.closeTo(x, 5)));
  expect([...covariance]).toEqual(expected.covariance.map((x) => expect.closeTo(x, 5)));
  expect(fit.logLikelihood).toBeCloseTo(expected.logLikelihood, 7);
}
