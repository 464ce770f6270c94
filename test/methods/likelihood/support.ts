import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { estimate } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";

export const fromR = JSON.parse(
  readFileSync(new URL("../../fixtures/likelihood.json", import.meta.url), "utf8"),
);

export const fit = (data, method, estimand = "parameter(model)", more = {}) =>
  estimate(data, { method, estimand, ...more });

export const field = ({ estimates }, name = "estimate") => estimates.map((entry) => entry[name]);

export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

export function expectNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, k) =>
    expect(Math.abs(actual[k] - value), `${actual[k]} against ${value}`).toBeLessThan(tolerance),
  );
}

/** y = 2 + x + e, with y missing more often where x is small. */
export function line(n, seed = 1) {
  const random = RandomStream.from("line", seed);
  const x = [...random.normals(n)].map((z) => 1 + z);
  const y = x.map((v) =>
    random.uniform() < 1 / (1 + Math.exp(0.3 - v)) ? 2 + v + random.normal() : null,
  );
  return { x, y };
}

/** Least squares on the respondents, by the textbook formulas. */
export function leastSquares({ x, y }) {
  const rows = x.flatMap((v, i) => (y[i] === null ? [] : [[v, y[i]]]));
  const r = rows.length;
  const total = (f) => rows.reduce((sum, [a, b]) => sum + f(a, b), 0);
  const [xBar, yBar] = [total((a) => a) / r, total((_, b) => b) / r];
  const sxx = total((a) => (a - xBar) ** 2);
  const slope = total((a, b) => (a - xBar) * b) / sxx;
  const variance = total((a, b) => (b - yBar - slope * (a - xBar)) ** 2) / r;
  return { r, xBar, sxx, slope, intercept: yBar - slope * xBar, variance };
}
