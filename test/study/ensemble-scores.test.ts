import { expect, test } from "vitest";
import { RandomStream } from "../../src/numerics/random.js";
import { mean, variance } from "../../src/numerics/vectors.js";
import { crps, intervalScore, ofEnsemble } from "../../src/study/ensemble-scores.js";

const values = Float64Array.from({ length: 40 }, (_, k) => k * k);
const ones = values.map(() => 1);

test("the CRPS is the mean error less half the mean difference", () => {
  const gap = (point) => mean(values.map((x) => Math.abs(x - point)));
  for (const truth of [-5, 100, 333])
    expect(crps(values, ones, truth)).toBeCloseTo(gap(truth) - mean(values.map(gap)) / 2, 9);
});

test("the interval score is the length, plus 2 / α times a miss", () => {
  // The 5% and 95% quantiles of forty values are the 2nd and the 38th.
  const length = 37 ** 2 - 1;
  [
    [9, 0],
    [-1, 40],
    [1400, 620],
  ].forEach(([truth, penalty]) => {
    expect(intervalScore(values, ones, truth, 0.9)).toBeCloseTo(length + penalty, 9);
  });
});

test.each([crps, intervalScore])(
  "the Monte Carlo error of rule %# is its spread over studies",
  (rule) => {
    const random = RandomStream.from(2025);
    const measures = Array.from({ length: 150 }, () => {
      const estimate = random.normals(60);
      const ensemble = [0, 1, 2, 3].map(() => estimate.map((x) => x + 0.2 * random.normal()));
      return ofEnsemble(rule)({ own: { estimate, ensemble }, truth: 0.5, level: 0.8 });
    });
    // Were the imputations taken as independent, the ratio would be a half.
    const ratio =
      mean(Float64Array.from(measures, ({ mcse }) => mcse)) /
      Math.sqrt(variance(Float64Array.from(measures, ({ value }) => value)));
    expect(Math.abs(ratio - 1)).toBeLessThan(0.33);
  },
);
