import { expect, test } from "vitest";
import { estimate } from "../../src/api/analysis.js";
import { dataset } from "../../src/data/from-input.js";
import { FitError } from "../../src/numerics/errors.js";
import { expectClose, R, whole } from "../methods/ordinal/reference.js";
import { fit } from "./reference.js";

const weights = Float64Array.from(R.data.w);
const { association } = R;
const MEASURES = Object.keys(association.weighted);
const plain = async (estimand, data = whole) =>
  estimate(data, { estimand, method: "complete-case" });

test.each(MEASURES)("weighted %s equals the sum over every pair of rows", (name) => {
  expectClose(fit(`${name}(a, b)`, { weights }, whole).values, [association.weighted[name]], 9);
  expectClose(fit(`${name}(x, b)`, { weights }, whole).values, [association.continuous[name]], 9);
});

test("tau_b equals R's Kendall correlation, with many ties and with few", () => {
  const ours = ["tau_b(a, b)", "tau_b(x, w)"].map((text) => fit(text, {}, whole).values[0]);
  expectClose(ours, association.kendall, 9);
});

test("Somers' d and a log odds ratio have the errors of R's concordance and glm", async () => {
  // concordance(b ~ a) leaves out the pairs tied on b, so it is Somers' d of a given b.
  const { estimates } = await plain(["somers_d(a, b)", "log(local_odds_ratio(a, b)).`1:1`"]);
  const shrink = Math.sqrt(1 - 1 / whole.rowCount);
  expectClose(
    estimates.flatMap(({ estimate, se }) => [estimate, se * shrink]),
    [...association.somers, ...association.logOdds],
    6,
  );
});

test.each(Object.keys(association.tables))("weighted %s matches R", (text) => {
  expectClose(fit(text, { weights }, whole).values, association.tables[text], 7);
});

test.each([
  ...MEASURES.flatMap((name) => [`${name}(a, b)`, `${name}(x, b, where = z == 1)`]),
  ...Object.keys(association.tables),
])("the derivatives of %s equal numerical ones", (text) => {
  const derivatives = fit(text, { weights }, whole).derivatives();
  for (let row = 0; row < weights.length; row += 7) {
    const [up, down] = [1e-4, -1e-4].map(
      (step) => fit(text, { weights: weights.with(row, weights[row] + step) }, whole).values,
    );
    const ours = derivatives.map((byRow) => byRow[row]);
    expectClose(
      ours,
      up.map((value, k) => (value - down[k]) / 2e-4),
      7,
    );
  }
});

const words = { x: ["low", "low", "mid", "high", "high"], y: [1, 2, 2, 3, 1] };

test("ordinal levels count in their declared order, and unordered ones are refused", () => {
  const ordinal = dataset(words, {
    types: { x: { type: "ordinal", levels: ["low", "mid", "high"] } },
  });
  expect(fit("gk_gamma(x, y)", {}, ordinal).values[0]).toBeCloseTo((4 - 2) / 6, 12);
  const nominal = dataset(words, { types: { x: "nominal" } });
  expect(() => fit("gk_gamma(x, y)", {}, nominal)).toThrow(/categories of x have no order/);
  expect(fit("joint_proportion(x, y).`low:2`", {}, nominal).values[0]).toBeCloseTo(0.2, 12);
});

test("a 2 × 2 table has a single odds ratio, which needs no term", () => {
  const { terms, values } = fit("global_odds_ratio(a > 1, b > 1)", { weights }, whole);
  expect(terms).toEqual(["global_odds_ratio(a > 1, b > 1)"]);
  expect(values[0]).toBeCloseTo(association.tables["global_odds_ratio(a, b)"][0], 7);
});

test("a constant column, an empty cell or a huge table is an error that says so", () => {
  expect(() => fit("gk_gamma(a, b, where = a == 1)", {}, whole)).toThrow(/columns is constant/);
  expect(() => fit("local_odds_ratio(a, a)", {}, whole)).toThrow(FitError);
  expect(() => fit("joint_proportion(x, w)", {}, whole)).toThrow(/Group the values of x/);
});

test("a measure at its limit comes with a warning", async () => {
  const { estimates, diagnostics } = await plain("gk_gamma(a, a > 1)");
  expect(estimates[0].estimate).toBe(1);
  expect(diagnostics.map(({ code }) => code)).toContain("perfect-association");
});

test("gamma() is not an estimand, and the error names the one that is", () => {
  expect(() => fit("gamma(a, b)", {}, whole)).toThrow(/gk_gamma/);
});
