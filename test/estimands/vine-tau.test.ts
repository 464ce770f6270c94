import { expect, test } from "vitest";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";
import { Dataset } from "../../src/index.js";
import { drawVine } from "../../src/numerics/copulas/regular-vine.js";
import { RandomStream } from "../../src/numerics/random.js";
import { dot, sum } from "../../src/numerics/vectors.js";

const ROWS = 600;
const copulas = [
  { family: "clayton", rotation: 0, parameters: [2] },
  { family: "gumbel", rotation: 90, parameters: [2.5] },
  { family: "frank", rotation: 0, parameters: [5] },
];
const [x, y, z] = drawVine(
  [
    [0, 1],
    [1, 2],
    [0, 2, 1],
  ],
  copulas,
  ROWS,
  RandomStream.from(2025),
);
const data = new Dataset([
  { name: "x", type: "continuous", values: x.map(Math.log) },
  { name: "y", type: "continuous", values: y },
  {
    name: "z",
    type: "ordinal",
    levels: ["a", "b", "c", "d"],
    values: z.map((u) => Math.floor(4 * u)),
  },
  { name: "c", type: "nominal", levels: ["p", "q", "r"], values: x.map((_, i) => i % 3) },
]);
const bind = (text) => parseEstimand(text).bind(data);
const bound = bind("vine_tau([[x, y], [y, z], [x, z, y]])");
const fit = bound();
const derivatives = fit.derivatives();

test("each edge's τ is found, with a discrete column and a conditional edge", () => {
  expect(fit.terms).toEqual(["x:y", "y:z", "x:z;y"]);
  [0.5, -0.6, 0.4567].forEach((tau, k) => {
    const se = Math.sqrt(dot(derivatives[k], derivatives[k]));
    expect(se).toBeLessThan(0.04);
    expect(Math.abs(fit.values[k] - tau)).toBeLessThan(3 * se);
  });
});

test("the derivatives by the weights predict a refit, through the margins and the lower tree", () => {
  derivatives.forEach((own, k) => {
    const direction = own.map(Math.sign);
    // A longer step would change a family, which the derivatives take as known.
    const [up, down] = [0.002, -0.002].map(
      (step) => bound({ weights: direction.map((d) => 1 + step * d) }).values[k],
    );
    expect((up - down) / 0.004 / dot(own, direction)).toBeCloseTo(1, 2);
    expect(sum(own)).toBeCloseTo(0, 3);
  });
});

test("the scale of the weights does not matter, and one edge is one number", () => {
  const one = bind("vine_tau([[x, y]])")({ weights: new Float64Array(ROWS).fill(50) });
  expect(one.terms).toEqual(["vine_tau([[x, y]])"]);
  expect(one.values[0]).toBeCloseTo(fit.values[0], 9);
  expect(50 * one.derivatives()[0][7]).toBeCloseTo(derivatives[0][7], 7);
});

test("only kernel margins depend on a column's scale of measurement", () => {
  const tau = (column, smoothing) =>
    bind(`vine_tau([[${column}, y]], smoothing = ${smoothing})`)().values[0];
  expect(tau("exp(9 * x)", 0)).toBe(tau("x", 0));
  expect(tau("exp(9 * x)", 2)).not.toBeCloseTo(tau("x", 2), 2);
});

test.each([
  ["vine_tau([x, y])", "list of lists"],
  ["vine_tau([[x, y], [x, z, y]])", "needs z given y"],
  ["vine_tau([[x, y], [y, z], [z, x]])", "cycle"],
  ["vine_tau([[x, c]])", "no order"],
  ["vine_tau([[x, y]], smoothing = -1)", "smoothing is -1"],
  ["vine_tau([[x, 0 * y]])", "constant"],
])("%s is refused", (text, reason) => {
  expect(() => bind(text)()).toThrow(reason);
});
