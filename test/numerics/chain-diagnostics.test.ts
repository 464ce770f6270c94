import { expect, test } from "vitest";
import { effectiveDraws, splitRHat } from "../../src/numerics/chain-diagnostics.js";
import { RandomStream } from "../../src/numerics/random.js";

function autoregression(rho, seed) {
  let x = 0;
  return RandomStream.from("chain", seed)
    .normals(10_000)
    .map((noise) => {
      x = rho * x + noise;
      return x;
    });
}

test.each([0, 0.5, 0.9])(
  "chains with autocorrelation %f are worth (1 − ρ)/(1 + ρ) of their draws",
  (rho) => {
    const chains = [1, 2, 3, 4].map((seed) => autoregression(rho, seed));
    expect(Math.abs(effectiveDraws(chains) / ((40_000 * (1 - rho)) / (1 + rho)) - 1)).toBeLessThan(
      0.15,
    );
    expect(splitRHat(chains)).toBeLessThan(1.01);
  },
);

test("a single chain that drifts has a high R-hat and few effective draws", () => {
  const chains = [autoregression(0, 1).map((x, i) => x + i / 2000)];
  expect(splitRHat(chains)).toBeGreaterThan(1.5);
  expect(effectiveDraws(chains)).toBeLessThan(10);
});
