import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { toDanfo } from "../../src/io/danfo.js";
import { readData } from "../../src/io/read-data.js";
import { cellsOf } from "./scratch.js";

const danfo = createRequire(import.meta.url)("danfojs-node");

test("a DataFrame is read exactly, whichever way it marks missing values", () => {
  const frame = new danfo.DataFrame({
    x: [0.1, Number.NaN, 16777217, 4],
    g: ["a", null, "b", undefined],
  });
  expect(cellsOf(dataset(frame))).toEqual({
    x: [0.1, null, 16777217, 4],
    g: ["a", null, "b", null],
  });
  expect(() => dataset(frame.x)).toThrow(/Series/);
});

test("the penguins read by danfo equal the penguins read by Lacuna", async () => {
  const frame = await danfo.readCSV("examples/penguins.csv");
  expect(cellsOf(dataset(frame))).toEqual(cellsOf(await readData("examples/penguins.csv")));
});

test("a dataset becomes a real DataFrame, and comes back unchanged", async () => {
  const cells = {
    x: [null, 0.1, 16777217, 3],
    g: [null, "a", "b", "a"],
    ok: [null, true, false, true],
  };
  const frame = await toDanfo(cells);
  expect(frame).toBeInstanceOf(danfo.DataFrame);
  expect(frame.dtypes).toEqual(["float32", "string", "boolean"]);
  expect(frame.isNa().values[0]).toEqual([true, true, true]);
  expect(frame.dropNa({ axis: 1 }).x.values).toEqual([0.1, 16777217, 3]);
  expect(cellsOf(dataset(frame))).toEqual(cells);
});

test("columns may be named like a DataFrame's own properties", async () => {
  const cells = { values: [1, 2, 3], columns: [4, 5, 6], shape: [7, 8, 9], iloc: [1, 5, 9] };
  expect(cellsOf(dataset(cells))).toEqual(cells);
  const frame = await toDanfo({ index: [1, 2, 3], size: [4, 5, 6] });
  expect(cellsOf(dataset(frame))).toEqual({ index: [1, 2, 3], size: [4, 5, 6] });
});

test("imputations become a DataFrame in long format", async () => {
  const columns = [{ name: "x", rows: Int32Array.of(1), draws: [Float64Array.of(5)] }];
  const frame = await toDanfo({ original: dataset({ x: [1, null] }), m: 1, columns });
  expect(frame.columns).toEqual([".imp", ".id", "x"]);
  expect(frame.values.at(-1)).toEqual([1, 2, 5]);
});
