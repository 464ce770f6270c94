import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate, valuesOf } from "../../../src/numerics/copulas/columns.js";
import { Dual } from "../../../src/numerics/copulas/dual.js";
import { logRatio } from "../../../src/numerics/copulas/log-ratio.js";
import {
  conditionalQuantiles,
  conditioned,
  copulaWithTau,
  FAMILIES,
  FAMILY_NAMES,
  kendallTau,
  logDensities,
  transposed,
} from "../../../src/numerics/copulas/pair-copula.js";
import { fillStudent, studentScores } from "../../../src/numerics/copulas/student.js";
import { copulaData, EDGE, Uniforms } from "../../../src/numerics/copulas/uniforms.js";
import { pt, qt } from "../../../src/numerics/distributions.js";
import { pnorm } from "../../../src/numerics/normal.js";

const data = (upper, lower) =>
  copulaData(
    new Float64Array(upper.length).fill(1),
    Float64Array.from(upper),
    lower && Float64Array.from(lower),
  );
const h = (copula, u, given) => [...conditioned(copula, data(u), given).upper.values];
const density = (copula, a, b) => [...logDensities(copula, a, b)].map(Math.exp);
function cdf(family, parameters, u, v) {
  const at = FAMILIES[family].at(
    parameters.map((x) => new Dual(x)),
    parameters[1],
  );
  return valuesOf(1, () => at.cdf(at.argument(data([u]).upper), at.argument(data([v]).upper)))[0];
}

const between = (low, high) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);
const unit = between(0.02, 0.98);
/** Up to a τ of about 0.85, short of where a difference quotient is all rounding. */
function copulas(family) {
  const own = FAMILIES[family].ranges.map(([low, high]) =>
    low < 0 ? between(-0.95, 0.95) : between(low + 0.01, Math.min(high - 0.01, low + 2.5)),
  );
  if (family === "t") own.push(fc.constantFrom(2, 3, 4.5, 15));
  return fc.record({
    family: fc.constant(family),
    rotation: fc.constantFrom(0, 90, 180, 270),
    parameters: fc.tuple(...own),
  });
}
const holds = (family, claim) =>
  fc.assert(fc.property(copulas(family), unit, unit, claim), { seed: 2025, numRuns: 15 });
const near = (found, expected, tolerance) =>
  expect(Math.abs(found - expected)).toBeLessThan(tolerance * (1 + Math.abs(expected)));

const joe = (u, theta) => 1 - (1 - u) ** theta;
const unjoe = (w, theta) => 1 - (1 - w) ** (1 / theta);
const gumbel = (u, v, t) => Math.exp(-(((-Math.log(u)) ** t + (-Math.log(v)) ** t) ** (1 / t)));
const clayton = (u, v, t) => (u ** -t + v ** -t - 1) ** (-1 / t);
const TEXTBOOK = {
  clayton,
  gumbel,
  frank: (u, v, t) => -Math.log(1 + (Math.expm1(-t * u) * Math.expm1(-t * v)) / Math.expm1(-t)) / t,
  joe: (u, v, t) => unjoe(joe(u, t) * joe(v, t), t),
  bb1: (u, v, t, d) => (1 + ((u ** -t - 1) ** d + (v ** -t - 1) ** d) ** (1 / d)) ** (-1 / t),
  bb6: (u, v, t, d) => unjoe(gumbel(joe(u, t), joe(v, t), d), t),
  bb7: (u, v, t, d) => unjoe(clayton(joe(u, t), joe(v, t), d), t),
  bb8: (u, v, t, d) => unjoe((joe(d * u, t) * joe(d * v, t)) / joe(d, t), t) / d,
};

test.each(Object.keys(TEXTBOOK))("the %s copula is its textbook formula", (family) => {
  holds(family, ({ parameters }, u, v) => {
    near(cdf(family, parameters, u, v), TEXTBOOK[family](u, v, ...parameters), 1e-9);
  });
});

test("the Gaussian and t copulas agree with mvtnorm", () => {
  for (const [u, v, rho, df, expected] of JSON.parse(
    readFileSync("test/fixtures/elliptical-copulas.json", "utf8"),
  ))
    near(cdf(df ? "t" : "gaussian", [rho, df], u, v), expected, 5e-8);
});

