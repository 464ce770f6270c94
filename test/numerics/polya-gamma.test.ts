import { expect, test } from "vitest";
import { pchisq } from "../../src/numerics/distributions.js";
import { pnorm, logPnorm } from "../../src/numerics/normal.js";
import { drawPolyaGamma } from "../../src/numerics/polya-gamma.js";
import { RandomStream } from "../../src/numerics/random.js";
import { filled, mean, variance } from "../../src/numerics/vectors.js";

const COUNT = 60_000;

function sample(c, count = COUNT) {
  const draws = new Float64Array(count);
  drawPolyaGamma(RandomStream.from("polya-gamma", c), filled(count, c), draws);
  return draws;
}

/** The distribution function, as an alternating sum of inverse Gaussian ones. */
function probabilityBelow(omega, c) {
  const [x, z] = [4 * omega, Math.abs(c) / 2];
  let total = 0;
  for (let k = 0; k < 40; k++) {
    const a = 2 * k + 1;
    const near = Math.exp(z - a * z) * pnorm((z * x - a) / Math.sqrt(x));
    const far = Math.exp(z + a * z + logPnorm(-(z * x + a) / Math.sqrt(x)));
    total += (-1) ** k * (near + far);
  }
  return (1 + Math.exp(-2 * z)) * total;
}

// Both ends of a band, both signs, and both sides of the change to the inverse Gaussian.
test.each([1e-3, 0.166, -1, 2.499, 2.5, 9.1, -39.99, 40, 5000])(
  "PG(1, %d) has the mean and variance of Polson, Scott and Windle",
  (c) => {
    const draws = sample(c);
    const centre = Math.tanh(c / 2) / (2 * c);
    const spread = (2 * Math.tanh(c / 2) - c / Math.cosh(c / 2) ** 2) / (4 * c ** 3);
    expect(Math.abs(mean(draws) - centre)).toBeLessThan(4 * Math.sqrt(spread / COUNT));
    const squares = draws.map((x) => (x - centre) ** 2);
    expect(Math.abs(mean(squares) - spread)).toBeLessThan(4 * Math.sqrt(variance(squares) / COUNT));
  },
);

test.each([0, 3.16, 25])("PG(1, %d) has the exact distribution, far into both tails", (c) => {
  const count = 300_000;
  const edges = [1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.997, 0.999, 0.9999];
  const cuts = edges.map((p) => {
    let [low, high] = [0, 4];
    for (let step = 0; step < 40; step++) {
      if (probabilityBelow((low + high) / 2, c) < p) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return low;
  });
  const counts = new Float64Array(edges.length + 1);
  for (const x of sample(c, count)) {
    let bin = 0;
    while (x > cuts[bin]) bin++;
    counts[bin]++;
  }
  const statistic = counts.reduce((total, seen, k) => {
    const expected = count * ((edges[k] ?? 1) - (edges[k - 1] ?? 0));
    return total + (seen - expected) ** 2 / expected;
  }, 0);
  expect(pchisq(statistic, edges.length, true)).toBeGreaterThan(1e-3);
});

test("every band gives its own mean, and the same draws whether or not it was used before", () => {
  const tilts = Float64Array.from({ length: 45_000 }, (_, i) => (i + 0.5) / 1000);
  const [first, again] = [0, 1].map(() => {
    const draws = new Float64Array(tilts.length);
    drawPolyaGamma(RandomStream.from("bands"), tilts, draws);
    return draws;
  });
  expect(first.every((x, i) => x === again[i])).toBe(true);
  const ratios = first.map((x, i) => (x * 2 * tilts[i]) / Math.tanh(tilts[i] / 2));
  for (let start = 0; start < ratios.length; start += 500) {
    const part = ratios.subarray(start, start + 500);
    expect(Math.abs(mean(part) - 1)).toBeLessThan(4.5 * Math.sqrt(variance(part) / 500));
  }
});
