import { expect, test } from "vitest";
import { estimate, impute } from "../../../src/index.js";
import { fitLeastSquares } from "../../../src/models/least-squares.js";
import { dot, filled, mean, variance } from "../../../src/numerics/vectors.js";
import { codes, imputedCells, quick, shareOf, simulate, unless } from "./simulate.js";

const line = simulate(120, (random, i) => {
  const x = random.normal();
  return { x, y: unless(i % 3 === 0, 1 + 2 * x + random.normal()) };
});

test("one component gives the predictive distribution of a normal regression", async () => {
  const imputed = await impute(line, quick({ components: 1, m: 2000, burn_in: 10 }));
  const [x, y] = ["x", "y"].map((name) => line.column(name).values);
  const seen = (values) => values.filter((_, i) => i % 3 !== 0);
  const { coefficients } = fitLeastSquares([filled(80, 1), seen(x)], seen(y));
  const fitted = x.map((value) => coefficients[0] + coefficients[1] * value);
  const residuals = seen(y.map((value, i) => value - fitted[i]));
  const gap = mean(x.filter((_, i) => i % 3 === 0)) - mean(seen(x));
  const expected =
    (dot(residuals, residuals) / 78) * (1 / 40 + 1 / 80 + gap ** 2 / (79 * variance(seen(x))));
  const means = Float64Array.from(imputed.columns[0].draws, mean);
  const centre = mean(fitted.filter((_, i) => i % 3 === 0));
  expect(Math.abs(mean(means) - centre)).toBeLessThan(4 * Math.sqrt(expected / 2000));
  expect(Math.abs(variance(means) / expected - 1)).toBeLessThan(4 * Math.sqrt(2 / 2000));
});

test("two regimes are found, with their slopes, and nothing is imputed between them", async () => {
  const data = simulate(400, (random, i) => {
    const x = 50 + 10 * random.normal();
    const y = (random.uniform() < 0.7 ? 100 + x : -0.5 * x) + 3 * random.normal();
    return { x, y: unless(i % 4 === 0, y) };
  });
  const imputed = await impute(data, quick({ components: 4, burn_in: 500, m: 10 }));
  const [large, small] = imputed.details.components;
  expect(large.share + small.share).toBeGreaterThan(0.95);
  expect(Math.abs(large.regressions[0].slopes.x - 1)).toBeLessThan(0.1);
  expect(Math.abs(small.regressions[0].slopes.x + 0.5)).toBeLessThan(0.15);
  expect(
    shareOf(imputedCells(imputed, "y"), ({ value }) => value > 10 && value < 100),
  ).toBeLessThan(0.02);
  expect(codes(imputed)).toEqual([]);
  const { estimates } = await estimate(imputed, { estimand: "parameter(mixture).components" });
  expect(estimates[0]).toMatchObject({ estimate: imputed.details.occupied, lower: 2 });
  expect(codes(await impute(data, quick({ components: 2 })))).toContain("all-components-occupied");
});

test("unscaled incomes need no tuning, and exact agreement is a collapsed component", async () => {
  const truth = [];
  const data = simulate(500, (random, i) => {
    const survey = Math.exp(17 + 0.8 * random.normal());
    truth.push(survey * (random.uniform() < 0.3 ? 1 : Math.exp(0.4 * random.normal())));
    return { survey, tax: unless(i % 4 === 0, truth[i]) };
  });
  const imputed = await impute(data, { method: "bayesian-mixture" });
  const survey = data.column("survey").values;
  const ratios = imputedCells(imputed, "tax").map(({ row, value }) => value / survey[row]);
  const agreeing = shareOf(truth, (value, i) => value === survey[i]);
  expect(Math.abs(shareOf(ratios, (ratio) => Math.abs(ratio - 1) < 0.003) - agreeing)).toBeLessThan(
    0.08,
  );
  expect(shareOf(ratios, (ratio) => ratio < 0.2 || ratio > 5)).toBeLessThan(0.03);
  expect(imputed.diagnostics).toContainEqual(
    expect.objectContaining({ code: "collapsed-component", column: "tax" }),
  );
});

test("imputations follow a change of units", async () => {
  const rescaled = (name, factor, shift) => ({
    ...line.column(name),
    values: line.column(name).values.map((value) => factor * value + shift),
  });
  const moved = line.withColumns([rescaled("x", 1e-6, 0), rescaled("y", 1e9, 5e9)]);
  const [first, second] = await Promise.all(
    [line, moved].map((data) => impute(data, quick({ burn_in: 0, draws: 20 }))),
  );
  const back = imputedCells(second, "y").map(({ value }) => (value - 5e9) / 1e9);
  expect(back).toEqual(imputedCells(first, "y").map(({ value }) => expect.closeTo(value, 6)));
});

