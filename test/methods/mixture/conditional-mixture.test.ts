import { describe, expect, test } from "vitest";
import { estimate, impute } from "../../../src/index.js";
import { pnorm } from "../../../src/numerics/normal.js";
import { average, codes, columnsFrom, jackknife, line, twoLines } from "./samples.js";

const use = "conditional-mixture";

describe("with one component", () => {
  const data = twoLines(60);
  const w = data.x.map((_, i) => 1 + (i % 3));
  const method = { use, components: 1, groups: "all" };
  const imputedMean = (weights, value = (y) => y, expected = (mean) => mean) => {
    const { at, variance } = line(data, weights);
    const filled = data.y.map((y, i) => (y === null ? expected(at(data.x[i]), variance) : value(y)));
    return average(filled, weights);
  };
  const run = async (estimand, options, design = { weights: "w" }) =>
    (await estimate({ ...data, w }, { estimand, method: { ...method, ...options }, design }))
      .estimates[0];

  test("the mean and its jackknife are those of weighted regression imputation", async () => {
    const { estimate, se, df } = await run("mean(y)", { form: "mean" });
    expect(estimate).toBeCloseTo(imputedMean(w), 7);
    expect(se).toBeCloseTo(jackknife(w, imputedMean), 6);
    expect(df).toBe(59);
  });

  test("fractions give that mean exactly, and a proportion and its jackknife by the normal curve", async () => {
    expect((await run("mean(y)", { m: 2 })).estimate).toBeCloseTo(imputedMean(w), 7);
    const share = (weights) =>
      imputedMean(
        weights,
        (y) => +(y < 1),
        (mean, variance) => pnorm((1 - mean) / Math.sqrt(variance)),
      );
    const { estimate, se } = await run("mean(y < 1)", { m: 400 });
    expect(estimate).toBeCloseTo(share(w), 3);
    expect(se / jackknife(w, share)).toBeCloseTo(1, 2);
  });

  test.each(["mean", "fractional"])(
    "a census keeps the variance from nonresponse, in the %s form",
    async (form) => {
      const census = columnsFrom(200, 2, (random, i) => ({ y: i % 2 ? random.normal() : null }));
      const seen = census.y.filter((y) => y !== null);
      const variance = average(seen.map((y) => (y - average(seen)) ** 2));
      const ratios = [];
      for (const seed of [1, 2, 3, 4]) {
        const settings = { method: { use, components: 1, form }, design: { fpc: 200 }, seed };
        const { estimates } = await estimate(census, { estimand: "mean(y)", ...settings });
        ratios.push(estimates[0].se ** 2 / (variance * (1 / 100 - 1 / 200)));
      }
      // 200 replicates in all estimate a variance to within 10%; either part alone is half of it.
      expect(Math.abs(average(ratios) - 1)).toBeLessThan(0.3);
    },
  );

  test("without an intercept it is a ratio model", async () => {
    const { columns } = await impute(data, {
      method: { use, components: 1, predictors: "0 + x", form: "mean" },
    });
    const used = data.x.map((x, i) => (data.y[i] === null ? 0 : x * x));
    const slope = average(
      data.y.map((y, i) => y / data.x[i]),
      used,
    );
    const expected = [...columns[0].rows].map((row) => expect.closeTo(slope * data.x[row], 7));
    expect([...columns[0].draws[0]]).toEqual(expected);
  });
});

test("it recovers two regressions and their gate, in the data's units", async () => {
  const { x, y } = twoLines(1500);
  const data = { x: x.map((v) => 50 + 10 * v), y: y.map((v) => v && 1000 * v) };
  const { details } = await impute(data, { method: { use, form: "mean" } });
  const slopeOf = ({ coefficients }) => coefficients.y.x;
  const [falling, rising] = details.components.toSorted((a, b) => slopeOf(a) - slopeOf(b));
  expect(details.components).toHaveLength(2);
  // Three standard errors are about 10 for a slope, and 20% for a variance.
  expect(Math.abs(slopeOf(falling) + 100)).toBeLessThan(10);
  expect(Math.abs(slopeOf(rising) - 100)).toBeLessThan(10);
  expect(Math.abs(rising.coefficients.y["(Intercept)"] + 5000)).toBeLessThan(500);
  expect(Math.abs(rising.covariance.y.y / 500 ** 2 - 1)).toBeLessThan(0.2);
  const [at, slope] = ["(Intercept)", "x"].map((term) => falling.gate[term] - rising.gate[term]);
  expect(Math.abs(-at / slope - 50)).toBeLessThan(1);
});

