import fc from "fast-check";
import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { missingPatterns } from "../../src/data/patterns.js";

test("rows are grouped as comparing them cell by cell would, past 64 columns too", () => {
  const holes = fc.array(fc.subarray([0, 31, 32, 53, 64, 69]), { minLength: 1, maxLength: 40 });
  const property = fc.property(holes, (rows) => {
    const column = (j) => [`x${j}`, rows.map((missing) => (missing.includes(j) ? null : 1))];
    const data = dataset(Object.fromEntries(Array.from({ length: 70 }, (_, j) => column(j))));
    const expected = [...new Set(rows.map(String))]
      .map((key) => rows.flatMap((missing, i) => (String(missing) === key ? [i] : [])))
      .sort((a, b) => b.length - a.length)
      .map((members) => [rows[members[0]], 70 - rows[members[0]].length, members]);
    const found = missingPatterns(data).map((p) => [p.missing, p.observed.length, [...p.rows]]);
    expect(found).toEqual(expected);
  });
  fc.assert(property, { seed: 4, numRuns: 30 });
});

test("positions refer to the columns asked for, which may be text", () => {
  const data = dataset({ x: [null, 1], t: ["a", null] }, { types: { t: "text" } });
  expect(missingPatterns(data, ["t", "x"]).map(({ missing }) => missing)).toEqual([[1], [0]]);
  expect(missingPatterns(data.take([]))).toEqual([]);
});
