import { describe, expect, test } from "vitest";
import { ampute, dataset } from "../../src/index.js";
import { fitBinary } from "../../src/models/binary-regression.js";
import { choleskyInverse } from "../../src/numerics/matrices.js";
import { RandomStream } from "../../src/numerics/random.js";
import { filled, mean, variance } from "../../src/numerics/vectors.js";
import { amputeOptions, deletionProbabilities } from "../../src/study/ampute.js";

const n = 6000;
const random = RandomStream.from("ampute test");
const draw = (f) => Float64Array.from({ length: n }, f);
const x = draw(() => 50 + 10 * random.normal());
const y = draw(() => random.normal());
const skewed = draw(() => Math.exp(2 * random.normal()));
const data = dataset({ x, y, skewed });
const z = (v) => {
  const [centre, spread] = [mean(v), Math.sqrt(variance(v))];
  return v.map((value) => (value - centre) / spread);
};
const holes = (result, name) => result.data.column(name).values.map((v) => +Number.isNaN(v));

function expectSlopes(missing, predictors, slopes) {
  const fit = fitBinary([filled(n, 1), ...predictors], missing);
  const size = slopes.length + 1;
  const covariance = choleskyInverse(fit.lower, size);
  slopes.forEach((slope, k) => {
    const se = Math.sqrt(covariance[(k + 1) * (size + 1)]);
    expect(Math.abs(fit.coefficients[k + 1] - slope)).toBeLessThan(4 * se);
  });
}

describe("ampute", () => {
  const onY = { columns: ["x", "y"], patterns: ["y"] };

  test.each([
    ["MCAR", [0, 0]],
    ["MAR", [1, 0]],
    ["MNAR", [0, 1]],
  ])("under %s the log odds of deletion have slopes %j", (mechanism, slopes) => {
    expectSlopes(holes(ampute(data, { ...onY, mechanism }), "y"), [z(x), z(y)], slopes);
  });

  test.each([
    ["left", [-1, 0]],
    ["mid", [0, -1]],
    ["tail", [0, 1]],
  ])("type %s has slopes %j in the score and its size", (type, slopes) => {
    expectSlopes(holes(ampute(data, { ...onY, type }), "y"), [z(x), z(x).map(Math.abs)], slopes);
  });

  test("weights set each column's part in the score", () => {
    const result = ampute(data, { patterns: ["skewed"], weights: { x: 3, y: -4 } });
    expectSlopes(holes(result, "skewed"), [z(x), z(y)], [0.6, -0.8]);
    const raw = ampute(data, {
      patterns: ["skewed"],
      weights: { x: 0.3, y: 4 },
      standardise: false,
    });
    expectSlopes(holes(raw, "skewed"), [z(x), z(y)], [0.6, 0.8]);
  });

  test("the expected rate is exact even when the scores are far from normal", () => {
    for (const type of ["right", "left", "mid", "tail"]) {
      for (const proportion of [0, 0.001, 0.3, 0.999, 1]) {
        const options = { patterns: ["y"], weights: { skewed: 1 }, type, proportion };
        const [probabilities] = deletionProbabilities(data, amputeOptions.parse(options));
        expect(mean(probabilities)).toBeCloseTo(proportion, 10);
      }
    }
  });

  test("a proportion of cells allows for the patterns' sizes, and rates are those of the data", () => {
    const patterns = [
      { missing: ["x", "y"], frequency: 3 },
      { missing: "y", frequency: 1 },
    ];
    const result = ampute(data, { patterns, proportion: 0.35, proportion_of: "cells" });
    const { rows, cells, columns, patterns: byPattern } = result.rates;
    expect(rows.requested).toBeCloseTo(0.6, 12);
    expect(cells.requested).toBeCloseTo(0.35, 12);
    expect(columns[0].requested).toBeCloseTo(0.45, 12);
    expect(columns[0].achieved).toBeCloseTo(mean(holes(result, "x")), 12);
    expect(rows.achieved).toBeCloseTo(mean(holes(result, "y")), 12);
    for (const rate of [rows, cells, ...columns, ...byPattern]) {
      expect(Math.abs(rate.achieved - rate.requested)).toBeLessThan(4 * Math.sqrt(0.25 / n));
    }
  });

  test("the seed decides the cells, and the input and the kept values are untouched", () => {
    const result = ampute(data, { seed: 5 });
    expect(holes(ampute(data, { seed: 5 }), "x")).toEqual(holes(result, "x"));
    expect(holes(ampute(data, { seed: 6 }), "x")).not.toEqual(holes(result, "x"));
    expect(data.incompleteColumns()).toEqual([]);
    expect(result.data.column("x").values.every((v, i) => Number.isNaN(v) || v === x[i])).toBe(
      true,
    );
  });

  test("a score that cannot vary is announced", () => {
    const result = ampute({ a: [3, 3, 3, 3], b: [1, 2, 3, 4] }, { patterns: ["b"] });
    expect(result.diagnostics).toMatchObject([{ level: "warning", code: "constant-score" }]);
  });

  test.each([
    [{ proportion: 0.5, proportion_of: "cells" }, /at most 0.333 of the cells/],
    [{ patterns: [{ missing: "y", weights: { y: 1 } }] }, /pattern 1.*not MAR/],
    [{ patterns: ["y"], mechanism: "MNAR", weights: { x: 1 } }, /not MNAR/],
    [{ patterns: [["x", "y", "skewed"]] }, /keeps no weighted column/],
    [{ patterns: [{ missing: "x", frequency: 1 }, "y"] }, /every pattern a frequency/],
    [{ patterns: ["skewd"] }, /Did you mean "skewed"/],
    [{ mechanism: "MCAR", weights: { x: 1 } }, /no effect under MCAR/],
    [{ prop: 0.2 }, /prop/],
  ])("%j is refused with its cause", (options, message) => {
    expect(() => ampute(data, options)).toThrow(message);
  });

  test("deletion cannot depend on a column that already has holes", () => {
    expect(() => ampute({ a: [1, null, 3, 7], b: [1, 2, 3, 4] })).toThrow(/column "a".*already/);
  });
});

