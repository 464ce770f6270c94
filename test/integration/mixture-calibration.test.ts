// Simulation-based calibration (Talts et al. 2018): with parameters drawn from the prior and data from
// the model, the truth's rank among the posterior draws is uniform if the sampler is right.
import { expect, test } from "vitest";
import { mixtureData } from "../../src/models/bayesian-mixture/model.js";
import { MixtureSampler } from "../../src/models/bayesian-mixture/sampler.js";
import { pchisq } from "../../src/numerics/distributions.js";
import { backSolve, cholesky } from "../../src/numerics/matrices.js";
import { RandomStream } from "../../src/numerics/random.js";
import { drawCategory, drawGamma } from "../../src/numerics/samplers.js";

const [ROWS, DRAWS, THIN, BURN_IN] = [9, 7, 25, 75];
const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const dot = (a, b) => a.reduce((total, x, k) => total + x * b[k], 0);

/** The precision is built as a sum of outer products, not as the sampler builds it. */
function drawComponent(random, prior, predictors, g) {
  const p = prior.variances.length;
  const scales = prior.variances.map(({ usual, narrow, narrowProbability }) =>
    random.uniform() < narrowProbability ? narrow : usual,
  );
  const vectors = list(prior.diagonal ? 3 : p + 2, () =>
    scales.map((s) => random.normal() / Math.sqrt(s)),
  );
  const precision = Float64Array.from(
    list(p * p, (k) => {
      const [a, b] = [Math.floor(k / p), k % p];
      return prior.diagonal && a !== b ? 0 : vectors.reduce((sum, v) => sum + v[a] * v[b], 0);
    }),
  );
  const slopes = (sd) => list(predictors, () => sd * random.normal());
  return {
    precision,
    coefficients: list(p, () => [...slopes(prior.slopeSd), prior.interceptSd * random.normal()]),
    gate:
      g === 0
        ? list(predictors + 1, () => 0)
        : [...slopes(prior.gateSd), Math.log(drawGamma(random, prior.concentration))],
  };
}

const LIMITS = {
  continuous: (y) => [y, y],
  binary: (y) => (y > 0 ? [0, Infinity] : [-Infinity, 0]),
  count: (y) => (y > 0 ? [Math.ceil(y) - 1, Math.ceil(y)] : [-Infinity, 0]),
};
/** Row 0 lacks everything, row 1 the first outcome, row 2 the last, and row 3 all but the last. */
const isMissing = (i, j, p) => [true, j === 0, j === p - 1, j < p - 1][i];

function simulate(random, prior, predictors, kinds) {
  const p = kinds.length;
  const components = list(prior.components, (g) => drawComponent(random, prior, predictors, g));
  const x = list(ROWS, () => [...random.normals(predictors), 1]);
  const labels = x.map((row) =>
    drawCategory(
      random,
      components.map(({ gate }) => Math.exp(dot(gate, row))),
    ),
  );
  const y = x.map((row, i) => {
    const { precision, coefficients } = components[labels[i]];
    return backSolve(cholesky(precision, p), random.normals(p)).map(
      (e, j) => e + dot(coefficients[j], row),
    );
  });
  const outcomes = kinds.map((kind, j) => {
    const [low, high] = [0, 1].map((side) =>
      Float64Array.from(y, (row, i) =>
        isMissing(i, j, p) ? Number.NaN : LIMITS[kind](row[j])[side],
      ),
    );
    return { low, high };
  });
  const columns = list(predictors, (a) => Float64Array.from(x, (row) => row[a]));
  const state = {
    y: (i, j) => y[i][j],
    component: (i) => components[labels[i]],
    slope: (i, j) => components[labels[i]].coefficients[j][0],
    gate: components.flatMap(({ gate }) => gate),
  };
  return { data: mixtureData(columns, outcomes), state };
}

