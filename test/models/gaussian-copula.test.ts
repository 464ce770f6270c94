import { expect, test } from "vitest";
import { ApproximateEm } from "../../src/models/gaussian-copula/approximate-em.js";
import { drawHoles, predictHoles } from "../../src/models/gaussian-copula/conditional.js";
import { CopulaRows } from "../../src/models/gaussian-copula/copula-rows.js";
import { fitByEm } from "../../src/models/gaussian-copula/em.js";
import { fitMargins } from "../../src/models/gaussian-copula/margin.js";
import {
  copulaModel,
  largestChange,
  logPrior,
} from "../../src/models/gaussian-copula/parameters.js";
import { LatticeScore } from "../../src/models/gaussian-copula/score.js";
import {
  fitByDescent,
  logCholeskyGradient,
  stepped,
} from "../../src/models/gaussian-copula/stochastic-gradient.js";
import { cutPoints, interpolatedValueAt, normalScores } from "../../src/models/margins.js";
import { pnorm, qnorm } from "../../src/numerics/normal.js";
import { RandomStream } from "../../src/numerics/random.js";
import { truncatedNormalMoments } from "../../src/numerics/truncated-normal.js";
import { covariance, dot, mean } from "../../src/numerics/vectors.js";
import { column, mixedColumns } from "./copula-data.js";

const random = () => RandomStream.from("copula");
const effort = (points) => ({ fewest: points, most: points, precision: 1 });
const TIGHT = { tolerance: 1e-6, iterations: 300 };
const repeated = (...counts) => counts.flatMap((count, code) => Array(count).fill(code));

function setUp(columns, { adjusted = false, ridge = 0, points = 2048, weights } = {}) {
  const model = copulaModel(
    new CopulaRows(fitMargins(columns, "interval", weights), weights),
    adjusted,
    ridge,
  );
  const score = new LatticeScore(model.data, effort(points), random());
  return { model, score, fit: (limits = TIGHT) => fitByEm(model, score, effort(points), limits) };
}
const exchangeable = (means, rho) => ({
  mean: Float64Array.from(means),
  covariance: Float64Array.from({ length: means.length ** 2 }, (_, k) =>
    k % (means.length + 1) ? rho : 1,
  ),
});

test("unweighted margins are the usual normal scores and cut points", () => {
  const [x, , o] = mixedColumns(60);
  const [continuous, ordinal] = fitMargins([x, o], "midrank");
  expect(continuous.lower).toEqual(normalScores(x.values));
  expect(ordinal.cuts).toEqual(cutPoints(o.values, 4));
});

test("a heavy tie stands for its interval", () => {
  const [{ lower, upper }] = fitMargins(
    [column("y", "count", [0, 0, 0, 0, 0, 0, 1, 2, 3, 4])],
    "interval",
  );
  expect([lower[0], upper[0]]).toEqual([-Infinity, qnorm(0.6)]);
  expect([lower[9], upper[9]]).toEqual([qnorm(10 / 11), qnorm(10 / 11)]);
});

test("the starting means give a nominal column its observed shares", () => {
  const counts = [60, 25, 10, 5];
  const { model, score } = setUp([column("g", "nominal", repeated(...counts), 4)]);
  for (const [r, count] of counts.entries()) {
    const { logLikelihood } = score.at(model.independent, effort(2048), Int32Array.of(r));
    expect(Math.exp(logLikelihood / count)).toBeCloseTo(count / 100, 3);
  }
});

test("the probabilities of all cells of a nominal by ordinal table sum to one", () => {
  const cells = [...Array(60).keys()];
  const { score } = setUp([
    column(
      "g",
      "nominal",
      cells.map((i) => i % 4),
      4,
    ),
    column(
      "o",
      "ordinal",
      cells.map((i) => i % 3),
      3,
    ),
  ]);
  const at = exchangeable([0.3, -0.4, 0.1, 0], 0.35);
  const chances = [...Array(12).keys()].map((r) =>
    Math.exp(score.at(at, effort(2048), Int32Array.of(r)).logLikelihood / 5),
  );
  expect(chances.reduce((a, b) => a + b)).toBeCloseTo(1, 3);
});

test("the gradient by the means and the log-Cholesky factor is the numerical one", () => {
  const { model, score } = setUp(mixedColumns(40), { ridge: 2 });
  const at = exchangeable([0, -0.2, 0, 0.3, -0.1], 0.3);
  const gradient = logCholeskyGradient(model, at, score.at(at, effort(2048)), 1);
  const valueAt = (k, h) => {
    const moved = stepped(
      model,
      at,
      gradient.map((_, l) => (l === k ? h : 0)),
    );
    return score.at(moved).logLikelihood + logPrior(model, moved);
  };
  const free = [...Array(25).keys()].filter((k) => k % 5 <= k / 5).concat(26, 28, 29);
  // The derivatives are of order 5, and each of 40 integrals has an error of order 0.001.
  for (const k of free)
    expect(Math.abs(gradient[k] - (valueAt(k, 0.005) - valueAt(k, -0.005)) / 0.01)).toBeLessThan(
      0.03,
    );
  expect(Math.max(...gradient.map(Math.abs))).toBeGreaterThan(3);
});

