import { describe, expect, test } from "vitest";
import { completeDataset, dataset, estimate, impute } from "../../../src/index.js";
import { resampleRows } from "../../../src/methods/hot-deck/reimputation.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { mean, variance } from "../../../src/numerics/vectors.js";
import { buildDesign } from "../../../src/survey/build-design.js";
import { DESIGN, expectClose, stored, survey } from "../../survey/stored-survey.js";

const { w, h, id, area, x, holed } = stored.data;
const rows = [...w.keys()];
const data = survey.select(["w", "h", "psu", "area", "x", "holed"]);
const inCells = (use, more) => ({ use, cells: "area", ...more });
const first = async (input, options) => (await estimate(input, options)).estimates[0];
const fit = (estimand, method, design = DESIGN, seed = 1) =>
  first(data, { estimand, method, design, seed });
const valuesOf = (imputed, name) => [...completeDataset(imputed, 0).modelled(name).values];
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Equation 3.4 of Chen, Rao and Sitter (2000), for a statistic of the weights. */
function jackknife(statistic) {
  return [...new Set(id)].reduce((sum, deleted) => {
    const stratum = h[id.indexOf(deleted)];
    const n = new Set(id.filter((_, i) => h[i] === stratum)).size;
    const weights = w.map(
      (own, i) => own * (id[i] === deleted ? 0 : h[i] === stratum ? n / (n - 1) : 1),
    );
    return sum + ((n - 1) / n) * (statistic(weights) - statistic(w)) ** 2;
  }, 0);
}
const total = (weights, u, chosen = rows) => chosen.reduce((sum, i) => sum + weights[i] * u[i], 0);
const ones = w.map(() => 1);
function donorMean(weights, u, cell) {
  const donors = rows.filter((i) => holed[i] !== null && area[i] === cell);
  return total(weights, u, donors) / total(weights, ones, donors);
}
/** The values `u` as Rao and Shao (1992) adjust them for a replicate's weights. */
const raoShao = (weights, u) =>
  u.map((own, i) =>
    holed[i] === null ? own + donorMean(weights, u, area[i]) - donorMean(w, u, area[i]) : own,
  );

describe("the random hot deck", () => {
  test("draws donors from the cell in proportion to their weights", async () => {
    const n = 6000;
    const input = {
      y: [1.5, 2.5, 3.5, 9.5, ...Array(n).fill(null)],
      w: [1, 3, 0, 50, ...Array(n).fill(1)],
      c: [1, 1, 1, 2, ...Array(n).fill(1)],
    };
    const imputed = await impute(input, {
      method: { use: "hot-deck", cells: "c" },
      design: { weights: "w" },
    });
    const [draws] = imputed.columns[0].draws;
    expect(new Set(draws)).toEqual(new Set([1.5, 2.5]));
    expect(Math.abs(mean(draws) - 2.25)).toBeLessThan(3 * Math.sqrt(3 / 16 / n));
  });

  test("has the Rao-Shao jackknife for totals, ratios, cells and the distribution function", async () => {
    const imputed = await impute(data, { method: inCells("hot-deck"), design: DESIGN });
    const y = valuesOf(imputed, "holed");
    const below = y.map((value) => +(value <= 5));
    const cell = rows.filter((i) => area[i] === 1);
    for (const [estimand, statistic] of [
      ["total(holed)", (v) => total(v, raoShao(v, y))],
      ["ratio(holed, x)", (v) => total(v, raoShao(v, y)) / total(v, x)],
      [
        "mean(holed, where = area == 1)",
        (v) => total(v, raoShao(v, y), cell) / total(v, ones, cell),
      ],
      ["mean(holed <= 5)", (v) => total(v, raoShao(v, below)) / total(v, ones)],
    ]) {
      const ours = await first(imputed, { estimand });
      expectClose([ours.estimate], [statistic(w)], estimand);
      expectClose([ours.se ** 2], [jackknife(statistic)], estimand);
    }
  });

  test("adjusts supplied replicate weights as it does the design's", async () => {
    const { design } = stored.cases["supplied jackknife weights"];
    const options = { estimand: "total(holed)", method: inCells("hot-deck") };
    const ours = await first(survey, { ...options, design });
    expectClose([ours.se], [(await first(data, { ...options, design: DESIGN })).se], "", 1e-4);
    await expect(
      estimate(survey, { estimand: "median(holed)", method: "adjusted-hot-deck", design }),
    ).rejects.toThrow(/replicate_weights.*median\(holed\).*strata and clusters/);
  });
});

