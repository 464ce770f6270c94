import { expect, test } from "vitest";
import { estimate } from "../../../src/index.js";
import { expit, logit } from "../../../src/numerics/special.js";
import { mean, variance } from "../../../src/numerics/vectors.js";
import { categories, chained, codesOf, completed, drawsOf, simulator, table } from "./simulate.js";

const REPLICATES = 300;
const numeric = (x, random) => x + random.normal();
const latent = (x, random) => 1.5 * x + logit(random.uniform());
const gumbel = (random) => -Math.log(-Math.log(random.uniform()));
const choice = (x, random) => {
  const utilities = [0, x, -x].map((utility) => utility + gumbel(random));
  return utilities.indexOf(Math.max(...utilities));
};
// Each truth follows from symmetry. Complete cases miss it, except where data are missing completely at random.
const CASES = [
  { imputer: "normal", draw: numeric, estimand: "mean(y)", truth: 0 },
  { imputer: "pmm", draw: numeric, estimand: "mean(y)", truth: 0 },
  { imputer: "sample", draw: numeric, estimand: "mean(y)", truth: 0, tilt: 0 },
  {
    imputer: "cart",
    draw: (x, random) => numeric(Math.sign(x), random),
    estimand: "mean(y)",
    truth: 0,
  },
  {
    imputer: "logistic",
    type: ["binary", 2],
    draw: (x, random) => +(latent(x, random) > 0),
    estimand: "mean(y)",
    truth: 0.5,
  },
  {
    imputer: "multinomial",
    type: ["nominal", 3],
    draw: choice,
    estimand: "mean((y == 1) - (y == 2))",
    truth: 0,
  },
  {
    imputer: "proportional-odds",
    type: ["ordinal", 4],
    draw: (x, random) => Math.min(Math.max(Math.floor(latent(x, random) / 1.5) + 2, 0), 3),
    estimand: "mean(y)",
    truth: 1.5,
  },
];

test.each(CASES)(
  "$imputer gives unbiased estimates and honest intervals",
  async ({ imputer, type, draw, estimand, truth, tilt = 0.7 }) => {
    const errors = new Float64Array(REPLICATES);
    let covered = 0;
    for (let seed = 0; seed < REPLICATES; seed++) {
      const { random, noise, lose } = simulator(250, imputer, seed);
      const x = noise();
      const y = lose(
        x.map((value) => draw(value, random)),
        (i) => expit(tilt * x[i] - 0.5),
      );
      const method = { use: "chained", imputer, iterations: 1 };
      const data = table({ x, y: type ? categories(...type, y) : y });
      const [found] = (await estimate(data, { estimand, method, seed })).estimates;
      errors[seed] = found.estimate - truth;
      covered += found.lower <= truth && truth <= found.upper;
    }
    expect(Math.abs(mean(errors))).toBeLessThan(3 * Math.sqrt(variance(errors) / REPLICATES));
    expect(Math.abs(covered / REPLICATES - 0.95)).toBeLessThan(
      3 * Math.sqrt((0.95 * 0.05) / REPLICATES),
    );
  },
);

test("normal draws from the Student predictive distribution of the regression", async () => {
  // Least squares on these 12 points gives intercept 0, slope 2 and a residual sum of squares of 12.
  const x = Float64Array.of(-1, -1, -1, -1, -1, -1, 1, 1, 1, 1, 1, 1, 3);
  const y = x.map((value, i) => (i < 12 ? 2 * value + (-1) ** i : Number.NaN));
  const draws = drawsOf(
    await chained(table({ x, y }), { imputer: "normal", m: 8000, iterations: 1 }),
    "y",
  );
  const expected = (12 / (10 - 2)) * (1 + 1 / 12 + 9 / 12);
  expect(Math.abs(mean(draws) - 6)).toBeLessThan(3 * Math.sqrt(expected / 8000));
  // Student's distribution on 10 degrees of freedom has kurtosis 4.
  expect(Math.abs(variance(draws) / expected - 1)).toBeLessThan(3 * Math.sqrt(3 / 8000));
});

