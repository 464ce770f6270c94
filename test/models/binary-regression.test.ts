import { expect, test } from "vitest";
import { fitBinary } from "../../src/models/binary-regression.js";

test("a cloglog fit with one far-out row converges to R's answer, with no false separation", () => {
  const x = Float64Array.of(0.1, 285.4, 0, 0, 0.5, 1.5, 0, 0.5, 0.2);
  const fit = fitBinary([x.map(() => 1), x], Float64Array.of(0, 1, 0, 0, 1, 1, 1, 1, 1), {
    link: "cloglog",
  });
  expect(fit.separation).toBeUndefined();
  expect(fit.coefficients[0]).toBeCloseTo(-1.33487, 3);
  expect(fit.coefficients[1]).toBeCloseTo(9.718471, 2);
});