describe("adjusted random imputation", () => {
  const weightAdjusted = (v) =>
    [0, 1].reduce(
      (sum, c) =>
        sum +
        donorMean(v, holed, c) *
          total(
            v,
            area.map((own) => +(own === c)),
          ),
      0,
    );

  test.each(["adjusted-hot-deck", "mean-imputation", "cell-weighting"])(
    "%s has the total of equation 3.5 and its jackknife, whatever the seed",
    async (use) => {
      for (const seed of [1, 2]) {
        const ours = await fit(
          "total(holed)",
          inCells(use),
          { ...DESIGN, variance: "jackknife" },
          seed,
        );
        expectClose([ours.estimate], [weightAdjusted(w)]);
        expectClose([ours.se ** 2], [jackknife(weightAdjusted)]);
      }
    },
  );

  test("has the jackknife of equation 3.8 in a ratio to a complete column", async () => {
    const ours = await fit("ratio(holed, x)", inCells("adjusted-hot-deck"));
    expectClose([ours.se ** 2], [jackknife((v) => weightAdjusted(v) / total(v, x))]);
  });

  test("gives a lone recipient its donors' mean", async () => {
    const imputed = await impute({ y: [1.5, 2, 7, null] }, { method: "adjusted-hot-deck" });
    expect(valuesOf(imputed, "y")[3]).toBeCloseTo(3.5, 12);
  });

  test("keeps the spread that mean imputation halves, and reports leaving the range", async () => {
    const y = [...RandomStream.from("spread").uniforms(8000)].map((u, i) => (i % 2 ? null : u));
    const [adjusted, flat] = await Promise.all(
      ["adjusted-hot-deck", "mean-imputation"].map((method) => impute({ y }, { method })),
    );
    const spread = (imputed) => 12 * variance(Float64Array.from(valuesOf(imputed, "y")));
    expect(spread(adjusted)).toBeCloseTo(1, 1);
    expect(spread(flat)).toBeCloseTo(0.5, 1);
    expect(codesOf(adjusted)).toEqual(["beyond-range"]);
  });

  test("does not shift a category, and says so", async () => {
    const y = rows.map((i) => (i % 4 ? ["low", "high"][i % 2] : null));
    expect(codesOf(await impute({ y }, { method: "adjusted-hot-deck" }))).toEqual(["drawn-levels"]);
  });

  test("refuses a jackknife for the distribution function", async () => {
    const method = { use: "adjusted-hot-deck", variance: "jackknife" };
    await expect(fit("mean(holed < 5)", method)).rejects.toThrow(/option variance.*half-sample/);
  });
});

