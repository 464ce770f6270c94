import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { calibrate, inverseProbability, raking } from "../../src/models/calibration.js";
import { dot, times } from "../../src/numerics/vectors.js";
import { expectRelative } from "../estimands/reference.js";

const R = JSON.parse(readFileSync(new URL("../fixtures/weighting.json", import.meta.url), "utf8"));
const [x, u, weights] = ["x", "u", "w"].map((name) => Float64Array.from(R.data[name]));
const one = x.map(() => 1);
const problem = {
  columns: [one, x, u],
  totals: Float64Array.of(700, 100, -50),
  weights,
  shape: raking,
};
const total = (z, { factors }) => dot(z, times(weights, factors));

test("raking equals that of R's survey package", () => {
  expectRelative(times(weights, calibrate(problem).factors), R.raking, 1e-9);
});

test("with instruments the totals are met, and the derivatives by them are exact", () => {
  const instruments = [one, x.map((v, i) => v + 0.5 * u[i] ** 2), u];
  const own = {
    ...problem,
    instruments,
    shape: inverseProbability("logit"),
    totals: Float64Array.of(1200, 100, -50),
  };
  const fit = calibrate(own);
  expectRelative(
    own.columns.map((column) => total(column, fit)),
    own.totals,
    1e-9,
  );
  const [below, above] = [99.9, 100.1].map((value) =>
    calibrate({ ...own, totals: own.totals.with(1, value) }),
  );
  const z = times(x, u);
  expectRelative([fit.regress(z)[1]], [(total(z, above) - total(z, below)) / 0.2], 1e-5);
  expectRelative(
    [fit.sensitivity()[2 * 3 + 1]],
    [(above.multipliers[2] - below.multipliers[2]) / 0.2],
    1e-5,
  );
});

test("a redundant column is allowed only if its total follows from the others", () => {
  const columns = [...problem.columns, x.map((v) => 2 * v + 1)];
  const withTotal = (last) =>
    calibrate({ ...problem, columns, totals: Float64Array.of(700, 100, -50, last) });
  expectRelative(withTotal(900).factors, calibrate(problem).factors, 1e-9);
  expect(withTotal(901)).toEqual({ solved: false, column: 3 });
});

test("a mean beyond every row's value has no solution, and its column is named", () => {
  expect(calibrate({ ...problem, totals: Float64Array.of(700, 100, 7000) })).toEqual({
    solved: false,
    column: 2,
  });
});
