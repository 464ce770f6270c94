import { expect, test } from "vitest";
import { ConstrainedCovariance } from "../../../src/methods/latent-normal/constrained-covariance.js";
import { effectiveDraws } from "../../../src/numerics/chain-diagnostics.js";
import { cholesky, choleskyInverse } from "../../../src/numerics/matrices.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { dot, mean, squared, variance } from "../../../src/numerics/vectors.js";

test("the free covariances follow their posterior, found by integration, and the rest stay fixed", () => {
  const rows = 12;
  const scatter = Float64Array.of(14, 5, 8, 5, 10, 1, 8, 1, 11);
  const sums = [0, 0, 0, 0];
  for (let a = -0.99; a < 1; a += 0.02) {
    for (let b = -0.99; b < 1; b += 0.02) {
      const lower = cholesky(Float64Array.of(1, 0.5, a, 0.5, 1, b, a, b, 1), 3);
      if (!lower) continue;
      const density =
        (lower[4] * lower[8]) ** -rows * Math.exp(-dot(choleskyInverse(lower, 3), scatter) / 2);
      for (const [k, value] of [1, a, b, b * b].entries()) sums[k] += density * value;
    }
  }
  const covariance = new ConstrainedCovariance(["g", "g", "h"]);
  const random = RandomStream.from("constrained");
  const [a, b] = [new Float64Array(4000), new Float64Array(4000)];
  for (let k = -100; k < a.length; k++) {
    covariance.update(scatter, rows, random);
    [a[k], b[k]] = covariance.matrix.subarray(6);
  }
  for (const [k, draws] of [a, b, squared(b)].entries()) {
    const error = Math.sqrt(variance(draws) / effectiveDraws([draws]));
    expect(Math.abs(mean(draws) - sums[k + 1] / sums[0])).toBeLessThan(3.5 * error);
    expect(error).toBeLessThan(0.01);
  }
  expect([0, 1, 3, 4, 8].map((k) => covariance.matrix[k])).toEqual([1, 0.5, 0.5, 1, 1]);
});
