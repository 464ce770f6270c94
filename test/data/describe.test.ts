import { expect, test } from "vitest";
import { describe } from "../../src/data/describe.js";
import { readData } from "../../src/io/read-data.js";

test("a description is plain data, with null for what cannot be computed", () => {
  const description = describe({ x: [8, null, 1, 3], ok: [true, false, true, true], e: Array(4) });
  expect(JSON.parse(JSON.stringify(description))).toEqual(description);
  expect(description.columns).toMatchObject([
    { type: "continuous", missing: 1, mean: 4, sd: Math.sqrt(13), min: 1, median: 3, max: 8 },
    { type: "binary", mean: 0.75 },
    { missing: 4, mean: null, sd: null, median: null },
  ]);
  expect(description.completeRows).toBe(0);
});

test("the penguins have the published counts and means", async () => {
  const { rows, columns, patterns } = describe(await readData("examples/penguins.csv"));
  expect(rows).toBe(344);
  expect(columns[0].levels.map(({ count }) => count)).toEqual([152, 68, 124]);
  const means = columns.slice(2, 6).map(({ mean }) => Number(mean.toPrecision(4)));
  expect(means).toEqual([43.92, 17.15, 200.9, 4202]);
  expect(patterns.map(({ missing, count }) => [missing.length, count])).toEqual([
    [0, 333],
    [1, 9],
    [5, 2],
  ]);
});
