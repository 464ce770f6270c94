import { describe, expect, test } from "vitest";
import { blockedRows } from "../../../src/models/mixture/blocked-rows.js";
import { MixtureEm } from "../../../src/models/mixture/em.js";
import { Expectation } from "../../../src/models/mixture/expectation.js";
import { plainMachine } from "../../../src/models/mixture/kernels.js";
import { freeParameters, logSumExp } from "../../../src/models/mixture/model.js";
import { Posterior } from "../../../src/models/mixture/posterior.js";
import { forEachMean, predict } from "../../../src/models/mixture/predict.js";
import { selectMixture } from "../../../src/models/mixture/select.js";
import { fitNormalEm } from "../../../src/models/normal-em.js";
import { patternedRows } from "../../../src/models/patterned-rows.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { filled, gather, scaled } from "../../../src/numerics/vectors.js";
import { densities, example, logLikelihood, unpack } from "./reference.js";

const TIGHT = { tolerance: 1e-11, iterations: 2000 };
const SEARCH = { components: [2], shared: [false], penalty: 0, starts: 4, iterations: 500 };
const anywhere = (rows, components) =>
  scaled(RandomStream.from("start").normals(components * rows.layout.size), 0.4);
const search = (rows, weights, options) =>
  selectMixture(rows, weights, { ...SEARCH, ...options }, RandomStream.from(1));

describe.each([true, false])("with gates and regressors %s,", (gated) => {
  // Over 248 rows, so that a pattern straddles two blocks.
  const data = example(301, { gated });
  const rows = blockedRows(data);
  const shape = { components: 3, shared: false, penalty: 0 };
  const parameters = anywhere(rows, 3);
  const weights = data.gates[0].map((_, i) => i % 4);
  const sorted = gather(weights, rows.source);

  test("the weighted likelihood is that of the definition", () => {
    const expected = logLikelihood(data, parameters, (i) => weights[i]);
    expect(new Expectation(rows, shape).run(parameters, sorted)).toBeCloseTo(expected, 8);
  });

  test("each hole's mean is that of the definition", () => {
    const posterior = new Posterior(rows, shape);
    const reference = densities(data, parameters);
    const errors = [];
    forEachMean(posterior, predict(posterior, parameters), (j, position, mean) => {
      const row = reference[rows.source[position]];
      const total = row.reduce((sum, { density }) => sum + density, 0);
      errors.push(row.reduce((rest, own) => rest - (own.density * own.means[j]) / total, mean));
    });
    expect(errors).toHaveLength(data.outcomes.flatMap((y) => [...y]).filter(Number.isNaN).length);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-10);
  });

  test("the sums are the same without WebAssembly", () => {
    const [fast, plain] = [undefined, plainMachine].map((machine) => {
      const sums = new Expectation(rows, shape, machine);
      const value = sums.run(parameters, sorted);
      const { heap } = sums.posterior.machine;
      const corners = [sums.moments(2) + 3 * sums.momentWidth + 1, sums.gateInformation(1)];
      return [value, ...sums.masses, ...sums.tallies, ...corners.map((at) => heap[at])];
    });
    expect(plain).toEqual(fast.map((value) => expect.closeTo(value, 8)));
  });

  test.each([
    { shared: false, penalty: 0 },
    { shared: true, penalty: 0 },
    { shared: false, penalty: 5 },
  ])("EM never lowers its objective, given %o", (options) => {
    const em = new MixtureEm(rows, { ...shape, ...options });
    const trace = [];
    const onStep = (value) => trace.push(value);
    const fit = em.fit(parameters, sorted, { tolerance: 1e-6, iterations: 1000, onStep });
    expect(fit.converged).toBe(true);
    expect(trace.length).toBeGreaterThan(10);
    expect(trace).toEqual(trace.toSorted((a, b) => a - b));
  });
});

test.each([false, true])(
  "plain, unguarded EM never lowers the likelihood (shared: %s)",
  (shared) => {
    const rows = blockedRows(example(200, { gated: false }));
    const em = new MixtureEm(rows, { components: 3, shared, penalty: 0 });
    const weights = filled(200, 1);
    let parameters = anywhere(rows, 3);
    const trace = Array.from({ length: 40 }, () => {
      parameters = em.step(parameters, weights);
      return em.sums.logLikelihood(parameters, weights);
    });
    expect(trace).toEqual(trace.toSorted((a, b) => a - b));
    expect(trace[39] - trace[0]).toBeGreaterThan(20);
  },
);

