import { expect, test } from "vitest";
import { completedMoments, NO_ROWS } from "../../../src/methods/likelihood/normal-moments.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { expectNear, field, fit, fromR } from "./support.js";

const { pairs, bivariate } = fromR;
const model = { model: "bivariate-normal", columns: ["x", "y"] };
const hypothesis = "mean_x = mean_y";
const exact = { use: "observed-likelihood", ...model };
const fractional = { use: "parametric-fractional", ...model };
const pooled = { use: "pooled-likelihood-ratio", columns: ["x", "y"], hypothesis };
const statistic = async (data, method) => field(await fit(data, { hypothesis, ...method }, "test"));

test.each([
  ["the exact likelihood", exact, 1e-4],
  ["fractional imputation", { ...fractional, m: 20_000 }, 0.06],
])("%s agrees with R's optim when both columns have holes", async (_, method, tolerance) => {
  const result = await fit(pairs, method);
  expectNear(field(result), bivariate.estimates, tolerance);
  expectNear(field(result, "se").slice(0, 2), bivariate.se, tolerance / 4);
  const { lower, upper } = result.estimates[4];
  expectNear([lower, upper], bivariate.correlationLimits, tolerance / 4);
  expectNear([result.details.likelihood.logLikelihood], [bivariate.logLikelihood], tolerance);
  expectNear(await statistic(pairs, method), [bivariate.equalMeans], tolerance);
});

test("the fractional rows, an empty row among them, reproduce the fitted distribution", async () => {
  const result = await fit(pairs, { ...fractional, m: 2000 }, ["mean(x)", "mean(y)", "cor(x, y)"]);
  expectNear(
    field(result),
    [0, 1, 4].map((k) => bivariate.estimates[k]),
    0.02,
  );
  const ratios = bivariate.se.map((se, k) => result.estimates[k].se / se);
  expectNear(ratios, [1, 1], 0.15);
});

test("on complete rows, every method gives the likelihood ratio of the paired t test", async () => {
  const kept = pairs.x.flatMap((v, i) => (v === null || pairs.y[i] === null ? [] : i));
  const complete = { x: kept.map((i) => pairs.x[i]), y: kept.map((i) => pairs.y[i]) };
  const gaps = kept.map((i) => pairs.x[i] - pairs.y[i]);
  const n = gaps.length;
  const centre = gaps.reduce((a, b) => a + b) / n;
  const spread = gaps.reduce((sum, gap) => sum + (gap - centre) ** 2, 0) / n;
  const expected = [n * Math.log1p(centre ** 2 / spread)];
  expectNear(await statistic(pairs, { ...exact, complete_cases: true }), expected, 1e-5);
  for (const method of [{ ...model, use: "full-data-likelihood" }, fractional, pooled])
    expectNear(await statistic(complete, method), expected, 1e-5);
});

test("Meng and Rubin's statistic is near the observed likelihood's, in either order of columns", async () => {
  for (const columns of [
    ["x", "y"],
    ["y", "x"],
  ]) {
    const [value] = await statistic(pairs, { ...pooled, columns, m: 2000, iterations: 10 });
    expectNear([value / bivariate.equalMeans], [1], 0.15);
  }
});

test("imputed sums have the mean and variance of the posterior predictive distribution", () => {
  const complete = { n: 12, x: 0, y: 1, xx: 12, xy: 6, yy: 12 };
  const onlyX = { n: 6, x: 1, y: 0, xx: 5, xy: 0, yy: 0 };
  const m = 20_000;
  const draws = completedMoments(
    [complete, onlyX, NO_ROWS],
    { m, iterations: 1 },
    RandomStream.from(1),
  );
  const average = (f) => draws.reduce((sum, draw) => sum + f(draw), 0) / m;
  // The residual variance has posterior mean 9 / (12 − 3) = 1.
  const [centre, variance] = [(12 + 6 * 1.5) / 18, (1 / 6 + 1 / 12 + 1 / 12) / 9];
  expectNear([average(({ y }) => y)], [centre], 4 * Math.sqrt(variance / m));
  expectNear([average(({ y }) => (y - centre) ** 2) / variance], [1], 0.06);
  // Six more rows add six residual degrees of freedom.
  expectNear([average(({ xx, xy, yy }) => yy - (xy * xy) / xx)], [9 + 6], 0.15);
});

test("what the methods cannot do is refused by name", async () => {
  await expect(statistic(pairs, { ...pooled, hypothesis: "correlation = 0" })).rejects.toThrow(
    /not a linear equation/,
  );
  await expect(statistic(pairs, { ...model, use: "full-data-likelihood" })).rejects.toThrow(
    /column "x"/,
  );
  await expect(statistic(pairs, { ...exact, columns: "x" })).rejects.toThrow(
    /two different columns/,
  );
  await expect(statistic({ x: pairs.x, y: pairs.x }, exact)).rejects.toThrow(/lie on a line/);
});
