import { describe, expect, test } from "vitest";
import { completeDataset, dataset, estimate, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { expit } from "../../../src/numerics/special.js";
import { mean, variance } from "../../../src/numerics/vectors.js";

const use = "bootstrap-em";

/** y = 1 + x + z + e, where x drives the loss of y and of z. */
function sample(n, seed) {
  const random = RandomStream.from("bootstrap-em", seed);
  const x = Array.from({ length: n }, () => random.normal());
  const z = x.map((value) => 0.5 * value + random.normal());
  const y = x.map((value, i) => 1 + value + z[i] + random.normal());
  const lose = (cells) => cells.map((v, i) => (random.uniform() < expit(x[i] - 1) ? null : v));
  return { x, z: lose(z), y: lose(y) };
}

describe("bootstrap-em", () => {
  test("under MAR it is unbiased and its intervals cover", async () => {
    const replicates = 400;
    const truths = { "mean(y)": 1, "lm(y ~ x + z).z": 1, "variance(y)": 4.25 };
    const results = [];
    for (let seed = 0; seed < replicates; seed++) {
      const options = { estimand: Object.keys(truths), method: use, seed };
      results.push((await estimate(sample(200, seed), options)).estimates);
    }
    Object.values(truths).forEach((truth, k) => {
      const values = Float64Array.from(results, (result) => result[k].estimate);
      expect(Math.abs(mean(values) - truth)).toBeLessThan(
        3 * Math.sqrt(variance(values) / replicates),
      );
      const covered = results.filter(
        (result) => result[k].lower < truth && truth < result[k].upper,
      );
      expect(Math.abs(covered.length / replicates - 0.95)).toBeLessThan(
        3 * Math.sqrt(0.0475 / replicates),
      );
    });
  });

  test("drawn levels keep a rare level's share and its link to a column lost with it", async () => {
    const random = RandomStream.from("levels");
    const n = 8000;
    const g = Array.from({ length: n }, () =>
      random.uniform() < 0.05 ? "rare" : "ab"[random.index(2)],
    );
    const y = g.map((level) => ({ a: 0, b: 1, rare: 3 })[level] + random.normal());
    const half = (cells) => cells.map((cell, i) => (i % 2 ? null : cell));
    const data = { x: g.map(() => random.normal()), g: half(g), y: half(y) };
    const estimand = ['mean(g == "rare")', "lm(y ~ g)"];
    const { estimates } = await estimate(data, { estimand, method: { use, m: 10 } });
    [0.05, 0, 1, 3].forEach((truth, k) => {
      expect(Math.abs(estimates[k].estimate - truth)).toBeLessThan(3 * estimates[k].se);
    });
  });

  test("an exact relation between columns holds in the imputations, and is announced", async () => {
    const { x, y } = sample(100, 1);
    const total = x.map((value, i) => (y[i] === null || i % 5 === 0 ? null : value + y[i]));
    const imputed = await impute({ x, y, total }, { method: use });
    for (const row of completeDataset(imputed, 0).toRows())
      expect(row.total).toBeCloseTo(row.x + row.y, 2);
    expect(imputed.diagnostics).toMatchObject([{ code: "ridge", column: "total", level: "note" }]);
  });

  test("a ridge shrinks the slope among imputed cells by n / (n + ridge)", async () => {
    const random = RandomStream.from("ridge");
    const x = Array.from({ length: 4000 }, () => random.normal());
    const y = x.map((value, i) => (i % 2 ? null : value + 0.1 * random.normal()));
    const odd = x.map((_, i) => i % 2);
    const method = { use, ridge: 2000, columns: ["x", "y"] };
    const [slope] = (
      await estimate({ x, y, odd }, { estimand: "lm(y ~ x, where = odd).x", method })
    ).estimates;
    expect(Math.abs(slope.estimate - 0.5)).toBeLessThan(3 * slope.se);
  });

  test("stopping early, columns never seen together and columns left out are announced", async () => {
    const codes = async (data, options) =>
      (await impute(data, { method: { use, ...options } })).diagnostics.map(({ code }) => code);
    const data = sample(100, 2);
    expect(await codes(data, {})).toEqual([]);
    expect(await codes(data, { iterations: 2 })).toContain("not-converged");
    expect(await codes(data, { columns: "x, y" })).toEqual(["not-imputed"]);
    const apart = {
      ...data,
      z: data.x.map((v, i) => (data.y[i] === null ? Math.sin(i) + v : null)),
    };
    expect(await codes(apart, {})).toContain("never-observed-together");
  });

  test("a declared count gets whole numbers from zero up", async () => {
    const { x, y } = sample(100, 3);
    const data = dataset(
      { x, y: y.map((v) => v && Math.max(0, Math.round(v))) },
      { types: { y: "count" } },
    );
    const { columns, diagnostics } = await impute(data, { method: use });
    expect(columns[0].draws.flatMap((draw) => [...draw]).every((v) => v >= 0 && v % 1 === 0)).toBe(
      true,
    );
    expect(diagnostics).toMatchObject([{ code: "rounded-count", column: "y" }]);
  });
});
