import { expect, test } from "vitest";
import { categorise, compareLevels, numbersOf } from "../../src/data/column.js";
import { Dataset } from "../../src/data/dataset.js";
import { completeDataset } from "../../src/data/imputations.js";

const of = (...x) => Float64Array.from(x);
const x = { name: "x", type: "continuous", values: of(1, Number.NaN, 3) };
const g = { name: "g", type: "nominal", values: of(1, 0, Number.NaN), levels: ["a", "b"] };
const data = new Dataset([x, g, { name: "id", type: "text", cells: ["p", null, "r"] }]);

test("verbs return new tables with the rows and columns asked for", () => {
  expect(data.take([2, 2, 1]).select(["id", "x"]).toRows()).toEqual([
    { id: "r", x: 3 },
    { id: "r", x: 3 },
    { id: null, x: null },
  ]);
  expect(
    data
      .withColumns([
        { ...g, name: "h" },
        { ...x, values: of(7, 8, 9) },
      ])
      .incompleteColumns(),
  ).toEqual(["g", "h"]);
  expect(data.incompleteColumns()).toEqual(["x", "g"]);
  expect([[...data.completeRows(["x"])], [...data.completeRows(["x", "g"])]]).toEqual([
    [0, 2],
    [0],
  ]);
});

test("bad columns and rows are named", () => {
  expect(() => new Dataset([x, x])).toThrow("appears twice");
  expect(() => data.withColumns([{ ...x, values: of(1) }])).toThrow("It has 1 rows");
  expect(() => data.column("X")).toThrow('Did you mean "x"?');
  expect(() => data.modelled("id")).toThrow("free text");
  for (const row of [-1, 0.5, 3]) expect(() => data.take([row])).toThrow("no such row");
});

test("levels sort as people expect, and numeric ones read back as numbers", () => {
  expect(["b", "B", "a"].sort(compareLevels)).toEqual(["a", "b", "B"]);
  const column = categorise("k", of(10, Number.NaN, 2));
  expect([column.levels, [...numbersOf(column)]]).toEqual([
    [2, 10],
    [10, Number.NaN, 2],
  ]);
  expect(numbersOf(g)).toBeUndefined();
});

test("completing fills the imputed cells and leaves the original alone", () => {
  const columns = [{ name: "x", rows: Int32Array.of(1), draws: [of(5), of(6)] }];
  const imputations = { original: data, m: 2, columns };
  expect(completeDataset(imputations, 1).column("x").values).toEqual(of(1, 6, 3));
  expect(x.values[1]).toBeNaN();
  expect(() => completeDataset(imputations, 2)).toThrow("from 0 to 1");
});
