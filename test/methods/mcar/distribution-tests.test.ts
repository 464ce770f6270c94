import { describe, expect, test } from "vitest";
import { FitError, InputError, testMcar } from "../../../src/index.js";
import { completePattern, hawkinsF } from "../../../src/methods/mcar/hawkins.js";
import { patternedRows } from "../../../src/models/patterned-rows.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { andersonDarling, neymanStatistic } from "../../../src/numerics/sample-tests.js";
import { mean, variance } from "../../../src/numerics/vectors.js";
import { R } from "../../models/tree/stored-trees.js";

/** Three correlated columns; `chance` gives each value's probability of being missing. */
function sample(n, seed, chance = () => 0.15) {
  const random = RandomStream.from("mcar tests", seed);
  const a = random.normals(n);
  const whole = { a, b: a.map((x) => x + random.normal()), c: a.map((x) => random.normal() - x) };
  const thinned = ([name, values]) => [
    name,
    values.map((x, row) => (random.uniform() < chance(name, a[row]) ? Number.NaN : x)),
  ];
  return Object.fromEntries(Object.entries(whole).map(thinned));
}
/** b is missing in both tails of a, so that the patterns have equal means. */
const inTails = (name, a) =>
  name === "a" ? 0 : name === "b" ? 0.1 + 0.8 * (Math.abs(a) > 1) : 0.2;

const PKLM = { test: "pklm", projections: 10, trees: 20, permutations: 19, workers: 1 };
const QUICK = [
  PKLM,
  { test: "energy", resamples: 19 },
  { test: "homoscedasticity", form: "nonparametric", permutations: 19 },
  { test: "homoscedasticity", form: "normal", permutations: 39 },
];

describe.each(QUICK)("$test $form", (options) => {
  test("holds its level", async () => {
    const runs = 200;
    let rejected = 0;
    for (let seed = 0; seed < runs; seed++)
      rejected += +((await testMcar(sample(100, seed), { ...options, seed })).pValue <= 0.05);
    expect(rejected / runs).toBeLessThan(0.05 + 3 * Math.sqrt((0.05 * 0.95) / runs));
  });

  test("sees patterns that differ in spread alone", async () => {
    expect((await testMcar(sample(500, 1, inTails), options)).pValue).toBeLessThanOrEqual(0.05);
  });

  test("says why it is undefined", async () => {
    await expect(testMcar({ a: [1, 2, 3], b: [2, 1, 5] }, options)).rejects.toThrow(/no numeric/);
    const apart = { a: [1.5, 2, 3, null, null, null], b: [null, null, null, 2.5, 1, 5] };
    await expect(testMcar(apart, options)).rejects.toThrow(FitError);
    await expect(testMcar(apart, options)).rejects.toThrow(/is not defined on these data: \w+/);
  });
});

describe("pklm", () => {
  const options = { ...PKLM, projections: 30, permutations: 99 };

  test("names the column whose holes are not at random", async () => {
    const data = sample(400, 2, inTails);
    const { pValue, details, conclusion } = await testMcar(data, options);
    expect([pValue, details.partialPValues.c]).toEqual([0.01, 0.01]);
    expect(Object.keys(details.partialPValues)).toEqual(["b", "c"]);
    expect(conclusion).toContain("missing values of b are set aside");
    const partial = await testMcar(data, { ...options, partial: "b" });
    expect(partial.pValue).toBe(details.partialPValues.b);
    await expect(testMcar(data, { ...options, partial: "z" })).rejects.toThrow(InputError);
  });

  test("with few holes, says that p-values lean towards 1, which refitting cures", async () => {
    const runs = 40;
    const [fixed, refitted] = [new Float64Array(runs), new Float64Array(runs)];
    for (let seed = 0; seed < runs; seed++) {
      const data = sample(60, seed, () => 0.06);
      const plain = await testMcar(data, { ...PKLM, seed });
      const exact = await testMcar(data, { ...PKLM, seed, refit: true });
      expect(plain.diagnostics.map(({ code }) => code)).toContain("few-holes");
      expect([exact.statistic, exact.diagnostics]).toEqual([plain.statistic, []]);
      [fixed[seed], refitted[seed]] = [plain.pValue, exact.pValue];
    }
    // A p-value that is uniform on 1/20 to 1 has mean 0.525 and variance about 1/12.
    expect(Math.abs(mean(refitted) - 0.525)).toBeLessThan(3 * Math.sqrt(1 / 12 / runs));
    expect(mean(fixed)).toBeGreaterThan(mean(refitted));
  });

  test.each([2, 4])("needs no complete row and no number, with %i classes", async (classes) => {
    const random = RandomStream.from("words");
    const word = () => ["red", "green", "blue", "grey"][random.index(4)];
    const rows = Array.from({ length: 300 }, () => {
      const row = { a: word(), b: word(), c: word() };
      return { ...row, [row.a === "green" ? "b" : "ac"[random.index(2)]]: null };
    });
    expect((await testMcar(rows, { ...options, classes })).pValue).toBe(0.01);
    expect((await testMcar(rows, { ...PKLM, classes, refit: true })).pValue).toBe(0.05);
  });
});