test("warm-started replicates give the jackknife of fits from scratch, in both forms", async () => {
  const data = twoLines(200);
  const group = data.x.map((_, i) => i % 8);
  const fit = async (rows, options, design) => {
    const method = { use, components: 2, ...options };
    return (await estimate(rows, { estimand: "mean(y)", method, design })).estimates[0];
  };
  const full = await fit({ ...data, group }, { form: "mean" }, { cluster: "group" });
  const squares = [];
  for (let k = 0; k < 8; k++) {
    const [x, y] = [data.x, data.y].map((column) => column.filter((_, i) => group[i] !== k));
    const { estimate } = await fit({ x, y }, { form: "mean", variance: "none" });
    squares.push((estimate - full.estimate) ** 2);
  }
  expect(full.se / Math.sqrt(7 * average(squares))).toBeCloseTo(1, 2);
  const fractional = await fit({ ...data, group }, {}, { cluster: "group" });
  expect(fractional.estimate).toBeCloseTo(full.estimate, 5);
  expect(fractional.se / full.se).toBeCloseTo(1, 2);
});

test("an observed outcome helps to impute another", async () => {
  const data = columnsFrom(120, 3, (random, i) => {
    const [x, e] = random.normals(2);
    return { x, a: i % 3 ? x + e : null, b: i % 3 === 1 ? null : e + 0.01 * random.normal() };
  });
  const { columns } = await impute(data, { method: { use, form: "mean" } });
  const { rows, draws } = columns[0];
  const errors = [...rows].map((row, k) => Math.abs(draws[0][k] - data.x[row] - data.b[row]));
  expect(Math.max(...errors)).toBeLessThan(0.03);
});

test("the cross-validated lasso keeps the true predictors, and imputes better than no penalty", async () => {
  const { truth, ...data } = columnsFrom(200, 4, (random, i) => {
    const x = random.normals(30);
    const truth = 2 * x[0] - x[1];
    const predictors = Object.fromEntries([...x].map((value, j) => [`x${j}`, value]));
    return { ...predictors, y: i < 60 ? truth + random.normal() : null, truth };
  });
  const fit = (penalty) => impute(data, { method: { use, components: 1, form: "mean", penalty } });
  const error = ({ columns: [{ rows, draws }] }) =>
    average([...rows].map((row, k) => (draws[0][k] - truth[row]) ** 2));
  const [lasso, plain] = [await fit("cross-validated"), await fit(0)];
  const slopes = lasso.details.components[0].coefficients.y;
  expect(slopes.x0).toBeGreaterThan(1.5);
  expect(slopes.x1).toBeLessThan(-0.5);
  expect(Object.values(slopes).filter((slope) => slope === 0).length).toBeGreaterThan(10);
  expect(error(lasso)).toBeLessThan(error(plain) / 2);
  expect(codes(lasso)).toContain("penalty-chosen");
});

test("a mixture of ratio models finds exact agreement, and reports its collapse", async () => {
  const data = columnsFrom(600, 5, (random, i) => {
    const reported = 30_000 * Math.exp(0.7 * random.normal());
    const income = i % 3 ? 1.1 * reported + 5000 * random.normal() : reported;
    return { reported, income: i % 7 ? income : null };
  });
  const imputed = await impute(data, { method: { use, predictors: "0 + reported" } });
  const [exact] = imputed.details.components.toSorted((a, b) => a.share - b.share);
  expect(exact.coefficients.income.reported).toBeCloseTo(1, 4);
  expect(exact.share).toBeCloseTo(1 / 3, 1);
  expect(imputed.diagnostics).toContainEqual(
    expect.objectContaining({ code: "collapsed-component", column: "income", level: "warning" }),
  );
});

test.each([
  [{ predictors: "x + y" }, "mean(y)", /"y": It is both an outcome and a predictor/],
  [{ outcome: "x", gates: "y" }, "mean(x)", /"y": It is a predictor of conditional-mixture/],
  [{ predictors: "0" }, "mean(y)", /It has no term/],
  [{ components: { from: 3, to: 2 } }, "mean(y)", /components/],
  [{ form: "mean" }, "median(y)", /with form mean is not valid/],
])("%o is refused for %s", async (options, estimand, message) => {
  const method = { use, ...options };
  await expect(estimate(twoLines(20), { estimand, method })).rejects.toThrow(message);
});
