import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { logPnorm } from "../../src/numerics/normal.js";
import { PlainKernel } from "../../src/numerics/normal-box/kernel.js";
import { latticeSteps } from "../../src/numerics/normal-box/lattice.js";
import { NormalBox } from "../../src/numerics/normal-box/normal-box.js";
import { simdKernel } from "../../src/numerics/normal-box/simd-kernel.js";
import { mean, variance } from "../../src/numerics/vectors.js";

const CASES = JSON.parse(
  readFileSync(new URL("../fixtures/normal-box.json", import.meta.url), "utf8"),
  (_, value) => ({ Inf: Infinity, "-Inf": -Infinity })[value] ?? value,
);
const simd = new NormalBox(simdKernel(20, 4096));
const plain = new NormalBox(new PlainKernel(20, 4096));

function state(box, { covariance, lower, upper, known = 0 }, reorder = true) {
  const size = lower.length;
  Object.assign(box, { known, bounded: size - known });
  box.lower.set(lower);
  box.upper.set(upper);
  for (let i = 0; i < size; i++)
    box.covariance.set(covariance.slice(i * size, (i + 1) * size), i * box.width);
  box.factorise(reorder);
  return box;
}

function estimates(box, points, count = 30) {
  return Float64Array.from({ length: count }, (_, seed) => {
    box.sample(points, 7919 * seed);
    return Math.exp(box.logProbability);
  });
}

describe.each(CASES)("for $title", (given) => {
  test("the probability is mvtnorm's, within the two errors", () => {
    const found = estimates(state(simd, given), 4096);
    const se = Math.sqrt(variance(found) / found.length);
    expect(se / given.probability).toBeLessThan(0.002);
    // The last term is for single precision.
    expect(Math.abs(mean(found) - given.probability)).toBeLessThan(
      4 * se + given.error + 2e-5 * given.probability,
    );
  });

  test("the kernel without WebAssembly gives the same probability and derivatives", () => {
    for (const box of [simd, plain]) {
      state(box, given).sample(128, 1);
      box.differentiate();
    }
    expect(simd.logProbability).toBeCloseTo(plain.logProbability, 3);
    for (let i = 0; i < given.lower.length; i++) {
      expect(simd.meanGradient[i]).toBeCloseTo(plain.meanGradient[i], 3);
      for (let j = 0; j <= i; j++)
        expect(simd.kernel.matrix[i * simd.width + j]).toBeCloseTo(
          plain.kernel.matrix[i * plain.width + j],
          2,
        );
    }
  });
});

test("reordering lowers the error, and the lattice beats independent points", () => {
  const given = CASES[3];
  const reordered = variance(estimates(state(simd, given), 1024));
  expect(reordered / given.probability ** 2).toBeLessThan(simd.dispersion / 1024 / 3);
  simd.order.set([...given.lower.keys()]);
  expect(variance(estimates(state(simd, given, false), 1024))).toBeGreaterThan(reordered);
});

test.each([1, 2, 3])(
  "with %i of 4 coordinates known, the derivatives are the numerical ones",
  (known) => {
    const covariance = [
      2, 0.6, -0.3, 0.5, 0.6, 1, 0.2, 0.4, -0.3, 0.2, 1.5, -0.6, 0.5, 0.4, -0.6, 1,
    ];
    const given = {
      covariance,
      lower: [0.7, -0.2, 0.3, -Infinity],
      upper: [0.7, 0.9, Infinity, 0.1],
      known,
    };
    const evaluate = (changes, reorder) => {
      state(simd, { ...given, ...changes }, reorder).sample(4096, 3);
      return simd.logDensity + simd.logProbability;
    };
    const slope = (changed) =>
      (evaluate(changed(0.005), false) - evaluate(changed(-0.005), false)) / 0.01;
    evaluate({}, true);
    simd.differentiate();
    const [order, byMean, twice] = [simd.order, simd.meanGradient, simd.kernel.matrix].map((x) =>
      x.slice(),
    );
    for (let a = 0; a < 4; a++) {
      const moved = (limits, h) => limits.map((x, i) => (i === order[a] ? x - h : x));
      expect(byMean[a]).toBeCloseTo(
        slope((h) => ({ lower: moved(given.lower, h), upper: moved(given.upper, h) })),
        2,
      );
      for (let b = 0; b <= a; b++) {
        const pair = [4 * order[a] + order[b], 4 * order[b] + order[a]];
        const numerical = slope((h) => ({
          covariance: covariance.map((x, k) => (pair.includes(k) ? x + h : x)),
        }));
        expect(twice[a * simd.width + b] / (a === b ? 2 : 1)).toBeCloseTo(numerical, 2);
      }
    }
  },
);

test.each([
  ["SIMD", simd],
  ["plain", plain],
])(
  "with the %s kernel, a box whose probability underflows has its log, and draws inside it",
  (_, box) => {
    state(box, { covariance: [1, 0, 0, 1], lower: [40, -Infinity], upper: [Infinity, -9] }).sample(
      64,
      1,
    );
    expect(box.logProbability / (logPnorm(-40) + logPnorm(-9))).toBeCloseTo(1, 2);
    for (let s = 0; s < 64; s++) {
      expect(box.kernel.drawAt(0, s)).toBeGreaterThan(39.999);
      expect(box.kernel.drawAt(1, s)).toBeLessThan(-8.999);
    }
  },
);

test("the single-precision Φ and Φ⁻¹ keep their stated accuracy", () => {
  for (let limit = -9.9; limit < 6; limit += 0.13) {
    for (const box of [simd, plain])
      state(box, { covariance: [1], lower: [-Infinity], upper: [limit] }).sample(16, 5);
    expect(Math.abs(simd.logProbability - logPnorm(limit))).toBeLessThan(2e-5);
    for (let s = 0; s < 16; s++) {
      const exact = plain.kernel.drawAt(0, s);
      expect(Math.abs(simd.kernel.drawAt(0, s) - exact)).toBeLessThan(
        2e-5 * Math.max(1, Math.abs(exact)),
      );
    }
  }
});

test("points are added until the precision is met, or the limit", () => {
  state(simd, CASES[4]).sampleUntil(16, 4096, 0.05, 1);
  expect(simd.points).toBeGreaterThan(16);
  expect(simd.dispersion / simd.points).toBeLessThanOrEqual(0.05 ** 2);
  simd.sampleUntil(16, 64, 0.05, 1);
  expect(simd.points).toBe(64);
});

test("each coordinate of a lattice has one point in each stratum", () => {
  for (const step of latticeSteps(256, 12))
    expect(new Set(Array.from({ length: 256 }, (_, i) => Math.imul(i, step) >>> 24)).size).toBe(
      256,
    );
});
