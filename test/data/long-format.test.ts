import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { longFormat } from "../../src/data/long-format.js";

test("the long format stacks the original and each completion", () => {
  const original = dataset({ g: ["a", null, "b"], id: ["p", "q", "r"] });
  const columns = [{ name: "g", rows: Int32Array.of(1), draws: [Float64Array.of(1)] }];
  const rows = longFormat({ original, m: 1, columns }).toRows();
  expect(rows).toHaveLength(6);
  expect(rows[1]).toEqual({ ".imp": 0, ".id": 2, g: null, id: "q" });
  expect(rows[4]).toEqual({ ".imp": 1, ".id": 2, g: "b", id: "q" });
});

test.each([".imp", ".id"])("a column named %s is refused", (name) => {
  const imputations = { original: dataset({ [name]: [1] }), m: 1, columns: [] };
  expect(() => longFormat(imputations)).toThrow(`column "${name}"`);
});