describe("bootstraps that re-impute", () => {
  test.each(["bootstrap", "half-sample"])(
    "%s resamples give a total its linearised variance",
    (kind) => {
      const { design } = buildDesign(survey, DESIGN);
      const random = RandomStream.from(kind);
      const { values, covariance } =
        stored.cases["strata and clusters, linearised"].fits["total(y)"];
      const squares = Float64Array.from({ length: 20_000 }, () => {
        const resample = resampleRows(design, kind, random);
        const sum = resample.rows.reduce(
          (own, i, k) => own + resample.weights[k] * stored.data.y[i],
          0,
        );
        return (sum - values[0]) ** 2 / covariance[0];
      });
      expect(Math.abs(mean(squares) - 1)).toBeLessThan(
        3.5 * Math.sqrt(variance(squares) / squares.length),
      );
    },
  );

  test.each([
    ["hot-deck", "bootstrap", 1.25],
    ["hot-deck", "half-sample", 1.25],
    ["adjusted-hot-deck", "half-sample", 1],
    ["mean-imputation", "half-sample", 1],
  ])("%s by %s has %s times the variance of the respondents' mean", async (use, kind, factor) => {
    const y = RandomStream.from("bootstrap")
      .normals(300)
      .map((z, i) => (i % 2 ? Number.NaN : z));
    const count = 3000;
    const method = {
      use,
      variance: kind,
      resamples: count,
    };
    const { se } = await first({ y }, { estimand: "mean(y)", method });
    const expected = (factor * variance(y.filter(Number.isFinite))) / 150;
    expect(Math.abs(se ** 2 / expected - 1)).toBeLessThan(3.5 * Math.sqrt(2 / count));
  });

  test("are the default for a quantile", async () => {
    const method = inCells("hot-deck", { variance: "half-sample" });
    expect(await fit("median(holed)", inCells("hot-deck"))).toEqual(
      await fit("median(holed)", method),
    );
  });
});

describe("imputation within cells", () => {
  const METHODS = ["hot-deck", "adjusted-hot-deck", "mean-imputation", "cell-weighting"];

  test.each(METHODS)("%s refuses a cell without donors by name, or collapses it", async (use) => {
    const options = (more) => ({ estimand: "mean(holed)", method: { use, cells: "id", ...more } });
    await expect(estimate(survey, options())).rejects.toThrow(/cell id = 8: It has no donor/);
    expect(codesOf(await estimate(survey, options({ collapse: true })))).toContain(
      "collapsed-cell",
    );
  });

  test.each(["jackknife", "half-sample"])(
    "reports a cell that the %s leaves without donors",
    async (kind) => {
      const input = { y: [1, 2, 3, 4, 5, null, 9, null], c: [1, 1, 1, 1, 1, 1, 2, 2] };
      const method = { use: "adjusted-hot-deck", cells: "c", variance: kind };
      const result = await estimate(input, { estimand: "mean(y)", method });
      expect(codesOf(result)).toEqual(
        expect.arrayContaining(["single-donor", "replicate-without-donors"]),
      );
      expect(result.estimates[0].se).toBeGreaterThan(0);
    },
  );

  test("warns of a domain that cuts across the cells, and refuses a regression", async () => {
    const run = (estimand) =>
      estimate(data, { estimand, method: inCells("hot-deck"), design: DESIGN });
    expect(codesOf(await run("mean(holed, where = x > 2)"))).toEqual(["outside-cells"]);
    expect(codesOf(await run(["mean(holed, where = area == 0)", "ratio(holed, x)"]))).toEqual([]);
    await expect(run("lm(holed ~ x)")).rejects.toThrow(/not valid for/);
  });

  test("leaves the fpc out of an imputed column's variance only", async () => {
    const design = { ...DESIGN, fpc: "N" };
    const estimand = ["mean(holed)", "mean(y)"];
    const result = await estimate(survey, { estimand, method: "hot-deck", design });
    expect(result.estimates[0]).toEqual(await fit("mean(holed)", "hot-deck"));
    expect(codesOf(result)).toEqual(["no-fpc"]);
    const { fits } = stored.cases["strata, clusters and population sizes, linearised"];
    expectClose([result.estimates[1].se ** 2], fits["mean(y)"].covariance);
  });

  test("gives no standard error when none is wanted", async () => {
    expect((await fit("mean(holed)", { use: "hot-deck", variance: "none" })).se).toBeNaN();
  });
});

test("cell weighting's linearised variance is that of its formula by the delta method", async () => {
  const input = dataset({ ...stored.data, r: holed.map((y) => +(y !== null)) });
  const estimand = [0, 1]
    .map((c) => `mean(y, where = r == 1 & area == ${c}) * total(area == ${c})`)
    .join(" + ");
  const formula = await first(input, { estimand, method: "full-data", design: DESIGN });
  const ours = await fit("total(holed)", inCells("cell-weighting"));
  expectClose([ours.estimate], [formula.estimate]);
  expectClose([ours.se], [formula.se]);
});
