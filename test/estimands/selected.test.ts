import { expect, test } from "vitest";
import { parseEstimand } from "../../src/estimands/parse-estimand.js";
import { selectionBlock } from "../../src/estimands/selected.js";

const block = selectionBlock(["(Intercept)", "a", "b", "a:b"], Float64Array.of(1, 0.9, 0.3, 0));
const value = (text) => parseEstimand(text).fit(block).values[0];

test.each([
  ["selected(a)", 0.9],
  ["selected(intercept + a + a)", 0.95],
  ["selected(.)", 0.4],
  ["1 - selected(. - a)", 0.85],
  ["selected(. - (a + a:b))", 0.3],
])("%s is %d", (text, expected) => {
  expect(value(text)).toBeCloseTo(expected, 12);
});

test("model chooses the block that is read", () => {
  expect(parseEstimand("selected(a)").block).toBe("selection");
  expect(parseEstimand("selected(a, model = outcome)").block).toBe("outcome_selection");
});

test.each([
  ["selected(c)", /"c" was not a candidate/],
  ["selected(a - a)", /leaves no term/],
  ["selected(a, model = other)", /model = outcome/],
  ["selected(a) + mean(y)", /selected\(\) cannot be combined/],
])("%s is refused", (text, message) => {
  expect(() => value(text)).toThrow(message);
});
