import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { dataset } from "../../../src/data/from-input.js";

export const R = JSON.parse(
  readFileSync(new URL("../../fixtures/ordinal-items.json", import.meta.url), "utf8"),
);
const { x, z, w, y1, y2 } = R.data;
export const items = { x, z, y1, y2 };
export const weighted = { ...items, w };
/** With the complete items a and b. */
export const whole = dataset(R.data);

export function expectClose(ours, expected, digits) {
  expect([...ours]).toEqual([...expected].map((value) => expect.closeTo(value, digits)));
}

/** Standard errors from the change in the estimates when each unit's weight is nudged. */
export async function nudgedErrors(weights, estimatesAt) {
  const step = 1e-5;
  const at = await estimatesAt(weights);
  const slopes = [];
  for (let i = 0; i < weights.length; i++) {
    const moved = await estimatesAt(weights.with(i, weights[i] * (1 + step)));
    slopes.push(moved.map((value, k) => (value - at[k]) / step));
  }
  const n = weights.length;
  return at.map((_, k) => {
    const mean = slopes.reduce((total, row) => total + row[k], 0) / n;
    return Math.sqrt(
      (n / (n - 1)) * slopes.reduce((total, row) => total + (row[k] - mean) ** 2, 0),
    );
  });
}