test("one component equals the multivariate normal fit", () => {
  const data = example(200, { gated: false, categorical: false });
  const rows = blockedRows(data);
  const weights = filled(200, 1).map((_, i) => 1 + (i % 3));
  const em = new MixtureEm(rows, { components: 1, shared: false, penalty: 0 });
  const { parameters } = em.fit(anywhere(rows, 1), weights, TIGHT);
  const [{ slopes, covariance }] = unpack(data, parameters);
  const normal = fitNormalEm(patternedRows(data.outcomes), { ...TIGHT, weights });
  expect([...slopes.to1DArray(), ...covariance.to1DArray()]).toEqual(
    [...normal.mean, ...normal.covariance].map((value) => expect.closeTo(value, 5)),
  );
});

describe("at convergence", () => {
  const data = example(120);
  const rows = blockedRows(data);
  const weights = filled(120, 1);
  const { size, covarianceAt, levelsAt } = rows.layout;
  const fitted = (options) => {
    const { best } = search(rows, weights, options);
    return new MixtureEm(rows, best).fit(best.parameters, weights, TIGHT).parameters;
  };
  /** The definition's slope along the parameters `at`. */
  const slope = (parameters, ...at) => {
    const [up, down] = [1e-5, -1e-5].map((step) =>
      logLikelihood(
        data,
        parameters.map((value, k) => value + step * at.includes(k)),
      ),
    );
    return (up - down) / 2e-5;
  };

  test("the likelihood is flat, but for the weak priors on gates and levels", () => {
    const parameters = fitted({});
    for (let k = size; k < 2 * size; k += 2) {
      const prior = k < size + 3 ? 0.01 * parameters[k] : 0;
      const allowed = k >= size + levelsAt[0] ? 0.03 : 1e-3;
      expect(Math.abs(slope(parameters, k) - prior)).toBeLessThan(allowed);
    }
  });

  test("the likelihood is flat in a shared covariance", () => {
    const parameters = fitted({ shared: [true] });
    for (let k = covarianceAt; k < levelsAt[0]; k++)
      expect(Math.abs(slope(parameters, k, size + k))).toBeLessThan(1e-3);
  });

  test("the lasso meets its optimality conditions", () => {
    const parameters = fitted({ penalty: 6 });
    const slopes = [1, 2, 4, 5, 7, 8, 10, 11];
    for (const k of slopes) {
      const pull = slope(parameters, k) - (k < 3 ? 0.01 * parameters[k] : 0);
      if (parameters[k] === 0) expect(Math.abs(pull)).toBeLessThan(6.01);
      else expect(pull).toBeCloseTo(6 * Math.sign(parameters[k]), 2);
    }
    expect(slope(parameters, 3)).toBeCloseTo(0, 2);
    expect(new Set(slopes.map((k) => parameters[k] === 0)).size).toBe(2);
  });
});

test("BIC finds the true size, and counts parameters as Sang (2018) does", () => {
  const rows = blockedRows(example(400, { gated: false, categorical: false }));
  const options = { components: [1, 2, 3, 4, 5, 6, 7, 8], shared: [false, true] };
  const { best, tried } = search(rows, filled(400, 1), options);
  expect(best.components).toBe(2);
  const shared = tried.find((fit) => fit.shared && fit.components === 2);
  expect(freeParameters(rows.layout, shared)).toBe(1 + 2 * 3 + 6);
  expect(shared.bic).toBeCloseTo(-2 * shared.logLikelihood + 13 * Math.log(400), 8);
  expect(tried.filter((fit) => !fit.shared).map((fit) => fit.components)).toEqual([1, 2, 3, 4, 5]);
});

test("log-sum-exp neither overflows nor underflows", () => {
  expect(logSumExp(Float64Array.of(1000, 0, 1000), 0, 2, 2)).toBeCloseTo(1000 + Math.LN2, 10);
  expect(logSumExp(Float64Array.of(-1000, -1000), 0, 2)).toBeCloseTo(-1000 + Math.LN2, 10);
});
