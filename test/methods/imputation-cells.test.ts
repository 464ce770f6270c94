import { expect, test } from "vitest";
import { Dataset } from "../../src/data/dataset.js";
import { cellColumns, imputationCells } from "../../src/methods/imputation-cells.js";

const numbers = (name, values) => ({ name, type: "count", values: Float64Array.from(values) });
const data = new Dataset([
  { name: "region", type: "text", cells: ["S", "S", "N", "N", "S", "N", "N"] },
  numbers("age", [2, 1, 1, 2, 2, 1, 2]),
  numbers("y", [5, NaN, 1, 2, NaN, NaN, 3]),
]);
const cellsBy = (option, collapse = false) =>
  imputationCells(data, cellColumns(data, option), {
    item: "y",
    isDonor: (row) => !Number.isNaN(data.modelled("y").values[row]),
    collapse,
  });

test("cells follow the order of their values, and no columns make one cell", () => {
  expect(cellsBy("region").members).toEqual([
    [2, 3, 5, 6],
    [0, 1, 4],
  ]);
  expect(cellsBy("region").label(1)).toBe("region = S");
  expect(cellsBy(undefined).members).toHaveLength(1);
});

test("a cell without donors is refused by name", () => {
  expect(() => cellsBy("region, age")).toThrow(/cell region = S, age = 1: It has no donor for "y"/);
});

test("collapsing gives up the last column first, and says so", () => {
  const { cellOf, diagnostics } = cellsBy(["region", "age"], true);
  expect([...cellOf]).toEqual([2, 2, 0, 1, 2, 0, 1]);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    'The cell region = S, age = 1 has no donor for "y", so it was merged with region = S, age = 2.',
  ]);
});

test("a column of cells must be complete", () => {
  expect(() => cellsBy("y")).toThrow(/3 values are missing/);
});
