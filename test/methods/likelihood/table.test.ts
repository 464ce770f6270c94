import { expect, test } from "vitest";
import { codes, expectNear, field, fit } from "./support.js";

function expand(counts) {
  const rows = counts.flatMap(([y1, y2, count]) => Array(count).fill([y1, y2]));
  return { y1: rows.map(([y1]) => y1), y2: rows.map(([, y2]) => y2) };
}

// Yang and Kim (2016), Table 1.
const example = expand([
  [1, 1, 100],
  [1, 2, 50],
  [2, 1, 75],
  [2, 2, 75],
  [1, null, 30],
  [2, null, 60],
  [null, 1, 28],
  [null, 2, 60],
]);
const method = { use: "parametric-fractional", model: "table", columns: ["y1", "y2"] };

test("example 3 has its printed probabilities and log likelihood", async () => {
  const result = await fit(example, method);
  expect(field(result, "term")).toEqual(["p_1_1", "p_1_2", "p_2_1", "p_2_2"]);
  expectNear(field(result), [0.27947, 0.17402, 0.23872, 0.30778], 1e-5);
  expect(result.details.likelihood.logLikelihood).toBeCloseTo(-532.921, 3);
});

test("under independence each margin uses all its rows, so the statistic is 9.550 and not the printed 12", async () => {
  const [a, b] = [180 / 390, 203 / 388];
  for (const hypothesis of ["independence", "p_1_1 / (p_1_1 + p_1_2) = p_2_1 / (p_2_1 + p_2_2)"]) {
    const { estimates, details } = await fit(example, { ...method, hypothesis }, "test");
    expect(estimates[0].estimate).toBeCloseTo(9.55, 3);
    expect(estimates[0].df).toBe(1);
    expect(details.hypothesis.logLikelihood).toBeCloseTo(-537.696, 3);
    const products = [a * b, a * (1 - b), (1 - a) * b, (1 - a) * (1 - b)];
    expectNear(Object.values(details.hypothesis.parameters), products, 1e-5);
  }
});

test("the fractional rows give a cell its estimate, with the standard error of the information", async () => {
  const result = await fit(example, method, ["parameter(model).p_1_2", "mean(y1 == 1 & y2 == 2)"]);
  const [model, rows] = result.estimates;
  expect(rows.estimate).toBeCloseTo(model.estimate, 7);
  expect(rows.se / model.se).toBeCloseTo(1, 1);
});

test("a complete 2 × 3 table gives the G test", async () => {
  const counts = [
    ["a", "u", 12],
    ["a", "v", 5],
    ["a", "w", 9],
    ["b", "u", 4],
    ["b", "v", 11],
    ["b", "w", 7],
  ];
  const margin = (side, level) =>
    counts.reduce((sum, cell) => sum + (cell[side] === level) * cell[2], 0);
  const g = counts.reduce(
    (sum, [i, j, n]) => sum + 2 * n * Math.log((48 * n) / margin(0, i) / margin(1, j)),
    0,
  );
  const [result] = (await fit(expand(counts), { ...method, hypothesis: "independence" }, "test"))
    .estimates;
  expect(result.estimate).toBeCloseTo(g, 5);
  expect(result.df).toBe(2);
});

test("an empty cell is reported, and gets the binomial profile interval from 0", async () => {
  const result = await fit(
    expand([
      [1, 1, 10],
      [2, 1, 6],
      [2, 2, 14],
    ]),
    method,
    "parameter(model).p_1_2",
  );
  const [{ estimate, lower, upper }] = result.estimates;
  expectNear([estimate, upper], [0, 1 - Math.exp(-3.841459 / 60)], 1e-5);
  expect(lower).toBe(0);
  expect(codes(result)).toContain("boundary-estimate");
});

test("margins alone do not identify the table", async () => {
  const margins = expand([
    [1, null, 5],
    [2, null, 7],
    [null, 1, 4],
    [null, 2, 6],
  ]);
  await expect(fit(margins, method)).rejects.toThrow(/No row is complete/);
});
