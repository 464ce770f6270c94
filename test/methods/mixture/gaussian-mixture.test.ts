import { describe, expect, test } from "vitest";
import { estimate, impute } from "../../../src/index.js";
import { awkwardCases } from "../awkward-data.js";
import { average, codes, columnsFrom, jackknife, line, twoLines } from "./samples.js";

const use = "gaussian-mixture";

test("one component gives the regression estimator of Anderson (1957), and its jackknife", async () => {
  const data = twoLines(60);
  const ones = data.x.map(() => 1);
  const regression = (weights) => line(data, weights).at(average(data.x, weights));
  const method = { use, components: 1, m: 200 };
  const { estimates } = await estimate(data, { estimand: "mean(y)", method });
  expect(estimates[0].estimate).toBeCloseTo(regression(ones), 4);
  expect(estimates[0].se / jackknife(ones, regression)).toBeCloseTo(1, 2);
});

describe("with a category and two incomplete columns", () => {
  const data = columnsFrom(240, 6, (random, i) => {
    const shift = random.uniform() < 0.2 + 0.3 * (i % 3) ? 4 : 0;
    const [a, e] = random.normals(2);
    const lose = (value) => (random.uniform() < 0.3 ? null : value);
    return { kind: "pqr"[i % 3], a: lose(shift + a), b: lose(shift + 0.6 * a + e) };
  });
  const shape = { components: 2, covariance: "shared" };
  const grouped = { ...data, group: data.kind.map((_, i) => i % 10) };
  const design = { cluster: "group" };
  const run = async (method, estimand = "mean(a - 2 * b)") =>
    (await estimate(grouped, { estimand, design, method: { ...shape, ...method } })).estimates[0];

  test("the fit is that of mixing proportions that vary with the category", async () => {
    const joint = await run({ use, form: "mean" });
    const gated = await run({
      use: "conditional-mixture",
      predictors: 1,
      gates: "kind",
      form: "mean",
    });
    expect(joint.estimate).toBeCloseTo(gated.estimate, 3);
    expect(joint.se / gated.se).toBeCloseTo(1, 2);
  });

  test("importance ratios give the jackknife that recomputed conditional means do", async () => {
    const [exact, drawn] = [await run({ use, form: "mean" }), await run({ use, m: 200 })];
    expect(drawn.estimate).toBeCloseTo(exact.estimate, 5);
    expect(drawn.se / exact.se).toBeCloseTo(1, 2);
  });

  test("a row with neither column draws them from the fitted mixture", async () => {
    const { fractional, details } = await impute(data, { method: { use, ...shape, m: 1000 } });
    const unit = data.a.findIndex((a, i) => a === null && data.b[i] === null);
    const own = (values) => [...values].filter((_, k) => fractional.rows[k] === unit);
    const [a, b] = ["a", "b"].map((name) => own(fractional.data.column(name).values));
    const { components } = details;
    const expected = average(
      components.map(
        ({ coefficients: { a, b }, covariance }) =>
          covariance.a.b + a["(Intercept)"] * b["(Intercept)"],
      ),
      components.map(({ share, levels }) => share * levels.kind[data.kind[unit]]),
    );
    const products = a.map((value, k) => value * b[k]);
    expect(Math.abs(average(products, own(fractional.weights)) - expected)).toBeLessThan(0.1);
  });
});

test.each(["mean", "fractional"])(
  "a lone binary column gets its respondents' share and variance, in the %s form",
  async (form) => {
    const y = Array.from({ length: 90 }, (_, i) => (i % 3 ? +(i % 4 === 0) : null));
    const observed = y.filter((value) => value !== null);
    const share = average(observed);
    const { estimates } = await estimate({ y }, { estimand: "mean(y)", method: { use, form } });
    expect(Math.abs(estimates[0].estimate - share)).toBeLessThan(0.015);
    expect(estimates[0].se / Math.sqrt((share * (1 - share)) / 59)).toBeCloseTo(1, 1);
  },
);

describe.each([use, "conditional-mixture"])("%s", (use) => {
  test("warns when BIC chooses the most on offer, and when EM stops short", async () => {
    const found = async (options) =>
      codes(await impute(twoLines(200), { method: { use, form: "mean", ...options } }));
    expect(await found({ components: [1, 2] })).toContain("most-components");
    expect(await found({ components: 2, covariance: "separate" })).toEqual([]);
    expect(await found({ components: 2, iterations: 1 })).toContain("not-converged");
    expect(await found({ components: 20, covariance: "separate", starts: 1 })).toContain(
      "thin-component",
    );
  });

  // The contract suite covers the completed form; these are its promises for fractional rows.
  test.each([...awkwardCases("continuous"), awkwardCases("nominal")[0]])(
    "gives valid fractional rows and replicates for $kind columns with $title",
    async ({ data, mayLeave }) => {
      const method = { use, m: 4, groups: 2, components: [1, 2], starts: 2 };
      const { fractional } = await impute(data, { method });
      for (const { name, values } of data.columns) {
        if (name === mayLeave) continue;
        const kept = (value, k) =>
          Number.isNaN(values[fractional.rows[k]])
            ? Number.isFinite(value)
            : value === values[fractional.rows[k]];
        expect(fractional.data.column(name).values.every(kept), name).toBe(true);
      }
      const totals = new Float64Array(data.rowCount);
      fractional.weights.forEach((weight, k) => {
        totals[fractional.rows[k]] += weight;
      });
      expect(totals.every((total) => Math.abs(total - 1) < 1e-12)).toBe(true);
      const replicate = fractional.replicates?.weightsAt(1) ?? fractional.weights;
      expect(replicate.reduce((a, b) => a + b)).toBeCloseTo(data.rowCount, 9);
      expect(replicate.every((weight) => weight >= 0)).toBe(true);
    },
  );
});