test.each([
  ["count", {}, (latent) => Math.max(0, Math.ceil(latent))],
  ["binary", { levels: ["no", "yes"] }, (latent) => +(latent > 1)],
  [
    "ordinal",
    { levels: ["a", "unused", "c", "d"] },
    (latent) => (latent < 0 ? 0 : 2 + +(latent > 0.6)),
  ],
  ["nominal", { levels: ["a", "b", "c"] }, (latent) => (latent < -1 ? 1 : 2 * +(latent < 1))],
])(
  "a %s column keeps its distribution when deletion depends on a predictor",
  async (type, rest, observe) => {
    const truth = [];
    const row = (random, i) => {
      const x = random.normal();
      truth.push(observe(1.2 * x + 0.7 * random.normal()));
      return { x, y: unless(random.uniform() < (x > 0 ? 0.5 : 0.1), truth[i]) };
    };
    const imputed = await impute(
      simulate(600, row, { y: { type, ...rest } }),
      quick({ components: 2, m: 10 }),
    );
    const cells = imputedCells(imputed, "y");
    expect(cells.every(({ value }) => Number.isInteger(value) && value >= 0)).toBe(true);
    for (const level of [0, 1, 2, 3]) {
      const share = shareOf(cells, ({ row }) => truth[row] === level);
      const se = Math.sqrt((share * (1 - share)) / (cells.length / 10));
      expect(Math.abs(shareOf(cells, ({ value }) => value === level) - share)).toBeLessThanOrEqual(
        3 * se,
      );
    }
  },
);

test("incomplete columns predict each other, unless the covariance is diagonal", async () => {
  const truth = [];
  const data = simulate(100, (random, i) => {
    truth.push(random.normal());
    return {
      a: unless(i % 5 === 0, truth[i]),
      b: unless(i % 5 === 1, truth[i] + 0.1 * random.normal()),
    };
  });
  const error = async (diagonal) => {
    const cells = imputedCells(await impute(data, quick({ components: 1, diagonal })), "a");
    return mean(Float64Array.from(cells, ({ row, value }) => (value - truth[row]) ** 2));
  };
  expect(await error(false)).toBeLessThan(0.05);
  expect(await error(true)).toBeGreaterThan(1);
});

test("predictors may be a formula", async () => {
  const data = simulate(60, (random, i) => ({
    x: i,
    y: unless(i % 3 === 0, 3 * i * i + random.normal()),
  }));
  const { details } = await impute(data, quick({ components: 1, predictors: "I(x^2)" }));
  expect(details.components[0].regressions[0].slopes["I(x^2)"]).toBeCloseTo(3, 2);
});

test("log odds beyond the range of exp do no harm", async () => {
  const data = simulate(200, (random, i) => {
    const x = i < 2 ? 30 * (2 * i - 1) : random.normal();
    return { x, y: unless(i % 4 === 3, (x > 0 ? 5 : -5) + 0.3 * random.normal()) };
  });
  const imputed = await impute(
    data,
    quick({ components: 4, burn_in: 300, model_prior: { gate_sd: 100 } }),
  );
  const x = data.column("x").values;
  expect(
    shareOf(imputedCells(imputed, "y"), ({ row, value }) => value * x[row] > 0),
  ).toBeGreaterThan(0.9);
});

test("chains that have not mixed are reported, as are effects that the data cannot show", async () => {
  const data = simulate(200, (random, i) => {
    const value = 5 + random.normal();
    return {
      a: unless(i < 195, value),
      b: unless(i === 0, value + 0.01 * random.normal()),
      c: +(i < 3),
    };
  });
  const imputed = await impute(
    data,
    quick({ chains: 2, burn_in: 0, draws: 60, components: 1, predictors: 1 }),
  );
  expect(imputed.diagnostics).toContainEqual(
    expect.objectContaining({ code: "not-converged", column: "a" }),
  );
  expect(codes(await impute(data, quick({ draws: 20, burn_in: 0 })))).toContain(
    "unidentified-predictor",
  );
});

test("there are as many imputations as asked for, all different, whatever the chains", async () => {
  for (const [m, chains] of [
    [1, 3],
    [7, 3],
    [45, 2],
  ]) {
    const { columns } = await impute(line, quick({ m, chains, burn_in: 0, draws: 20 }));
    expect(new Set(columns[0].draws.map((draw) => draw[0])).size).toBe(m);
  }
});

test.each([
  [{ predictors: "y" }, /y has missing values/],
  [{ predictors: "x - 1" }, /has an intercept/],
  [{ prior: { sd: 1 } }, /option prior.*Set interval to bootstrap/],
  [{ interval: "bootstrap", loss_weight: 1 }, /option loss_weight.*Give option prior/],
  [{ model_prior: { variance: 0 } }, /model_prior.variance/],
])("%j is refused", async (options, message) => {
  await expect(impute(line, quick(options))).rejects.toThrow(message);
});
