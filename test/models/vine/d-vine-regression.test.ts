import { describe, expect, test } from "vitest";
import { copulaMargin } from "../../../src/models/vine/copula-margins.js";
import {
  dVineQuantiles,
  extendPath,
  fitDVine,
  startPath,
} from "../../../src/models/vine/d-vine-regression.js";
import { selectPairCopula } from "../../../src/models/vine/select-pair.js";
import { conditioned, logDensities } from "../../../src/numerics/copulas/pair-copula.js";
import { drawVine } from "../../../src/numerics/copulas/regular-vine.js";
import { copulaData, Uniforms } from "../../../src/numerics/copulas/uniforms.js";
import { pnorm, qnorm } from "../../../src/numerics/normal.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { dot } from "../../../src/numerics/vectors.js";
import { INCOMPLETE } from "./worked-example.js";

const plain = (u) => copulaData(new Float64Array(u.length).fill(1), Float64Array.from(u));
const copula = (family, parameters, rotation = 0) => ({ family, rotation, parameters });

// The thesis prints two decimals, from margins on another grid: a few per cent is the agreement to expect.
describe("example 4.2.4", () => {
  const [y1, y2, y3] = INCOMPLETE.map((values, j) => {
    const weights = values.map((x) => +!Number.isNaN(x));
    return copulaMargin(values, weights, { discrete: j === 2, smoothing: 1 }).transform(
      values,
      weights,
    );
  });
  const near = (found, printed, share) => expect(Math.abs(found / printed - 1)).toBeLessThan(share);
  const expectCopula = (found, family, printed) => {
    expect(found).toMatchObject({ family, rotation: 0 });
    printed.forEach((value, k) => near(found.parameters[k], value, 0.04));
  };

  test("has the printed families, parameters and criteria in its first step", () => {
    const [second, third] = [y2, y3].map((y) => extendPath(startPath(y1), 0, y, 15, {}));
    expectCopula(second.copulas[0][0], "bb7", [2.62, 2.51]);
    expectCopula(third.copulas[0][0], "clayton", [3.25]);
    near(second.aic, -16.28, 0.01);
    near(third.aic, -9.26, 0.01);
  });

  test("has them in its second step, whose penalty counts the covariates' copula, and stops", () => {
    const both = extendPath(extendPath(startPath(y1), 0, y2, 15, {}), 1, y3, 15, {});
    expectCopula(both.copulas[1][1], "gaussian", [0.77]);
    // The printed Gumbel parameter has the printed log-likelihood, but is short of the maximum.
    const [a, b] = [
      conditioned(both.copulas[0][0], y1, y2),
      conditioned(both.copulas[1][1], y3, y2),
    ];
    const likelihood = (own) => dot(b.weights, logDensities(own, a, b));
    const [printed, found] = [copula("gumbel", [1.47]), both.copulas[1][0]].map(likelihood);
    expect(both.copulas[1][0]).toMatchObject({ family: "gumbel", rotation: 0 });
    expect(printed).toBeCloseTo(1.36, 2);
    expect(found).toBeGreaterThan(printed);
    near(both.aic + 2 * (15 / 11) * (found - printed), -15.89, 0.01);
    expect(fitDVine(y1, [y2, y3], 15).order).toEqual([0]);
  });
});

test("a Gaussian D-vine gives the quantiles of the normal regression", () => {
  // Partial correlations of (y, a, b, c) whose correlations are all a half.
  const partial = (given) => copula("gaussian", [1 / (2 + given)]);
  const vine = { copulas: [[0], [1, 0], [2, 1, 0]].map((row) => row.map(partial)) };
  const x = [0.3, -1.2, 2];
  const [found] = dVineQuantiles(
    vine,
    x.map((z) => plain([pnorm(z)])),
    new Uniforms(Float64Array.of(0.9)),
  ).values;
  expect(qnorm(found)).toBeCloseTo((0.3 - 1.2 + 2) / 4 + Math.sqrt(5 / 8) * qnorm(0.9), 9);
});

test("quantiles under rotated copulas give back the uniforms that drew the response", () => {
  const copulas = [
    copula("clayton", [2], 90),
    copula("gumbel", [2], 270),
    copula("joe", [1.5], 90),
  ];
  // The response is the last variable, so it is the one drawn given the others.
  const [a, b, y] = drawVine(
    [
      [0, 1],
      [2, 0],
      [2, 1, 0],
    ],
    copulas,
    9,
    RandomStream.from(1),
  );
  const levels = new Uniforms(RandomStream.from(1).uniforms(27).slice(18));
  const vine = { copulas: [[copulas[1]], [copulas[2], copulas[0]]] };
  dVineQuantiles(vine, [a, b].map(plain), levels).values.forEach((u, i) =>
    expect(u).toBeCloseTo(y[i], 7),
  );
});

test("selection takes the strongest covariate first, and a copy of it never", () => {
  const [y, weak, strong] = drawVine(
    [
      [0, 2],
      [0, 1, 2],
      [2, 1],
    ],
    [copula("gumbel", [3]), copula("frank", [4]), copula("independence", [])],
    200,
    RandomStream.from(2025),
  );
  expect(fitDVine(plain(y), [weak, strong, strong].map(plain), 200).order).toEqual([1, 0]);
});

test.each([
  copula("t", [-0.6, 3]),
  copula("clayton", [3], 270),
  copula("frank", [8]),
  copula("bb7", [2, 2], 180),
  copula("bb8", [4, 0.85], 90),
])("the race among the families ends where fitting all of them does, on $family data", (truth) => {
  const [a, b] = drawVine([[0, 1]], [truth], 600, RandomStream.from(2025)).map(plain);
  const [raced, whole] = [{}, { patience: 1e9, tolerance: 1e-6 }].map((settings) =>
    selectPairCopula(a, b, settings),
  );
  expect(raced.copula).toMatchObject({
    family: whole.copula.family,
    rotation: whole.copula.rotation,
  });
  expect(whole.logLikelihood - raced.logLikelihood).toBeLessThan(0.02);
  const own = selectPairCopula(a, b, { families: [truth.family] }).copula;
  expect(own.rotation).toBe(truth.rotation);
  expect(Math.abs(own.parameters[0] / truth.parameters[0] - 1)).toBeLessThan(0.25);
});

test("a Gaussian copula of two binary columns has their tetrachoric correlation", () => {
  // With both cut at the median, P(both low) = 1/4 + asin(ρ) / 2π, which is 1/3 at a half.
  const weights = new Float64Array(60).fill(1);
  const cut = (isHigh) =>
    copulaData(
      weights,
      weights.map((_, i) => (isHigh(i) ? 1 : 0.5)),
      weights.map((_, i) => (isHigh(i) ? 0.5 : 0)),
    );
  const fit = selectPairCopula(
    cut((i) => i < 30),
    cut((i) => i < 20 || i >= 50),
    { families: ["gaussian"], tolerance: 1e-9 },
  );
  expect(fit.copula.parameters[0]).toBeCloseTo(0.5, 4);
  expect(fit.logLikelihood).toBeCloseTo(40 * Math.log(4 / 3) + 20 * Math.log(2 / 3), 5);
});