function stateOf(chain, { places, predictors, outcomes }) {
  const width = predictors.length + 1 + outcomes.length;
  return {
    y: (i, j) => chain.outcomes[j][places[i]],
    component: (i) => chain.componentOf(places[i]),
    slope: (i, j) => -chain.componentOf(places[i]).residuals[j * width],
    gate: chain.gate.coefficients,
  };
}

/** Several depend on the data too, without which a sampler that ignored them would pass. */
function quantities({ y, component, slope, gate }, p) {
  const together = (i) =>
    list(ROWS, (k) => +(component(k) === component(i))).reduce((a, b) => a + b);
  return {
    "a value in an empty row": y(0, 0),
    "a missing value": y(1, 0),
    "its distance from an observed one": Math.abs(y(1, 0) - y(4, 0)),
    "two holes in one row": y(3, 0) * y(3, p - 2),
    "a missing latent value": y(2, p - 1),
    "a censored value": y(5, p - 1),
    "a slope": slope(4, 0),
    "the size of a slope": Math.abs(slope(4, p - 1)),
    "a precision": component(4).precision[0],
    "the last precision": component(3).precision.at(-1),
    "a partial covariance": component(1).precision[1],
    "the occupied components": new Set(list(ROWS, component)).size,
    "the size of an incomplete row's component": together(3),
    "the size of an empty row's component": together(0),
    "the size of a gate's slope": Math.abs(gate.at(-2)),
    "a gate's intercept": gate.at(-1),
  };
}

const wide = { usual: 1, narrow: 1, narrowProbability: 0 };
const either = { usual: 1.5, narrow: 0.3, narrowProbability: 0.4 };
const shared = { concentration: 0.6, gateSd: 1.5, interceptSd: 1, slopeSd: 0.7, diagonal: false };

test.each([
  {
    title: "three components and continuous, count and binary outcomes",
    simulations: 800,
    predictors: 1,
    kinds: ["continuous", "count", "binary"],
    prior: { ...shared, components: 3, variances: [either, wide, wide] },
  },
  {
    title: "diagonal covariances",
    simulations: 400,
    predictors: 2,
    kinds: ["continuous", "continuous"],
    prior: { ...shared, components: 2, variances: [either, either], diagonal: true },
  },
  {
    title: "so many predictors that coefficients are drawn an outcome at a time",
    simulations: 200,
    predictors: 16,
    kinds: ["continuous", "continuous"],
    prior: { ...shared, components: 1, slopeSd: 0.15, variances: [wide, wide] },
  },
])(
  "the truth's ranks are uniform with $title",
  ({ title, simulations, predictors, kinds, prior }) => {
    const counts = {};
    for (let k = 0; k < simulations; k++) {
      const random = RandomStream.from("calibration", title, k);
      const { data, state } = simulate(random, prior, predictors, kinds);
      const chain = new MixtureSampler(data, prior, random);
      const draws = list(DRAWS, (draw) => {
        for (let sweep = 0; sweep < (draw === 0 ? BURN_IN : THIN); sweep++) chain.sweep();
        return quantities(stateOf(chain, data), kinds.length);
      });
      chain.release();
      for (const [name, truth] of Object.entries(quantities(state, kinds.length))) {
        const below = draws.filter((draw) => draw[name] < truth).length;
        const tied = draws.filter((draw) => draw[name] === truth).length;
        (counts[name] ??= list(DRAWS + 1, () => 0))[below + random.index(tied + 1)]++;
      }
    }
    const expected = simulations / (DRAWS + 1);
    const pValues = Object.entries(counts).map(([name, seen]) => {
      const statistic = seen.reduce(
        (total, count) => total + (count - expected) ** 2 / expected,
        0,
      );
      return [name, pchisq(statistic, DRAWS, true)];
    });
    // A right sampler fails one of the 48 checks once in a hundred seeds.
    expect(pValues.filter(([, p]) => p < 0.01 / 48)).toEqual([]);
  },
);
