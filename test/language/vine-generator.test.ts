import { expect, test } from "vitest";
import { evaluate } from "../../src/language/evaluate.js";
import { parse } from "../../src/language/parse.js";
import { qnorm } from "../../src/numerics/normal.js";
import { RandomStream } from "../../src/numerics/random.js";
import { covariance } from "../../src/numerics/vectors.js";

const draw = (text, rows = 4000) =>
  evaluate(parse(text), {
    rows,
    lookup: () => undefined,
    names: () => [],
    random: RandomStream.from(2025),
  });

test("a Gaussian vine has the correlations that its partial correlations imply", () => {
  const z = draw("vine([[3, 1, 2], [1, 2], [2, 3], [4, 2]], tau = [-1/3, 1/3, 1/3, 0])").map((u) =>
    u.map(qnorm),
  );
  const expected = [
    [1, 0.5, 0.25 - 0.5 * 0.75, 0],
    [0.5, 1, 0.5, 0],
  ];
  expected.forEach((row, j) => {
    row.forEach((value, k) => expect(Math.abs(covariance(z[j], z[k]) - value)).toBeLessThan(0.07));
  });
});

test.each([
  ['tau = 0.5, family = "gumbel"', 1, 1],
  ['tau = 0.5, family = "clayton"', 0, 0],
  ['tau = 0.5, family = "joe", tail = "lower"', 0, 0],
  ['tau = -0.5, family = "gumbel"', 0, 1],
  ['tau = -0.5, family = "clayton", tail = "upper"', 0, 1],
  ['tau = -0.5, family = "gumbel", tail = "lower"', 1, 0],
])("with %s, the extremes meet in the corner (%i, %i)", (settings, a, b) => {
  const [u, v] = draw(`vine([[1, 2]], ${settings})`);
  const count = (x, y) =>
    u.filter((own, i) => Math.abs(own - x) < 0.03 && Math.abs(v[i] - y) < 0.03).length;
  expect(count(a, b)).toBeGreaterThan(1.4 * count(1 - a, 1 - b));
});

test.each([
  ["vine([1, 2], 0.5)", "list of lists"],
  ["vine([[0, 1]], 0.5)", "numbered from 1"],
  ["vine([[1, 1]], 0.5)", "twice"],
  ["vine([[1, 2], [2, 1]], 0.5)", "repeat a pair"],
  ["vine([[1, 2], [1, 3, 2]], 0.5)", "needs 3 given 2"],
  ["vine([[1, 2]], [0.5, 0.2])", "2 values of tau for 1 edges"],
  ["vine([[1, 2]], 1)", "cannot reach"],
  ['vine([[1, 2]], 0.5, "gumble")', "gumbel"],
  ['vine([[1, 2]], 0.5, "t", df = 0)', "df is 0"],
  ['vine([[1, 2]], 0.5, tail = "left")', "lower"],
])("%s is refused", (text, reason) => {
  expect(() => draw(text, 2)).toThrow(reason);
});
