import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ampute, estimate, FitError, testMcar } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { covariance, variance } from "../../../src/numerics/vectors.js";

const stored = JSON.parse(
  readFileSync(new URL("../../fixtures/normal-em.json", import.meta.url), "utf8"),
);
const air = stored.airquality.data;

function sample(n, seed) {
  const random = RandomStream.from("little", seed);
  const x = Array.from({ length: n }, () => random.normal());
  const y = x.map((value) => value + random.normal());
  const g = y.map((value) => ["a", "b", "c"][Math.min(2, random.index(2) + +(value > 0))]);
  return { x, y, g };
}

describe("Little's test", () => {
  test.each(Object.keys(stored))("equals the formula on Amelia's estimates: %s", async (name) => {
    const { data, statistic, df, pValue } = stored[name];
    const result = await testMcar(data);
    expect(result).toMatchObject({ kind: "test", test: "little", df });
    expect(result.statistic).toBeCloseTo(statistic, 6);
    expect(result.pValue / pValue).toBeCloseTo(1, 6);
  });

  test("gives the figures that naniar's manual prints for airquality", async () => {
    const { statistic, df, pValue, details, conclusion } = await testMcar(air);
    const printed = [statistic.toPrecision(3), df, pValue.toPrecision(3), details.patterns];
    expect(printed).toEqual(["35.1", 14, "0.00142", 4]);
    expect(conclusion).toMatch(/is evidence that the values are not missing completely/);
    const asEstimand = await estimate(air, { estimand: "test", method: "little" });
    expect(asEstimand.estimates[0].pValue).toBe(pValue);
  });

  test("on a monotone pair it is n times the squared correlation of x with response", async () => {
    const { x, y } = sample(80, 0);
    const responds = Float64Array.from(x, (value, i) => +(value < 0.5 || i % 3 === 0));
    const xs = Float64Array.from(x);
    const expected = (80 * covariance(xs, responds) ** 2) / (variance(xs) * variance(responds));
    const result = await testMcar({ x, y: y.map((value, i) => (responds[i] ? value : null)) });
    expect(result.df).toBe(1);
    expect(result.statistic).toBeCloseTo(expected, 6);
  });

  test("for a categorical column it is Pearson's statistic, and says how it was coded", async () => {
    const counts = { a: [20, 10], b: [15, 15], c: [25, 5] };
    const rows = Object.entries(counts).flatMap(([g, [seen, lost]]) =>
      Array.from({ length: seen + lost }, (_, i) => ({ g, y: i < seen ? Math.sin(i) : null })),
    );
    const result = await testMcar(rows);
    expect(result.df).toBe(2);
    expect(result.statistic).toBeCloseTo(50 / 20 + 50 / 10, 6);
    expect(result.diagnostics).toMatchObject([{ code: "categorical-as-indicators" }]);
  });

  test("it holds its level under MCAR, and has power under MAR", async () => {
    const rejections = async (mechanism, replicates) => {
      let count = 0;
      for (let seed = 0; seed < replicates; seed++) {
        const { data } = ampute(sample(150, seed), { mechanism, seed });
        count += +((await testMcar(data)).pValue < 0.05);
      }
      return count / replicates;
    };
    const level = await rejections("MCAR", 500);
    expect(Math.abs(level - 0.05)).toBeLessThan(3 * Math.sqrt((0.05 * 0.95) / 500));
    expect(await rejections("MAR", 20)).toBeGreaterThan(0.7);
  });

  test("units, empty rows, and constant, empty or repeated columns change nothing", async () => {
    const padded = Object.entries(air).map(([name, cells], j) => [
      name,
      [...cells.map((cell) => cell && cell * 10 ** (4 * j - 9)), null, null],
    ]);
    expect((await testMcar(Object.fromEntries(padded))).statistic).toBeCloseTo(
      stored.airquality.statistic,
      6,
    );
    const extra = { twin: air.Wind, same: air.Wind.map(() => 7), none: air.Wind.map(() => null) };
    const result = await testMcar({ ...air, ...extra });
    expect(result.df).toBe(14);
    expect(result.statistic).toBeCloseTo(stored.airquality.statistic, 6);
    expect(result.diagnostics.map(({ column }) => column).sort()).toEqual(["none", "same", "twin"]);
  });

  test("a large p-value is not reported as proof", async () => {
    const { conclusion } = await testMcar(air, { columns: ["Solar.R", "Wind"] });
    expect(conclusion).toMatch(/does not show that values are missing completely at random/);
  });

  test.each([
    [{ a: [1, 2, 4], b: [3, 1, 2] }, /no numeric or categorical value is missing/],
    [{ a: [1, 2, 4, null], b: [3, 1, 2, null] }, /nothing to compare/],
    [{ a: [1, 2, 4, 5], b: [3, 3, 3, null] }, /\(b\) are empty or constant/],
    [{ ...air, copy: air.Ozone }, /column "copy" is exactly determined/],
  ])("where it is undefined it says why (%#)", async (data, message) => {
    await expect(testMcar(data)).rejects.toThrow(message);
    await expect(testMcar(data)).rejects.toBeInstanceOf(FitError);
  });

  test("an unknown test or option is refused", async () => {
    await expect(testMcar(air, { test: "litle" })).rejects.toThrow(/Did you mean "little"/);
    await expect(testMcar(air, { colums: "Wind" })).rejects.toThrow(/colums/);
  });
});
