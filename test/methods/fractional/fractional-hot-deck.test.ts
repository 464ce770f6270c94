import { describe, expect, test } from "vitest";
import { dataset, estimate, impute, longFormat, readData } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { replicateWeights } from "../../../src/survey/replicate-weights.js";
import { buildDesign } from "../../../src/survey/build-design.js";

const use = "fractional-hot-deck";
const random = RandomStream.from("fractional");
const hole = (rate, value) => (random.uniform() < rate ? null : value);
/** Strata of 4, 8 and 12 clusters, so that the jackknife's scales differ. */
const rows = Array.from({ length: 360 }, (_, i) => {
  const [psu, cell] = [Math.floor(i / 15), random.index(3)];
  const y = cell + Math.exp(0.5 * random.normal());
  return {
    ...{ psu, cell, stratum: psu < 4 ? 1 : psu < 12 ? 2 : 3, w: 1 + 4 * random.uniform() },
    y: hole(0.2 + 0.1 * cell, y),
    v: hole(0.25, 2 * y),
    kind: hole(0.2, ["a", "b", "c"][random.index(3)]),
  };
});
const survey = dataset(rows);
const design = { weights: "w", strata: "stratum", cluster: "psu" };
const sum = (values) => values.reduce((total, value) => total + value, 0);
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const first = async (...args) => (await estimate(...args)).estimates[0];

/** Equation 7: each cell's weight times its respondents' mean. */
function reweightedTotal(name, of, weights = rows.map(({ w }) => w)) {
  return sum(
    [0, 1, 2].map((g) => {
      const over = (value) =>
        sum(rows.map((row, i) => (row.cell === g ? weights[i] * value(row[name]) : 0)));
      return (over(() => 1) * over((x) => (x === null ? 0 : of(x)))) / over((x) => +(x !== null));
    }),
  );
}

describe.each([5, "all"])("with %s donors and three incomplete columns", (donors) => {
  const method = { use, cells: "cell", donors };

  test.each([
    ["total(y)", "y", (y) => y],
    ["total(v)", "v", (v) => v],
    ['total(kind == "b")', "kind", (kind) => +(kind === "b")],
  ])(
    "%s and its jackknife variance are those of the reweighted estimator",
    async (estimand, name, of) => {
      const exact = { ...method, negative_fractions: true };
      const ours = await first(survey, { estimand, method: exact, design });
      const { scales, weightsAt } = replicateWeights(buildDesign(survey, design).design, random);
      const total = reweightedTotal(name, of);
      const squares = [...scales].map(
        (c, k) => c * (reweightedTotal(name, of, weightsAt(k)) - total) ** 2,
      );
      expect(ours.estimate / total).toBeCloseTo(1, 10);
      expect(ours.se ** 2 / sum(squares)).toBeCloseTo(1, 8);
      expect(ours.df).toBe(21);
    },
  );

  test("each row keeps its observed values and its weight, and takes the rest from one donor of its cell", async () => {
    const imputed = await impute(survey, { method, design });
    const totals = rows.map(() => 0);
    const faults = longFormat(imputed)
      .toRows()
      .filter((row) => {
        const original = rows[row[".id"] - 1];
        const holes = Object.keys(original).filter((name) => original[name] === null);
        const kept = Object.keys(original).every(
          (name) => holes.includes(name) || row[name] === original[name],
        );
        const donated = rows.some((donor) =>
          [...holes, "cell"].every((name) => donor[name] === row[name]),
        );
        totals[row[".id"] - 1] += row[".weight"];
        return !(
          kept &&
          donated &&
          row[".weight"] > 0 &&
          holes.every((name) => row[name] !== null)
        );
      });
    expect(faults).toEqual([]);
    expect(Math.max(...totals.map((total, i) => Math.abs(total - rows[i].w)))).toBeLessThan(1e-12);
  });
});

test("keeping fractions positive changes no mean that it can reach, and reports the replicates that it cannot", async () => {
  const run = (negative_fractions) =>
    estimate(survey, {
      estimand: ["mean(y)", 'mean(kind == "b")'],
      design,
      method: { use, cells: "cell", negative_fractions },
    });
  const [positive, exact] = [await run(false), await run(true)];
  expect(positive.estimates[0].se).toBeCloseTo(exact.estimates[0].se, 10);
  expect(positive.estimates[1].estimate).toBeCloseTo(exact.estimates[1].estimate, 10);
  expect(positive.diagnostics.find(({ code }) => code === "inexact-replicates").message).toMatch(
    /of 24 replicates, the fractions for kind /,
  );
});

