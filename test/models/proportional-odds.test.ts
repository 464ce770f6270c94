import { expect, test } from "vitest";
import { fitMultinomial } from "../../src/models/multinomial.js";
import { fitProportionalOdds } from "../../src/models/proportional-odds.js";
import { R as items } from "../methods/ordinal/reference.js";
import { column, expectSameFit, R } from "./against-r.js";

const columns = [column("x"), column("z")];

test("a weighted fit and its covariance equal those of MASS::polr", () => {
  const outcome = { y: column("grade"), classes: 4, weights: column("weight") };
  expectSameFit(fitProportionalOdds(columns, outcome), R.proportionalOdds);
});

test.each(Object.keys(items.fits))("a weighted %s fit equals that of ordinal::clm", (link) => {
  const [x, z, b, weights] = ["x", "z", "b", "w"].map((name) =>
    Float64Array.from(items.data[name]),
  );
  const outcome = { y: b.map((level) => level - 1), classes: 4, weights };
  expectSameFit(fitProportionalOdds([x, z], outcome, undefined, link), items.fits[link]);
});

test("without predictors, the thresholds are the logits of the cumulative shares", () => {
  const { coefficients } = fitProportionalOdds([], { y: Float64Array.of(0, 1, 1, 2), classes: 3 });
  expect([...coefficients]).toEqual([
    expect.closeTo(-Math.log(3), 10),
    expect.closeTo(Math.log(3), 10),
  ]);
});

test("separated classes have no maximum", () => {
  const y = column("x").map((x) => +(x > -0.5) + +(x > 0.5));
  expect(fitProportionalOdds(columns, { y, classes: 3 })).toBeUndefined();
});

test("a light record far on the wrong side keeps a separated fit finite", () => {
  const x = Float64Array.from({ length: 2001 }, (_, i) => (i < 2000 ? (i - 999.5) / 1000 : 1));
  const outcome = {
    y: x.map((value, i) => +(value > 0 && i < 2000)),
    classes: 2,
    weights: x.map((_, i) => (i < 2000 ? 1 : 1e-3)),
  };
  const { coefficients } = fitProportionalOdds([x], outcome);
  // That record's probability, exp(−slope), underflows.
  expect(coefficients[1]).toBeGreaterThan(745);
  expect(coefficients[1]).toBeCloseTo(fitMultinomial([x], outcome).coefficients[1], 2);
});
