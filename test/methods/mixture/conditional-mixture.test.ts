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
    const filled = data.y.map((y, i) =>
      y === null ? expected(at(data.x[i]), variance) : value(y),
    );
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