describe("patterns that are not listed", () => {
  const cells = { proportion: 0.3, proportion_of: "cells" };
  const wide = dataset(
    Object.fromEntries([..."abcdefg"].map((name) => [name, draw(() => random.normal())])),
  );

  test("independent cells give a binomial number of holes in a row", () => {
    const result = ampute(data, { ...cells, mechanism: "MCAR", patterns: "independent" });
    const lost = data.columns.map(({ name }) => holes(result, name));
    const counts = x.map((_, i) => lost[0][i] + lost[1][i] + lost[2][i]);
    [0.343, 0.441, 0.189, 0.027].forEach((chance, k) => {
      const share = mean(counts.map((count) => +(count === k)));
      expect(Math.abs(share - chance)).toBeLessThan(4 * Math.sqrt((chance * (1 - chance)) / n));
    });
    expect(result.rates.rows.requested).toBeCloseTo(0.657, 12);
    expect(result.rates.rows.achieved).toBeCloseTo(mean(counts.map((count) => +(count > 0))), 12);
    expect(result.rates.cells.achieved).toBeCloseTo(mean(counts) / 3, 12);
  });

  test("random patterns are distinct, keep a column, vary with the seed and reach the proportion", () => {
    const seen = new Set();
    for (let seed = 1; seed <= 20; seed++) {
      const { rates } = ampute(wide, { ...cells, patterns: "random", seed });
      const sets = rates.patterns.map(({ missing }) => missing.join(""));
      expect(new Set(sets).size).toBe(4);
      expect(sets.every((set) => set.length >= 1 && set.length <= 6)).toBe(true);
      expect(rates.cells.requested).toBeCloseTo(0.3, 12);
      expect(Math.abs(rates.cells.achieved - 0.3)).toBeLessThan(0.015);
      seen.add(sets.join());
    }
    expect(seen.size).toBe(20);
  });

  test.each([
    [{ patterns: "random" }, /proportion_of.*Set it to cells/s],
    [{ ...cells, patterns: "independent" }, /Set mechanism to MCAR/],
    [
      { ...cells, patterns: "random", proportion: 0.9 },
      /cannot delete 0.9 of the cells of 3 columns/,
    ],
    [{ ...cells, patterns: "random", columns: ["x"] }, /of 1 column\./],
    [{ patterns: "x" }, /patterns.*list/s],
  ])("%j is refused", (options, message) => {
    expect(() => ampute(data, options)).toThrow(message);
  });
});