test("the fractions reproduce the respondents' share below each quintile", async () => {
  const y = Array.from({ length: 80 }, (_, i) => (i < 50 ? (i + 1) ** 1.5 : null));
  const estimand = [10, 20, 30, 40].map((rank) => `mean(y < ${(rank + 0.5) ** 1.5})`);
  const { estimates } = await estimate({ y }, { estimand, method: { use, donors: 3 } });
  estimates.forEach(({ estimate }, k) => expect(estimate).toBeCloseTo(0.2 * (k + 1), 10));
});

test("a complete column gets the design's own variance", async () => {
  const settings = { estimand: "total(cell)", design };
  const [ours, plain] = [
    await first(survey, { ...settings, method: use }),
    await first(survey, { ...settings, method: "complete-case" }),
  ];
  expect(ours.se / plain.se).toBeCloseTo(1, 10);
});

test("the result depends on the seed, and not on the column's units or the other estimands", async () => {
  const run = (data, seed, estimand) =>
    estimate(data, { estimand, seed, design, method: { use, cells: "cell" } });
  const domain = "mean(y, where = stratum == 1)";
  const [base] = (await run(survey, 1, domain)).estimates;
  const rescaled = dataset(rows.map((row) => ({ ...row, y: row.y && 1e9 * row.y + 1e12 })));
  expect((await run(survey, 1, ["mean(v)", domain])).estimates[1]).toEqual(base);
  expect((await run(survey, 2, domain)).estimates[0].estimate).not.toBe(base.estimate);
  expect((await run(rescaled, 1, domain)).estimates[0].se / 1e9).toBeCloseTo(base.se, 8);
});

test("an outlier that no recipient draws makes fractions negative only on request", async () => {
  const y = [...Array.from({ length: 99 }, (_, i) => i + 0.5), 1e5, null];
  const positive = await impute({ y }, { method: use });
  expect(
    longFormat(positive)
      .toRows()
      .filter((row) => row.y === 1e5),
  ).toHaveLength(1);
  expect(Math.min(...positive.fractional.weights)).toBeGreaterThan(0);
  expect(codes(positive)).toContain("inexact-mean");
  const exact = await estimate(
    { y },
    { estimand: "mean(y)", method: { use, negative_fractions: true } },
  );
  expect(exact.estimates[0].estimate).toBeCloseTo(sum(y) / 100, 6);
  expect(codes(exact)).toContain("negative-fractions");
});

describe("the finite population term", () => {
  const y = Array.from({ length: 60 }, (_, i) => (i % 3 === 0 ? null : Math.sin(i) + i / 30));
  const observed = y.filter((value) => value !== null);
  const squares = sum(observed.map((value) => (value - sum(observed) / 40) ** 2));
  const variance = async (options, fpc) =>
    (await first({ y }, { estimand: "total(y)", method: { use, ...options }, design: { fpc } }))
      .se ** 2;

  test.each([{}, { donors: "all" }, { donors: "all", variance: "two-phase" }])(
    "is all that a census has, under %o",
    async (options) => {
      expect(await variance(options, 60)).toBeCloseTo(((1 - 2 / 3) / (2 / 3) ** 2) * squares, 8);
    },
  );

  test("is added to the corrected jackknife when half the population is sampled", async () => {
    const uncorrected = await first({ y }, { estimand: "total(2 * y)", method: use });
    const term = 0.5 * 2 ** 2 * ((1 - 2 / 3) / (2 / 3) ** 2) * squares;
    expect(await variance({}, 120)).toBeCloseTo(0.5 * uncorrected.se ** 2 + term, 7);
  });
});

test("the two-phase variance of a slope is the limit of replicates that barely move the weights", async () => {
  const { scales, weightsAt } = replicateWeights(buildDesign(survey, design).design, random);
  const nudged = [...scales].map((c, k) => ({
    name: `r${k}`,
    type: "continuous",
    values: weightsAt(k).map((w, i) => rows[i].w + 1e-6 * Math.sqrt(c) * (w - rows[i].w)),
  }));
  const method = { use, cells: "cell", columns: "y", donors: "all" };
  const estimand = "lm(y ~ psu + cell).cell";
  const supplied = { weights: "w", replicate_weights: "r", replicate_scale: 1e12 };
  const limit = await first(survey.withColumns(nudged), { estimand, method, design: supplied });
  const formula = await first(survey, {
    estimand,
    method: { ...method, variance: "two-phase" },
    design,
  });
  expect(formula.se / limit.se).toBeCloseTo(1, 5);
});

