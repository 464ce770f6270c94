import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";

export const R = JSON.parse(
  readFileSync(new URL("../fixtures/estimands.json", import.meta.url), "utf8"),
);
export const data = dataset(R.data, { types: { k: "continuous" } });
export const weights = Float64Array.from(R.weights);

export const fit = (text, weighting = {}, rows = data, equations = []) =>
  parseEstimand(text, { equations }).bind(rows)(weighting);

export function expectRelative(ours, expected, tolerance = 1e-8) {
  expect(ours.length).toBe(expected.length);
  expected.forEach((x, k) => {
    expect(Math.abs(ours[k] - x), `${ours[k]} against ${x}`).toBeLessThanOrEqual(
      tolerance * Math.abs(x),
    );
  });
}
