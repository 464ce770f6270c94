import { describe, expect, test } from "vitest";
import { estimate, impute } from "../../src/index.js";
import { average, codes, columnsFrom, twoLines } from "../methods/mixture/samples.js";

describe.each(["gaussian-mixture", "conditional-mixture"])("%s", (use) => {
  test("imputes skewed, unscaled incomes with a spike at zero, untuned", async () => {
    const { full, ...data } = columnsFrom(1200, 7, (random) => {
      const [z, e] = random.normals(2);
      const full = random.uniform() < 0.15 ? 0 : 25_000 * Math.exp(0.8 * z + 0.4 * e);
      const income = random.uniform() < 0.35 + 0.25 * Math.tanh(z) ? null : full;
      return { earlier: 20_000 * Math.exp(0.9 * z), income, full };
    });
    const estimand = ["mean(income)", "median(income)", "mean(income == 0)", "gini(income)"];
    const found = await estimate(data, { estimand, method: { use, groups: 20, m: 20 } });
    const truth = await estimate({ income: full }, { estimand, method: "complete-case" });
    // Imputation error is smaller than the standard error, which includes sampling error too.
    found.estimates.forEach(({ estimate, se }, k) => {
      expect(Math.abs(estimate - truth.estimates[k].estimate)).toBeLessThan(2 * se);
      expect(se).toBeLessThan(2.5 * truth.estimates[k].se);
    });
    expect(codes(found)).toContain("collapsed-component");
  });
});

describe("conditional-mixture", () => {
  const use = "conditional-mixture";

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
});
