import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { laplaceApproximation } from "../../../src/methods/sparse-weighting/approximations.js";
import { candidatesOf } from "../../../src/methods/sparse-weighting/candidates.js";
import { runOutcomeChain } from "../../../src/methods/sparse-weighting/outcome-chain.js";
import { runResponseChain } from "../../../src/methods/sparse-weighting/response-chain.js";
import { Indicators, inclusionShares } from "../../../src/methods/sparse-weighting/spike-slab.js";
import { fitBinary } from "../../../src/models/binary-regression.js";
import { dnorm } from "../../../src/numerics/normal.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { expit } from "../../../src/numerics/special.js";
import { simulate } from "./simulate.js";

const ROWS = 60;
const { y, ...x } = simulate(ROWS, 3);
const candidates = candidatesOf(
  {
    names: ["(Intercept)", ...Object.keys(x)],
    columns: [new Float64Array(ROWS).fill(1), ...Object.values(x)],
  },
  Int32Array.from(y.keys()).filter((i) => !Number.isNaN(y[i])),
);
const X = new Matrix(candidates.columns.map((column) => [...column])).transpose();
const outer = (weights) => X.transpose().mmul(Matrix.diag([...weights]).mmul(X));
const near = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));

// A wide spike mixes fast, so a short chain can be held to the exact posterior.
const prior = { spike: 0.02, slab: 2, inclusion: 0.4 };
const logNormal = (value, covariance) =>
  -0.5 *
  (Math.log(determinant(covariance)) +
    value.transpose().mmul(inverse(covariance)).mmul(value).sum());

/** Inclusion probabilities over all eight models, from the likelihood of each prior covariance. */
function enumerate(likelihood, allowed = () => true) {
  const models = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [1, bits & 1, (bits >> 1) & 1, bits >> 2]);
  const masses = models.map(
    (model) =>
      +allowed(model) *
      likelihood(Matrix.diag(model.map((isIn) => (isIn ? prior.slab : prior.spike)))) *
      model.reduce((mass, isIn) => mass * (isIn ? prior.inclusion : 1 - prior.inclusion), 1),
  );
  const total = (f) => masses.reduce((all, mass, k) => all + mass * f(models[k]), 0);
  return [0, 1, 2, 3].map((j) => total((model) => model[j]) / total(() => 1));
}

function expectShares(models, exact) {
  // About four Monte Carlo errors at 20,000 correlated draws.
  inclusionShares(models, 4).forEach((share, j) => {
    expect(Math.abs(share - exact[j])).toBeLessThan(0.025);
  });
}

test("the asymptotic sampler's inclusion probabilities are those of its exact posterior", () => {
  const { coefficients, scores, probabilities } = fitBinary(
    candidates.columns,
    candidates.responded,
  );
  const bread = inverse(outer(probabilities.slope));
  const sandwich = bread.mmul(outer(scores.map((score) => score ** 2))).mmul(bread);
  const estimate = Matrix.columnVector([...coefficients]);
  const exact = enumerate((variances) => Math.exp(logNormal(estimate, variances.add(sandwich))));
  const settings = { ...prior, sampler: "asymptotic", start: "full", burnIn: 0, draws: 20_000 };
  expectShares(runResponseChain(candidates, settings, RandomStream.from(1)).models, exact);
});

test("the outcome chain's are those of the exact posterior, with a term forced in", () => {
  const noise = RandomStream.from(2).normals(ROWS);
  const outcome = noise.map((e, i) => e + 0.4 * candidates.columns[2][i]);
  const gram = inverse(X.transpose().mmul(X));
  const estimate = gram.mmul(X.transpose().mmul(Matrix.columnVector([...outcome])));
  const squares =
    X.mmul(estimate)
      .sub(Matrix.columnVector([...outcome]))
      .norm() ** 2;
  // The residual variance is integrated out on a grid of its logarithm, where its prior is flat.
  const grid = Array.from({ length: 40 }, (_, k) => Math.exp(-1.5 + 0.075 * k));
  const likelihood = (variances) =>
    grid.reduce((total, v) => {
      const ofEstimate = logNormal(estimate, Matrix.mul(gram, v).add(variances));
      return total + Math.exp(ofEstimate - ((ROWS - 4) * Math.log(v) + squares / v) / 2);
    }, 0);
  const forced = new Array(20_000).fill([0, 1]);
  expectShares(
    runOutcomeChain(candidates.columns, outcome, forced, prior, RandomStream.from(3)),
    enumerate(likelihood, (model) => model[1] === 1),
  );
});

test("the Laplace approximation is at the penalised mode, with the curvature there", () => {
  const approximate = laplaceApproximation(candidates);
  for (const precisions of [
    [1e-4, 1e-4, 1e4, 1e4],
    [1e-4, 1e4, 1e-4, 3],
  ]) {
    const { mean, lower } = approximate(Float64Array.from(precisions));
    const p = X.mmul(Matrix.columnVector([...mean]))
      .to1DArray()
      .map(expit);
    const residuals = Matrix.columnVector(p.map((value, i) => candidates.responded[i] - value));
    const gradient = X.transpose()
      .mmul(residuals)
      .subColumnVector(precisions.map((v, j) => v * mean[j]));
    const curvature = outer(p.map((value) => value * (1 - value))).add(Matrix.diag(precisions));
    expect(gradient.transpose().mmul(inverse(curvature)).mmul(gradient).sum()).toBeLessThan(1e-4);
    const factor = Matrix.from1DArray(4, 4, [...lower]);
    expect(factor.mmul(factor.transpose()).to1DArray()).toEqual(near(curvature.to1DArray(), 8));
  }
});

test("thinning leaves an unlikely term its own chance of entering", () => {
  const narrow = { spike: 1e-4, slab: 1, inclusion: 0.5 };
  const chance = dnorm(0.005) / (dnorm(0.005) + dnorm(0.5) / 0.01);
  const indicators = new Indicators(11, [0], narrow, RandomStream.from(4));
  const coefficients = new Float64Array(11).fill(0.005);
  let entries = 0;
  for (let k = 0; k < 20_000; k++) entries += indicators.update(coefficients).length - 1;
  expect(Math.abs(entries - 200_000 * chance)).toBeLessThan(4 * Math.sqrt(200_000 * chance));
});