describe.each(FAMILY_NAMES)("in the %s family, under every rotation,", (family) => {
  test("the density is the slope of either h-function", () => {
    holds(family, (copula, u, v) => {
      const [expected] = density(copula, data([u]), data([v]));
      const slope = (own, x, y) =>
        h(own, [x + 1e-5, x - 1e-5], data([y, y])).reduce((a, b) => a - b) / 2e-5;
      near(slope(copula, u, v), expected, 1e-4);
      near(slope(transposed(copula), v, u), expected, 1e-4);
    });
  });

  test("the h-function is the slope of the copula, as a narrow cell shows", () => {
    holds(family, (copula, u, v) => {
      near(h(copula, [u], data([v + 1e-4], [v - 1e-4]))[0], h(copula, [u], data([v]))[0], 1e-4);
    });
  });

  test("the inverse undoes the h-function, given a number or a cell", () => {
    holds(family, (copula, p, v) => {
      for (const given of [data([v, v]), data([v, 1], [v / 2, v])]) {
        const { values } = conditionalQuantiles(copula, new Uniforms(Float64Array.of(p, p)), given);
        for (const found of h(copula, values, given)) near(found, p, 1e-6);
      }
    });
  });

  test("a cell's probability is the rise of the h-function, for two levels or three", () => {
    holds(family, (copula, u, v) => {
      for (const cuts of [
        [0, u, 1],
        [0, u / 2, u, 1],
      ]) {
        const [lower, upper] = [cuts.slice(0, -1), cuts.slice(1)];
        const all = (x) => upper.map(() => x);
        for (const given of [data(all(v)), data(all(1), all(v)), data(all(v), all(v / 2))]) {
          const [top, bottom] = [upper, lower].map((edge) => h(copula, edge, given));
          density(copula, data(upper, lower), given).forEach((ratio, k) => {
            near(ratio * (upper[k] - lower[k]), top[k] - bottom[k], 1e-6);
          });
        }
      }
    });
  });

  test("the scores are the slopes of the log-likelihood", () => {
    const { ranges, at } = FAMILIES[family];
    holds(family, ({ parameters }, u, v) => {
      const cell = (x) => data([(x + 1) / 2], [x / 2]);
      for (const [a, b] of [
        [data([u]), data([v])],
        [cell(u), data([v])],
        [cell(u), cell(v)],
      ]) {
        const formulas = at(
          parameters.map((x, k) => new Dual(x, +(k === 0), +(k === 1))),
          parameters[1],
        );
        let scores;
        evaluate(
          1,
          ranges.length,
          () => logRatio(formulas, a, b),
          (heap, places) => (scores = places.map((k) => heap[k])),
        );
        ranges.forEach((_, k) => {
          const moved = (by) =>
            logDensities(
              { family, rotation: 0, parameters: parameters.with(k, parameters[k] + by) },
              a,
              b,
            )[0];
          near(scores[k + 1], (moved(1e-4) - moved(-1e-4)) / 2e-4, 1e-3);
        });
      }
    });
  });

  test("nothing overflows at the ends of the parameters' ranges and the edges of the square", () => {
    const edges = [EDGE, 1e-4, 0.5, 1 - 1e-4, 1 - EDGE];
    const [u, v] = [edges.flatMap(() => edges), edges.flatMap((x) => edges.map(() => x))];
    const [first, second = [2, 50]] = FAMILIES[family].ranges;
    for (const parameters of first.flatMap((a) => second.map((b) => [a, b]))) {
      const copula = { family, rotation: 0, parameters };
      for (const b of [
        data(v),
        data(
          v,
          v.map((x) => x / 2),
        ),
      ])
        expect(logDensities(copula, data(u), b).every(Number.isFinite)).toBe(true);
    }
  });
});

test("a rotation by 90° reverses the first variable", () => {
  const at = (rotation, u, v) =>
    density({ family: "clayton", rotation, parameters: [2] }, data([u]), data([v]))[0];
  near(at(90, 0.9, 0.15), at(0, 0.1, 0.15), 1e-12);
  near(at(270, 0.1, 0.85), at(0, 0.1, 0.15), 1e-12);
});

test.each([
  ["gaussian", [0.5], 1 / 3],
  ["clayton", [26], 13 / 14],
  ["gumbel", [4], 0.75],
  ["joe", [2], 2 - Math.PI ** 2 / 6],
  ["bb1", [1, 1.5], 5 / 9],
  ["bb6", [2, 3], 1 - (Math.PI ** 2 / 6 - 1) / 3],
  ["bb7", [1, 2], 0.5],
  // For a large θ, Debye's integral is complete.
  ["frank", [30], 1 - 4 / 30 + (4 * Math.PI ** 2) / 6 / 900],
])("Kendall's τ of the %s copula has its closed form", (family, parameters, tau) => {
  near(kendallTau({ family, rotation: 180, parameters }), tau, 1e-8);
  near(kendallTau({ family, rotation: 90, parameters }), -tau, 1e-8);
});

test("Kendall's τ of BB8 is 1 − 4 ∫∫ of the product of its h-functions", () => {
  const copula = { family: "bb8", rotation: 0, parameters: [4, 0.7] };
  const grid = Array.from({ length: 60 }, (_, k) => (k + 0.5) / 60);
  const [u, v] = [grid.flatMap(() => grid), grid.flatMap((x) => grid.map(() => x))];
  const [first, second] = [h(copula, u, data(v)), h(copula, v, data(u))];
  near(
    kendallTau(copula),
    1 - (4 * first.reduce((all, x, i) => all + x * second[i], 0)) / 3600,
    3e-4,
  );
});

test("a copula is found from its τ, unless the family cannot reach it", () => {
  near(copulaWithTau("gumbel", 90, -0.8, 0).parameters[0], 5, 1e-8);
  expect(copulaWithTau("frank", 0, 0.95, 0)).toBeUndefined();
});

test.each([1, 2, 3, 16, 51])("the tables and series of t(%i) agree with qt and pt", (df) => {
  const z = Float64Array.of(-6.3, -3.217, -0.51, 0.003, 1.777);
  const scores = studentScores(z, df);
  const [found, slopes] = [z.slice(), z.slice()];
  fillStudent(scores, df, found, slopes);
  z.forEach((x, i) => {
    near(scores[i], qt(pnorm(x), df), 1e-6);
    near(found[i], pt(scores[i], df), 1e-14);
    near(slopes[i], (pt(scores[i] + 1e-5, df) - pt(scores[i] - 1e-5, df)) / 2e-5, 1e-8);
  });
});
