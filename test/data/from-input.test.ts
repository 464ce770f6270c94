import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";

function infer(cells, options = {}) {
  const codes = [];
  const data = dataset({ x: cells }, { ...options, onDiagnostic: ({ code }) => codes.push(code) });
  return { ...data.column("x"), cells: data.toRows().map(({ x }) => x), codes };
}
const range = (n, cell) => Array.from({ length: n }, (_, i) => cell(i));

test("rows and columns give the same dataset, and an absent key is missing", () => {
  const rows = dataset([{ x: 1 }, { x: undefined, g: "a" }, { x: 3n, g: "a" }]);
  const columns = dataset({ x: Float64Array.of(1, Number.NaN, 3), g: [null, "a", "a"] });
  expect(rows).toEqual(columns);
  expect(rows.toRows()[1]).toEqual({ x: null, g: "a" });
});

test("the input is copied", () => {
  const x = Float64Array.of(1, -99, 3, 4);
  dataset({ x }, { missing: [-99] });
  expect([...x]).toEqual([1, -99, 3, 4]);
});

test.each([
  ["small integers", [1, 2, 3, 1, 2, 3], "continuous", []],
  ["two numbers", [1, 2, null, 1], "binary", []],
  ["one number", [5, 5], "continuous", []],
  ["numbers as text", ["1", " 2.5 ", "", "3"], "continuous", []],
  ["booleans", [true, false, null], "binary", []],
  ["repeating text", ["a", "b", "c", "a"], "nominal", []],
  ["500 levels", range(1000, (i) => `town ${i % 500}`), "nominal", []],
  ["identifiers", range(50, (i) => `P${i}`), "text", []],
  ["prose", range(50, (i) => (i % 2 ? "none" : `it rained on day ${i}`)), "text", []],
  ["repeating dates", ["2024-01-31", "2024-01-31", "1 Feb 2024"], "date", []],
  ["Date objects", [new Date(0), new Date(1)], "date", []],
  ["padded identifiers", ["007", "012", "100"], "text", ["numeric-identifier"]],
  [
    "postcodes",
    range(60, (i) => (i ? `1000${i % 3}` : "02139")),
    "nominal",
    ["numeric-identifier"],
  ],
  ["one padded number", range(60, (i) => (i ? String(i) : "05")), "continuous", []],
  ["integers past 2^53", [2n ** 60n, 2n ** 60n + 1n, 3n], "text", ["numeric-identifier"]],
  ["large doubles", [1e20, 2e20, 3e20], "continuous", []],
  ["tickets", range(50, (i) => (i % 4 ? `${3000 + i}` : `PC ${i}`)), "text", ["mixed-column"]],
  ["percentages", ["10%", "20%", "35%"], "continuous", ["unit-dropped"]],
  ["nothing", [null, ""], "continuous", ["empty-column"]],
  ["an undeclared code", [31, 45, -99, 52], "continuous", ["suspected-missing-code"]],
  ["99 among like values", [80, 99, 120], "continuous", []],
  ["a question mark", ["a", "b", "?", "a"], "nominal", ["suspected-missing-code"]],
  ["a stray full stop", ["a", "b", "a.", "a"], "nominal", ["similar-levels"]],
])("%s are typed and reported as expected", (_, cells, type, codes) => {
  expect(infer(cells)).toMatchObject({ type, codes });
});

test.each([
  [[1, 2, "x", 4], /row 3, column "x": "x" is not a number/],
  [[0, 1, true, 0], /row 3, column "x"/],
  [[...range(20, () => "refused"), 1.5, 2.5, 3.5], /"refused" is not a number/],
  [range(20, (i) => `${i}.5 mm`), /number with a unit/],
  [["40%", 0.4, "10%"], /not in the same unit/],
  [[1, Number.POSITIVE_INFINITY], /row 2, .*not a finite number/],
  [[{}], /nested object/],
])("odd cells never turn numbers into categories: case %#", (cells, message) => {
  expect(() => infer(cells)).toThrow(message);
});

test("declared codes apply to all columns or to those named", () => {
  const input = { x: [-99, "-99.0", "Refused", 4], y: [-99, 1, 2, 3] };
  const { x, y } = dataset(input, { missing: { x: [-99, "refused"] } }).toRows()[0];
  expect([x, y]).toEqual([null, -99]);
  expect(infer(input.x, { missing: ["-99", "refused"] }).cells).toEqual([null, null, null, 4]);
});

test("a usual token can be kept as a value", () => {
  expect(infer(["NA", "ZA", ""], { notMissing: ["NA"] }).cells).toEqual(["NA", "ZA", null]);
});

test("declared levels set the order and keep letter cases apart", () => {
  const declared = (type, levels) => ({ types: { x: { type, levels } } });
  const grade = infer(["High", "low", null], declared("ordinal", ["low", "mid", "high"]));
  expect([...grade.values]).toEqual([2, 0, Number.NaN]);
  const genes = ["AA", "Aa", "aa"];
  expect(infer(genes, declared("nominal", genes)).cells).toEqual(genes);
  expect(infer([1, 3], declared("ordinal", ["3", "2", "1"])).levels).toEqual([3, 2, 1]);
  expect(infer([10, 2, 1], { types: { x: "ordinal" } }).levels).toEqual([1, 2, 10]);
});

test.each([
  [["a", "b"], "ordinal", /order of its levels is not known/],
  [["lwo"], { type: "ordinal", levels: ["low"] }, /row 1, .*Did you mean "low"/],
  [[1, 2.5], "count", /row 2, .*not a count/],
  [[1, 2, 3], "binary", /has 3/],
  [["a"], "continuous", /not a number/],
  [[1], "nomnal", /Did you mean "nominal"/],
])("%j cannot be declared %j", (cells, type, message) => {
  expect(() => infer(cells, { types: { x: type } })).toThrow(message);
});

test("options change only what they name in a dataset", () => {
  const levels = ["low", "high", "refused"];
  const types = { n: "count", g: { type: "ordinal", levels } };
  const data = dataset({ n: [0, 1, 9], g: levels }, { types });
  expect(dataset(data)).toBe(data);
  const [n, g] = dataset(data, { missing: [9, "refused"] }).columns;
  expect(n).toMatchObject({ type: "count", values: Float64Array.of(0, 1, Number.NaN) });
  expect(g).toMatchObject({ type: "ordinal", levels: ["low", "high"] });
});

test("any column name is safe", () => {
  const data = dataset(JSON.parse('[{"__proto__": 1, "constructor": 2, "": 3}]'), { types: {} });
  expect(data.names).toEqual(["__proto__", "constructor", ""]);
});

test("what is not a table, an option or a column is refused with a remedy", () => {
  expect(() => dataset("data.csv")).toThrow(/readData/);
  expect(() => dataset(Promise.resolve([]))).toThrow(/Await/);
  expect(() => dataset([[1, 2]])).toThrow(/row 1: It is not an object/);
  expect(() => dataset({ x: [1, 2], y: [1] })).toThrow(/column "y": It has 1 rows/);
  expect(() => dataset({ x: [1] }, { type: {} })).toThrow(/Did you mean "types"/);
  expect(() => dataset({ age: [1] }, { missing: { aeg: [9] } })).toThrow(/Did you mean "age"/);
});
