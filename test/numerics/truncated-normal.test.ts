import { describe, expect, it } from "vitest";
import { logPnorm } from "../../src/numerics/normal.js";
import {
  STRIP_EDGES,
  stripAtOrAfter,
  stripAtOrBefore,
  TAIL_SHARE,
} from "../../src/numerics/normal-strips.js";
import { RandomStream } from "../../src/numerics/random.js";
import {
  drawTruncatedNormal,
  truncatedNormalMoments,
} from "../../src/numerics/truncated-normal.js";

const INTERVALS = [
  [-Infinity, Infinity],
  [0, Infinity],
  [-Infinity, -1.3],
  [-0.4, 1.1],
  [2.3, Infinity],
  [2.9, 3.6],
  [-0.002, 0.003],
  [0.9, 0.91],
  [-6.2, -6],
  [4.9, 5.3],
  [40, Infinity],
  [-1000.002, -1000],
];

/** The distribution function, from upper tails in logs. */
function share(x, low, high) {
  if (high < 0) return 1 - share(-x, -high, -low);
  const passed = (y) => (y === Infinity ? 1 : -Math.expm1(logPnorm(-y) - logPnorm(-low)));
  return passed(x) / passed(high);
}

/** Simpson's rule about the point nearest to zero. */
function integrated(low, high) {
  const peak = Math.max(low, Math.min(high, 0));
  const reach = Math.min(9, 40 / Math.abs(peak));
  const [from, to] = [Math.max(low - peak, -reach), Math.min(high - peak, reach)];
  const [steps, sums] = [8000, [0, 0, 0]];
  for (let k = 0; k <= steps; k++) {
    const t = from + ((to - from) * k) / steps;
    const weight = (k % steps === 0 ? 1 : 2 + 2 * (k % 2)) * Math.exp(-t * (peak + t / 2));
    for (let power = 0; power < 3; power++) sums[power] += weight * t ** power;
  }
  const mass = (sums[0] * (to - from)) / steps / 3 / Math.sqrt(2 * Math.PI);
  return {
    mean: peak + sums[1] / sums[0],
    variance: sums[2] / sums[0] - (sums[1] / sums[0]) ** 2,
    logProbability: Math.log(mass) - peak ** 2 / 2,
  };
}

describe("drawTruncatedNormal", () => {
  it.each(INTERVALS)("follows the distribution function on (%d, %d)", (low, high) => {
    const random = RandomStream.from("truncated", low, high);
    const draws = new Float64Array(20_000).map(() => drawTruncatedNormal(random, low, high)).sort();
    expect(draws[0]).toBeGreaterThanOrEqual(low);
    expect(draws.at(-1)).toBeLessThanOrEqual(high);
    let distance = 0;
    for (let i = 0; i < draws.length; i += 10) {
      distance = Math.max(distance, Math.abs(share(draws[i], low, high) - i / draws.length));
    }
    // Kolmogorov's 0.1% point.
    expect(distance * Math.sqrt(draws.length)).toBeLessThan(1.95);
  });

  it("gives the value of equal limits, and NaN for disordered or undefined ones", () => {
    const random = RandomStream.from(1);
    expect(drawTruncatedNormal(random, 0.3, 0.3)).toBe(0.3);
    expect(drawTruncatedNormal(random, 1e200, Infinity)).toBe(1e200);
    expect(drawTruncatedNormal(random, 1, 0)).toBeNaN();
    expect(drawTruncatedNormal(random, Number.NaN, 0)).toBeNaN();
  });

  it("rests on strips that cover the tails and enclose every point", () => {
    expect(TAIL_SHARE).toBeLessThanOrEqual(1);
    expect(TAIL_SHARE).toBeGreaterThan(0.99);
    const points = Array.from({ length: 9000 }, (_, k) => (k - 4500) / 1111);
    const outside = points.filter(
      (x) => STRIP_EDGES[stripAtOrBefore(x)] > x || STRIP_EDGES[stripAtOrAfter(x) + 1] < x,
    );
    expect(outside).toEqual([]);
  });
});

describe("truncatedNormalMoments", () => {
  it.each([...INTERVALS, [1, 1 + 1e-9], [5.01, Infinity], [1e6, Infinity]])(
    "agrees with numerical integration on (%d, %d)",
    (low, high) => {
      const [ours, theirs] = [truncatedNormalMoments(low, high), integrated(low, high)];
      expect(ours.mean).toBeCloseTo(theirs.mean, 9);
      expect(ours.variance / theirs.variance).toBeCloseTo(1, 8);
      expect((ours.logProbability - 1) / (theirs.logProbability - 1)).toBeCloseTo(1, 9);
    },
  );
});