test.each([
  [{ donors: "all" }, /one incomplete column/],
  [{ columns: "y" }, /needs every donor/],
])("the two-phase variance is refused under %o", async (options, message) => {
  await expect(
    impute(survey, { method: { use, variance: "two-phase", ...options } }),
  ).rejects.toThrow(message);
});

describe("thin cells", () => {
  const g = ["a", "a", "a", "a", "b", "b", "c", "c", "c"];
  const run = (columns, options) =>
    estimate({ g, ...columns }, { estimand: "mean(y)", method: { use, cells: "g", ...options } });
  const bare = [1.5, 2.5, 5, null, null, null, 7, 9, null];
  const lone = [1.5, 2.5, 5, null, 11, null, 7, 9, null];

  test("one without donors is refused by name", async () => {
    await expect(run({ y: bare })).rejects.toThrow(
      'imputation cell g = b: It has no donor for "y"',
    );
  });

  test("or is collapsed on request, for every column that shares it", async () => {
    const result = await run({ x: [null, 1.5, 2, 3, 4, 5, 6, 7, 8], y: bare }, { collapse: true });
    expect(result.estimates[0].estimate).toBeCloseTo((6 * 3 + 3 * 8) / 9, 12);
    expect(codes(result)).toContain("collapsed-cell");
  });

  test("a replicate that deletes the only donor keeps its value, with a warning", async () => {
    const result = await run({ y: lone });
    const { message } = result.diagnostics.find(({ code }) => code === "replicate-without-donors");
    expect(message).toMatch(/^In 1 of 9 replicates, the cell g = b lost every donor for y/);
    const means = [3.75, 3.25, 2].map((a) => 3 * a + 22 + 24).concat(55, 47, 47, 52, 48, 50);
    expect(result.estimates[0].se ** 2).toBeCloseTo(
      (8 / 9) * sum(means.map((total) => (total / 8 - 58 / 9) ** 2)),
      10,
    );
  });

  test("collapsing merges such a cell too", async () => {
    const result = await run({ y: lone }, { collapse: true });
    expect(result.estimates[0].estimate).toBeCloseTo((6 * 5 + 3 * 8) / 9, 12);
    expect(codes(result)).not.toContain("replicate-without-donors");
  });

  test("a respondent of weight 0 is no donor", async () => {
    const input = { g, y: lone, w: [1, 1, 1, 1, 0, 1, 1, 1, 1] };
    await expect(
      impute(input, { method: { use, cells: "g" }, design: { weights: "w" } }),
    ).rejects.toThrow("g = b");
  });
});

test("columns that are never observed together come from separate donors", async () => {
  const input = { x: [1.5, 2.5, null, null, null], y: [null, null, 3.5, 4.5, null] };
  const imputed = await impute(input, { method: use });
  const last = longFormat(imputed)
    .toRows()
    .filter((row) => row[".id"] === 5);
  expect(last.map((row) => [row.x, row.y, row[".weight"]])).toEqual([
    [1.5, 3.5, 0.25],
    [1.5, 4.5, 0.25],
    [2.5, 3.5, 0.25],
    [2.5, 4.5, 0.25],
  ]);
  expect(codes(imputed)).toContain("separate-donors");
});

test("a file too large to hold is refused before it is made", async () => {
  const y = Array.from({ length: 8000 }, (_, i) => (i % 2 ? null : i + 0.5));
  await expect(impute({ y }, { method: { use, donors: "all" } })).rejects.toThrow(
    /more than 10,000,000 rows/,
  );
});

test("data too thin for a standard error are refused or reported", async () => {
  await expect(impute({ y: [1.5] }, { method: use })).rejects.toThrow("at least two rows");
  expect(codes(await impute({ y: [2.5, 2.5, 2.5, null] }, { method: use }))).toContain(
    "constant-column",
  );
});

test("by default the penguins are imputed within species", async () => {
  const imputed = await impute(await readData("examples/penguins.csv"), { method: use });
  expect(imputed.diagnostics[0].message).toMatch(/within cells of species, chosen by BIC/);
  expect(longFormat(imputed).incompleteColumns()).toEqual([]);
});

test("by default a numeric predictor is cut into quarters, and noise is left out", async () => {
  const x = [...random.normals(400)];
  const input = {
    noise: x.map(() => random.index(2)),
    x,
    y: x.map((value) => hole(0.3, value + random.normal())),
  };
  const { diagnostics } = await impute(input, { method: use });
  expect(diagnostics[0].message).toMatch(/within cells of quarter of x, chosen/);
});
