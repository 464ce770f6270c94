import { expect, test } from "vitest";
import { estimate, impute } from "../../../src/index.js";
import { parseEstimand } from "../../../src/estimands/parse-estimand.js";
import { penalisedDraws } from "../../../src/methods/bayesian-mixture/penalised-draws.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { dot, mean, sum, variance } from "../../../src/numerics/vectors.js";
import { quick, simulate, unless } from "./simulate.js";

const ROWS = 60;
const row = (lost) => (random, i) => {
  const x = random.normal();
  return { x, y: unless(lost(i), 10 + x + random.normal()) };
};
const complete = simulate(
  ROWS,
  row(() => false),
);
const incomplete = simulate(
  ROWS,
  row((i) => i % 2 === 0),
);
const [x, y] = ["x", "y"].map((name) => complete.column(name).values);
const bootstrap = (options) => quick({ interval: "bootstrap", components: 1, ...options });
const only = async (data, estimand, settings) =>
  (await estimate(data, { estimand, ...settings })).estimates[0];

test("on complete data it is the Bayesian bootstrap, for a mean and for a total", async () => {
  const settings = bootstrap({ resamples: 2000 });
  const found = await only(complete, "mean(y)", settings);
  const se = Math.sqrt((variance(y) * (ROWS - 1)) / (ROWS * (ROWS + 1)));
  expect(Math.abs(found.estimate - mean(y))).toBeLessThan((4 * se) / Math.sqrt(2000));
  expect(Math.abs(found.se / se - 1)).toBeLessThan(4 / Math.sqrt(2 * 2000));
  expect((await only(complete, "total(y)", settings)).se).toBeCloseTo(ROWS * found.se, 9);
});

test("with holes, its variance is that of Rubin's rules over the same imputations", async () => {
  const rubin = await only(incomplete, "mean(y)", quick({ components: 1, m: 2000 }));
  const found = await only(incomplete, "mean(y)", bootstrap({ resamples: 2000 }));
  expect(rubin.fmi).toBeGreaterThan(0.25);
  expect(Math.abs(found.se / rubin.se - 1)).toBeLessThan(4 / Math.sqrt(2 * 2000));
  expect(Math.abs((found.upper - found.lower) / (rubin.upper - rubin.lower) - 1)).toBeLessThan(0.1);
});

test("it also gives m imputations, and refuses a survey design", async () => {
  const imputed = await impute(incomplete, bootstrap({ m: 3 }));
  expect(imputed.columns[0].draws).toHaveLength(3);
  expect(await only(imputed, "median(y)")).toEqual(
    await only(incomplete, "median(y)", bootstrap({ m: 3 })),
  );
  const weighted = incomplete.withColumns([{ name: "w", type: "continuous", values: y }]);
  await expect(
    estimate(weighted, { estimand: "mean(y)", design: { weights: "w" }, ...bootstrap() }),
  ).rejects.toThrow(/independent rows/);
});

const draws = Array.from({ length: 20 }, (_, k) => {
  const exponentials = RandomStream.from("weights", k)
    .uniforms(ROWS + 1)
    .map((u) => -Math.log(u));
  return { data: complete, weights: exponentials.subarray(1), priorWeight: exponentials[0] };
});
const under = (text, terms, prior, lossWeight) =>
  penalisedDraws(parseEstimand(text), terms, 20, () => (k) => draws[k], { prior, lossWeight });
const closeTo = (values) => values.map((value) => expect.closeTo(value, 7));

test("under a prior, a mean and a regression minimise the penalised squared error", () => {
  const [means] = under("mean(y)", ["y"], { mean: 9, sd: 0.2 }, 0.5);
  const pull = ({ priorWeight }) => priorWeight / 0.04;
  const exact = draws.map(
    (d) => (0.5 * dot(d.weights, y) + 9 * pull(d)) / (0.5 * sum(d.weights) + pull(d)),
  );
  expect([...means]).toEqual(closeTo(exact));

  const [slopes] = under("lm(y ~ x).x", ["x"], { mean: 0, sd: 0.2 }, 0.5);
  const ridge = draws.map((d) => {
    const centred = x.map((value) => value - dot(d.weights, x) / sum(d.weights));
    const weighted = centred.map((value, i) => 0.5 * value * d.weights[i]);
    return dot(weighted, y) / (dot(weighted, centred) + pull(d));
  });
  expect([...slopes]).toEqual(closeTo(ridge));
});

test("under a prior, a quantile minimises the penalised check loss", () => {
  const [found] = under("quantile(y, 0.25)", ["y"], { mean: 10, sd: 0.3 }, 2);
  draws.forEach(({ weights, priorWeight }, k) => {
    const loss = (t) =>
      2 *
        dot(
          weights,
          y.map((v) => (v - t) * (0.25 - +(v < t))),
        ) +
      (priorWeight * (t - 10) ** 2) / 0.18;
    expect(loss(found[k])).toBeLessThan(Math.min(loss(found[k] - 1e-5), loss(found[k] + 1e-5)));
  });
});

test("by default the loss counts as a likelihood with the bootstrap's variance", () => {
  const flat = Float64Array.from(draws, ({ weights }) => dot(weights, y) / sum(weights));
  const prior = { mean: 9, sd: 0.2 };
  const [given] = under("mean(y)", ["y"], prior, 1 / (ROWS * variance(flat)));
  expect([...under("mean(y)", ["y"], prior)[0]]).toEqual(closeTo([...given]));
});

test.each(["cor(x, y)", "logistic(I(y > 10) ~ x).x", "mean(y) - mean(x)", "total(y)"])(
  "a vague prior leaves %s alone, and a sharp one takes over",
  async (estimand) => {
    const found = (prior) => only(complete, estimand, bootstrap({ resamples: 20, prior }));
    const flat = await found();
    expect((await found({ sd: 1e7 })).estimate).toBeCloseTo(flat.estimate, 5);
    const sharp = await found({ mean: flat.estimate - flat.se, sd: flat.se / 100 });
    expect(Math.abs(sharp.estimate - flat.estimate + flat.se)).toBeLessThan(0.05 * flat.se);
  },
);
