import { expect, test } from "vitest";
import { standardise } from "../../src/models/standardise.js";

test("weights count as repeats", () => {
  const { columns, centres, scales } = standardise([Float64Array.of(1, 6)], Float64Array.of(4, 1));
  expect([centres, scales, [...columns[0]]]).toEqual([[2], [2], [-0.5, 2]]);
});

test("a long constant column is left out, though its plain sum has rounding error", () => {
  expect(standardise([new Float64Array(200_000).fill(0.1)]).kept).toEqual([]);
});
