// The completed datasets of test/fixtures/pooling.json, as a result of `impute`.
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { dataset, defineMethod, impute } from "../../../src/index.js";

export const stored = JSON.parse(
  readFileSync(new URL("../../fixtures/pooling.json", import.meta.url), "utf8"),
);

export function storedImputations(completed = stored.completed, validFor = undefined) {
  const original = dataset(stored.original);
  const columns = original.incompleteColumns().map((name) => {
    const { values, levels } = original.column(name);
    const rows = Int32Array.from(values.keys()).filter((row) => Number.isNaN(values[row]));
    const code = (cell) => (levels ? levels.indexOf(cell) : cell);
    const draws = completed.map((set) => Float64Array.from(rows, (row) => code(set[name][row])));
    return { name, rows, draws };
  });
  const run = () => ({
    shape: "completed",
    imputations: { original, m: completed.length, columns },
  });
  return impute(original, { method: defineMethod({ name: "stored", validFor, run }) });
}

/** Every number in `expected` is matched to a relative 1e-8. */
export function expectSame(actual, expected) {
  for (const [key, value] of Object.entries(expected)) {
    expect(Math.abs(actual[key] - value), key).toBeLessThanOrEqual(1e-8 * Math.abs(value));
  }
}
