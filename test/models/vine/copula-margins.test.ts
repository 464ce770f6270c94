import { expect, test } from "vitest";
import { copulaMargin, isDiscrete } from "../../../src/models/vine/copula-margins.js";
import { pnorm, qnorm } from "../../../src/numerics/normal.js";

const ones = (values) => new Float64Array(values.length).fill(1);
const at = (margin, values) => margin.transform(Float64Array.from(values), ones(values));
const scores = Float64Array.from({ length: 400 }, (_, i) => qnorm((i + 0.5) / 400));
const KERNEL = { discrete: false, smoothing: 1 };

test("an empirical margin counts weights as rows, and puts a new value between its neighbours", () => {
  const [values, weights] = [Float64Array.of(5, 1, NaN, 3, 9), Float64Array.of(1, 2, 0, 0, 1)];
  const ranks = copulaMargin(values, weights, { discrete: false, smoothing: 0 });
  expect([...at(ranks, [1, 3, 5, 10]).upper.values]).toEqual([0.3, 0.5, 0.6, 0.9]);
  expect([0.01, 0.5, 0.51, 0.99].map(ranks.quantile)).toEqual([1, 1, 5, 9]);
  const { lower, upper } = at(
    copulaMargin(values, weights, { discrete: true, smoothing: 0 }),
    [5, 3],
  );
  expect([...lower.values, ...upper.values]).toEqual([0.5, 0.4, 0.75, 0.6]);
});

test("a kernel margin does not widen normal data, since their log density is quadratic", () => {
  const x = [-2, -1, 0.3, 1.5];
  at(copulaMargin(scores, ones(scores), KERNEL), x).upper.values.forEach((u, i) => {
    expect(Math.abs(u - pnorm(x[i]))).toBeLessThan(0.002);
  });
});

test("a kernel margin's quantile undoes it, in any units and beside a far outlier", () => {
  const values = scores.map((z, i) => (i === 0 ? 300 : Math.exp(z)));
  const [plain, moved] = [values, values.map((x) => 1e9 + 1e3 * x)].map((own) =>
    copulaMargin(own, ones(own), KERNEL),
  );
  for (const p of [0.01, 0.4, 0.97]) {
    expect(at(plain, [plain.quantile(p)]).upper.values[0]).toBeCloseTo(p, 10);
    expect((moved.quantile(p) - 1e9) / 1e3).toBeCloseTo(plain.quantile(p), 5);
  }
  expect(Math.abs(400 * (1 - at(plain, [200]).upper.values[0]) - 1)).toBeLessThan(0.3);
});

test("few values are cells, unless they are measurements that seldom repeat", () => {
  expect(isDiscrete(scores.slice(0, 15), true)).toBe(false);
  expect(isDiscrete(scores.map(Math.round), true)).toBe(true);
  expect(
    isDiscrete(
      scores.map((z) => Math.round(10 * z)),
      false,
    ),
  ).toBe(false);
});
