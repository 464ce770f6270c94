import { describe, expect, test } from "vitest";
import { estimate, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { expit } from "../../../src/numerics/special.js";
import { covariance, mean, variance } from "../../../src/numerics/vectors.js";

const n = 400;
const random = RandomStream.from("single imputation");
const x = Float64Array.from({ length: n }, () => random.normal());
const y = x.map((value, i) => (i % 2 ? Number.NaN : 2 + value + random.normal()));
const [xs, ys] = [x, y].map((column) => column.filter((_, i) => i % 2 === 0));
const replicates = 2000;
/** Three Monte Carlo errors of a bootstrap standard error, relative. */
const reach = 3 / Math.sqrt(2 * replicates);

async function meanOf(data, use, options = {}) {
  return (await estimate(data, { estimand: "mean(y)", method: { use, ...options } })).estimates[0];
}

describe("single imputation", () => {
  test("mean imputation has the respondents' mean and standard error, not the naive half", async () => {
    const result = await meanOf({ x, y }, "mean-imputation", { resamples: replicates });
    expect(result.estimate).toBeCloseTo(mean(ys), 12);
    expect(Math.abs(result.se / Math.sqrt(variance(ys) / ys.length) - 1)).toBeLessThan(reach);
  });

  test("regression imputation is the two-phase regression estimator, with its variance", async () => {
    const slope = covariance(xs, ys) / variance(xs);
    const residual = variance(ys.map((value, i) => value - slope * xs[i]));
    const se = Math.sqrt(residual / ys.length + (slope ** 2 * variance(x)) / n);
    const result = await meanOf({ x, y }, "regression-imputation", { resamples: replicates });
    expect(result.estimate).toBeCloseTo(mean(ys) + slope * (mean(x) - mean(xs)), 12);
    expect(Math.abs(result.se / se - 1)).toBeLessThan(reach);
  });

  test("a binary column keeps its mean: no mode, and a logistic model under MAR", async () => {
    const z = Array.from({ length: 3000 }, () => random.normal());
    const event = z.map((value) => +(random.uniform() < expit(2 * value - 2)));
    const truth = mean(Float64Array.from(event));
    for (const [use, slope] of [
      ["mean-imputation", 0],
      ["regression-imputation", 1],
    ]) {
      const seen = event.map((value, i) => (random.uniform() < expit(slope * z[i]) ? null : value));
      const result = await meanOf({ z, y: seen }, use, { resamples: 50 });
      expect(Math.abs(result.estimate - truth)).toBeLessThan(3 * result.se);
    }
  });

  test.each(["mean-imputation", "regression-imputation"])(
    "%s refuses all but means",
    async (method) => {
      for (const estimand of [
        "variance(y)",
        "median(y)",
        "mean(y < 2)",
        "lm(y ~ x)",
        "mean(y, where = x > 0)",
      ]) {
        await expect(estimate({ x, y }, { estimand, method })).rejects.toThrow(/not valid for/);
      }
    },
  );

  test("imputing first and estimating later gives the same standard error", async () => {
    const data = { x, y, other: x.map((value, i) => (i % 7 ? value ** 2 : Number.NaN)) };
    const imputed = await impute(data, { method: "regression-imputation" });
    const later = await estimate(imputed, { estimand: "mean(y)" });
    expect(later.estimates[0]).toEqual(await meanOf(data, "regression-imputation"));
  });

  test("regression imputation refuses an incomplete predictor, and warns when it has none", async () => {
    const method = { use: "regression-imputation", predictors: "y" };
    await expect(impute({ x, y }, { method })).rejects.toThrow(/column "y".*observed in every row/);
    const { diagnostics } = await impute({ y }, { method: "regression-imputation" });
    expect(diagnostics).toMatchObject([{ level: "warning", code: "no-predictors" }]);
  });
});
