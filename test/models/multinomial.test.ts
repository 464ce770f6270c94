import { expect, test } from "vitest";
import { fitMultinomial, softmax } from "../../src/models/multinomial.js";
import { column, expectSameFit, R } from "./against-r.js";

const columns = [column("x"), column("z")];
const choice = { y: column("choice"), classes: 3, weights: column("weight") };

test("a weighted fit and its covariance equal those of nnet::multinom", () => {
  expectSameFit(fitMultinomial(columns, choice), R.multinomial);
});

test("two classes give glm's logistic regression", () => {
  expectSameFit(fitMultinomial(columns, { y: column("event"), classes: 2 }), R.logistic);
});

test("a poor start reaches the same maximum", () => {
  expectSameFit(
    fitMultinomial(columns, choice, Float64Array.of(3, -3, 3, -3, 3, 3)),
    R.multinomial,
  );
});

test("complete and quasi-complete separation have no maximum", () => {
  const split = column("x").map((x) => +(x > 0));
  expect(fitMultinomial(columns, { y: split, classes: 2 })).toBeUndefined();
  const onlyEvents = column("event").map((y, i) => +(y === 1 && i < 20));
  expect(
    fitMultinomial([...columns, onlyEvents], { y: column("event"), classes: 2 }),
  ).toBeUndefined();
});

test("probabilities stay finite for extreme predictors", () => {
  const byClass = [Float64Array.of(0), Float64Array.of(5000), Float64Array.of(5000)];
  softmax(byClass);
  expect(byClass.map(([p]) => p)).toEqual([0, 0.5, 0.5]);
});
