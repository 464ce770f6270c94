import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { dataset } from "../../src/index.js";

export const stored = JSON.parse(
  readFileSync(new URL("../fixtures/survey.json", import.meta.url), "utf8"),
);
export const survey = dataset(stored.data);
export const DESIGN = { weights: "w", strata: "h", cluster: "psu" };

/** Equal to within `tolerance` of the largest expected entry. */
export function expectClose(actual, expected, label = "", tolerance = 1e-8) {
  const scale = Math.max(...[...expected].map(Math.abs));
  expect(actual.length, label).toBe(expected.length);
  const gaps = [...expected].map((value, k) => Math.abs(actual[k] - value) / scale);
  expect(Math.max(...gaps), label).toBeLessThan(tolerance);
}