test.each([
  [1, 10.3, [10]],
  [5, 10.3, [8, 9, 10, 11, 12]],
  [4, 10.3, [9, 10, 11, 12]],
  [3, -50, [0, 1, 2]],
  [3, 50, [17, 18, 19]],
])("pmm with %i donors gives a prediction of %f the values %j", async (donors, at, expected) => {
  const x = Float64Array.from({ length: 21 }, (_, i) => (i < 20 ? i : at));
  const imputed = await chained(table({ x, y: x.with(20, Number.NaN) }), {
    donors,
    m: 100,
    iterations: 1,
  });
  expect(new Set(drawsOf(imputed, "y"))).toEqual(new Set(expected));
});

test("pmm draws from a whole group when its donors tie", async () => {
  const { each, random, lose } = simulator(600);
  const group = each((i) => i % 2);
  const y = lose(
    each((i) => 100 * group[i] + random.normal()),
    0.5,
  );
  const imputed = await chained(table({ group: categories("binary", 2, group), y }), { m: 1 });
  expect(new Set(drawsOf(imputed, "y")).size).toBeGreaterThan(100);
  expect(completed(imputed).y.every((value, i) => Math.abs(value - 100 * group[i]) < 10)).toBe(
    true,
  );
});

test("pmm says so when there are fewer donors than asked for", async () => {
  const imputed = await chained(table({ y: Float64Array.of(1, 2, 4, Number.NaN) }));
  expect(imputed.diagnostics).toMatchObject([{ code: "few-donors", column: "y" }]);
});

test("cart keeps an interaction that no one specified", async () => {
  const { each, noise, lose, random } = simulator(1000);
  const [x, z] = [noise(), noise()];
  const y = each((i) => 5 * +(x[i] > 0 && z[i] > 0) + 0.1 * random.normal());
  const filled = completed(
    await chained(table({ x, z, y: lose(y, 0.3) }), { imputer: "cart", m: 1 }),
  ).y;
  expect(filled.filter((value, i) => Math.abs(value - y[i]) > 1).length).toBeLessThan(10);
});

test.each([
  ["binary", 2],
  ["nominal", 3],
  ["ordinal", 3],
])("a separated %s column is imputed on the right side, with a diagnostic", async (type, count) => {
  const { noise, lose } = simulator(400);
  const x = noise();
  const y = x.map((value) => +(value > 0) + +(count > 2 && value > 1));
  const imputed = await chained(table({ x, y: categories(type, count, lose(y, 0.3)) }));
  expect(imputed.diagnostics).toMatchObject([{ code: "separation", column: "y" }]);
  expect(completed(imputed).y.filter((code, i) => code !== y[i]).length).toBeLessThan(20);
});

test("a small group without events keeps few of them", async () => {
  const { each, random } = simulator(400);
  const group = each((i) => +(i < 20));
  const y = each((i) => (i < 10 ? Number.NaN : i < 20 ? 0 : random.index(2)));
  const data = table({ group: categories("binary", 2, group), y: categories("binary", 2, y) });
  // Drawing around the unrestrained fit would give a half.
  expect(mean(drawsOf(await chained(data, { m: 200, iterations: 1 }), "y"))).toBeLessThan(0.15);
});

test("a rare level is not inflated by uncertain slopes", async () => {
  const gaps = new Float64Array(100);
  for (let seed = 0; seed < gaps.length; seed++) {
    const { each, noise } = simulator(400, "rare", seed);
    const predictors = Object.fromEntries(Array.from({ length: 8 }, (_, j) => [`x${j}`, noise()]));
    const y = categories(
      "binary",
      2,
      each((i) => (i < 200 ? +(i < 8) : Number.NaN)),
    );
    const imputed = await chained(table({ ...predictors, y }), { m: 2, iterations: 1 }, { seed });
    gaps[seed] = mean(drawsOf(imputed, "y")) - 8 / 200;
  }
  expect(Math.abs(mean(gaps))).toBeLessThan(3 * Math.sqrt(variance(gaps) / gaps.length));
});

test("a nominal column with very many levels goes to cart, and says so", async () => {
  const { each, lose } = simulator(1500);
  const site = each((i) => i % 50);
  const imputed = await chained(
    table({ x: site, site: categories("nominal", 50, lose(site, 0.2)) }),
    { m: 1 },
  );
  expect(imputed.details.imputers).toEqual({ site: "cart" });
  expect(codesOf(imputed)).toEqual(["other-imputer"]);
  expect(completed(imputed).site).toEqual(site);
});
