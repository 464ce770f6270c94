import { expect, test } from "vitest";
import { drawLogWeight, Gate } from "../../../src/models/bayesian-mixture/gate.js";
import { mixtureData, mixtureStore } from "../../../src/models/bayesian-mixture/model.js";
import { effectiveDraws } from "../../../src/numerics/chain-diagnostics.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { log1pExp } from "../../../src/numerics/special.js";
import { mean, variance } from "../../../src/numerics/vectors.js";

const grid = (from, to, count) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * (k + 0.5)) / count);

function expectMean(draws, truth) {
  const se = Math.sqrt(variance(draws) / effectiveDraws([draws]));
  expect(Math.abs(mean(draws) - truth)).toBeLessThan(4 * se);
}

test.each([
  [0, 1],
  [6, 0.3],
  [-3, 50],
])("log u has its exact law when its normal part is N(%d, %d)", (centre, spread) => {
  const points = grid(-50, 10, 3000);
  const weights = points.map((t) => Math.exp(-((t - centre) ** 2) / (2 * spread) - Math.exp(t)));
  const total = weights.reduce((a, b) => a + b);
  const random = RandomStream.from("log weight");
  const draws = new Float64Array(5000).map(() => drawLogWeight(random, centre, spread));
  for (const power of [1, 2]) {
    const moment = points.reduce((sum, t, k) => sum + t ** power * weights[k], 0) / total;
    expectMean(
      draws.map((t) => t ** power),
      moment,
    );
  }
});

test.each([
  ["an occupied", [0, 0, 1, 0, 1, 1]],
  ["an empty", [0, 0, 0, 0, 0, 0]],
])("%s component's coefficients have the posterior found by quadrature", (_, labels) => {
  const x = Float64Array.of(-1.5, -0.5, 0, 0.3, 1, 2);
  const prior = { components: 2, concentration: 0.5, gateSd: 1.5 };
  const data = mixtureData([x], [{ low: x, high: x }]);
  const store = mixtureStore(data, 2);
  store.column("labels", 0, 6).set(labels);
  const gate = new Gate(store, data, prior, RandomStream.from("gate"));
  const counts = Int32Array.from([0, 1], (g) => labels.filter((label) => label === g).length);
  const [slopes, intercepts] = [new Float64Array(6000), new Float64Array(6000)];
  for (let k = 0; k < slopes.length; k++) {
    gate.update(counts);
    [slopes[k], intercepts[k]] = gate.coefficients.subarray(2);
  }
  const sums = { total: 0, slope: 0, intercept: 0, square: 0 };
  for (const slope of grid(-7, 7, 50)) {
    for (const t of grid(-35, 4, 130)) {
      let log = 0.5 * t - Math.exp(t) - 0.5 * (slope / 1.5) ** 2;
      x.forEach((at, i) => void (log += labels[i] * (t + slope * at) - log1pExp(t + slope * at)));
      const weight = Math.exp(log);
      sums.total += weight;
      sums.slope += weight * slope;
      sums.intercept += weight * t;
      sums.square += weight * slope * slope;
    }
  }
  expectMean(slopes, sums.slope / sums.total);
  expectMean(intercepts, sums.intercept / sums.total);
  expectMean(
    slopes.map((slope) => slope * slope),
    sums.square / sums.total,
  );
});