test("two binary columns with even margins get the tetrachoric correlation's closed form", () => {
  const cells = repeated(40, 10, 10, 40);
  const fit = setUp([
    column(
      "a",
      "binary",
      cells.map((c) => c >> 1),
      2,
    ),
    column(
      "b",
      "binary",
      cells.map((c) => c & 1),
      2,
    ),
  ]).fit();
  expect(fit.covariance[1]).toBeCloseTo(Math.sin(2 * Math.PI * (0.4 - 0.25)), 3);
});

test("with adjusted margins and one incomplete column, the fit is Anderson's for the normal scores", () => {
  const stream = random();
  const x = stream.normals(80);
  const y = x.map((value) => (value > 0.5 ? Number.NaN : value + stream.normal()));
  const fit = setUp([column("x", "continuous", x), column("y", "continuous", y)], {
    adjusted: true,
  }).fit();
  const [u, v] = [normalScores(x), normalScores(y)];
  const [seenU, seenV] = [u, v].map((scores) => scores.filter((_, i) => !Number.isNaN(y[i])));
  const slope = covariance(seenU, seenV) / covariance(seenU, seenU);
  expect(fit.mean[1]).toBeCloseTo(mean(seenV) - slope * mean(seenU), 4);
  expect(fit.covariance[1]).toBeCloseTo((slope * dot(u, u)) / 80, 4);
});

test("a weight counts as that many copies of a row", () => {
  const [a, b] = [
    [0, 0, 1, 1, 2, 2],
    [0, 1, 0, 1, 0, 1],
  ];
  const weights = Float64Array.of(9, 2, 5, 5, 1, 7);
  const copies = repeated(...weights);
  const of = (rows) => [
    column(
      "a",
      "ordinal",
      rows.map((r) => a[r]),
      3,
    ),
    column(
      "b",
      "binary",
      rows.map((r) => b[r]),
      2,
    ),
  ];
  // At the most points, copies get no more than one row does.
  const weighted = setUp(of([...a.keys()]), { weights, points: 16_384 }).fit();
  expect(largestChange(weighted, setUp(of(copies), { points: 16_384 }).fit())).toBeLessThan(1e-4);
});

test.each([
  ["svrg", 0.2, 3e-4, 0.01],
  ["adam", 0.02, 3e-3, 0.05],
])("%s reaches the maximum that EM does", (optimiser, rate, tolerance, gap) => {
  const { model, score, fit } = setUp(mixedColumns(300).slice(0, 3), { points: 128, ridge: 3 });
  const found = fitByDescent(
    model,
    score,
    effort(128),
    { optimiser, rate, batch: 30, tolerance, iterations: 200 },
    random(),
  );
  expect(found.converged).toBe(true);
  expect(largestChange(fit(), found)).toBeLessThan(gap);
});

test("without discrete columns approximate EM is exact, and with them it weakens correlations", () => {
  const [x, b, o] = mixedColumns(400, 0);
  const other = column(
    "w",
    "continuous",
    x.values.map((value, i) => value + Math.sin(i)),
  );
  const [u, v] = [normalScores(x.values), normalScores(other.values)];
  expect(new ApproximateEm(setUp([x, other]).model).fit(TIGHT).covariance[1]).toBeCloseTo(
    dot(u, v) / dot(u, u),
    8,
  );
  const { model, fit } = setUp([b, o], { points: 64 });
  expect(new ApproximateEm(model).fit(TIGHT).covariance[1]).toBeLessThan(
    fit().covariance[1] - 0.05,
  );
});

/** The last rows observe only a = 1, under correlations of 0.8 and means of 0. */
function lastRows(count) {
  const cells = [...Array(100).keys()];
  const padded = (values, fill) => [...values, ...Array(count).fill(fill)];
  const { model } = setUp([
    column(
      "a",
      "binary",
      padded(
        cells.map((i) => i % 2),
        1,
      ),
      2,
    ),
    column(
      "b",
      "binary",
      padded(
        cells.map((i) => i % 2),
        Number.NaN,
      ),
      2,
    ),
    column("o", "ordinal", padded(repeated(20, 20, 20, 20, 20), Number.NaN), 5),
    column("x", "continuous", padded(cells, Number.NaN)),
  ]);
  return { data: model.data, at: exchangeable([0, 0, 0, 0], 0.8) };
}

test("draws have the conditional distribution", () => {
  const { data, at } = lastRows(4000);
  const [, b, , x] = drawHoles(data, at, effort(16), random()).map((values) =>
    values.subarray(100),
  );
  const agreement = 0.5 + Math.asin(0.8) / Math.PI;
  const se = Math.sqrt((agreement * (1 - agreement)) / 4000);
  expect(Math.abs(mean(b) - agreement)).toBeLessThan(4 * se);
  expect(Math.abs(mean(x.map((value) => +(value >= 50))) - agreement)).toBeLessThan(4 * se);
});

test("predictions are the conditional mode or median, and the value at the latent mean", () => {
  const { data, at } = lastRows(1);
  const [mode, median] = [false, true].map((wanted) =>
    predictHoles(data, at, wanted, effort(4096), random()).map((values) => values[100]),
  );
  // Given a = 1, the levels of o have probabilities 0.02, 0.10, 0.20, 0.30 and 0.38.
  expect([mode[1], mode[2], median[2]]).toEqual([1, 4, 3]);
  const latent = 0.8 * truncatedNormalMoments(0, Infinity).mean;
  expect(mode[3]).toBeCloseTo(interpolatedValueAt(data.margins[3], latent), 1);
  expect(mode[3]).toBeCloseTo(101 * pnorm(latent) - 1, 1);
});