test("the energy statistic equals its definition", async () => {
  const data = sample(60, 3, () => 0.25);
  const rows = Array.from(data.a, (_, i) => [data.a[i], data.b[i], data.c[i]]);
  const seen = (row) => [0, 1, 2].filter((j) => !Number.isNaN(row[j]));
  const keys = [...new Set(rows.map((row) => seen(row).join()))].filter((key) => key !== "");
  const groups = keys.map((key) => rows.filter((row) => seen(row).join() === key));
  const n = groups.flat().length;
  const g = (u, v, on) =>
    mean(
      Float64Array.from(u.flatMap((x) => v.map((z) => Math.hypot(...on.map((j) => x[j] - z[j]))))),
    );
  let [between, within] = [0, 0];
  groups.forEach((u, i) => {
    within += (u.length / 2) * g(u, u, seen(u[0]));
    for (const v of groups.slice(0, i)) {
      const on = seen(u[0]).filter((j) => seen(v[0]).includes(j));
      between += ((u.length * v.length) / (2 * n)) * (2 * g(u, v, on) - g(u, u, on) - g(v, v, on));
    }
  });
  const { statistic } = await testMcar(data, { test: "energy", standardise: false });
  expect(statistic).toBeCloseTo(between / (groups.length - 1) / (within / (n - groups.length)), 8);
});

describe("the parts of the test of homoscedasticity", () => {
  test("Hawkins's F and the Anderson-Darling statistic equal mice's", () => {
    const rows = R.train.x1.map((x, i) => Float64Array.of(x, R.train.x2[i], R.train.x3[i]));
    const fs = hawkinsF([rows.slice(0, 20), rows.slice(20, 32), rows.slice(32, 40)]);
    const all = fs.flatMap((f) => [...f]);
    expect(all).toEqual(R.hawkins.flat().map((f) => expect.closeTo(f, 8)));
    const groupOf = Int32Array.from(all, (_, i) => +(i >= 20) + +(i >= 32));
    const statistic = andersonDarling(Float64Array.from(all), [20, 12, 8])(groupOf);
    expect(statistic).toBeCloseTo(R.andersonDarling, 8);
  });

  test("Neyman's statistic has the mean of a chi-squared on four degrees of freedom", () => {
    const random = RandomStream.from("neyman");
    const draws = new Float64Array(4000).map(() => neymanStatistic(random.uniforms(30)));
    expect(Math.abs(mean(draws) - 4)).toBeLessThan(3 * Math.sqrt(8 / 4000));
  });

  test("a hole gets its regression plus a residual's error, or a normal draw", () => {
    // Means 1 and 2, unit variances and correlation 0.6.
    const model = { mean: Float64Array.of(1, 2), lower: Float64Array.of(1, 0, 0.6, 0.8) };
    const rows = patternedRows([3, Number.NaN].map((x) => new Float64Array(2000).fill(x)));
    const random = RandomStream.from("hole");
    const residuals = [Float64Array.of(0.5, -1)];
    const [[, filled]] = completePattern(rows, 0, { ...model, residuals }, random);
    expect(filled).toBeCloseTo(2 + 0.6 * 2 + (-1 - 0.6 * 0.5), 10);
    const drawn = Float64Array.from(completePattern(rows, 0, model, random), (row) => row[1]);
    expect([mean(drawn), variance(drawn)]).toEqual([3.2, 0.64].map((x) => expect.closeTo(x, 1)));
  });
});
