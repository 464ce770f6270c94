import { readFileSync, truncateSync } from "node:fs";
import * as xlsx from "@e965/xlsx";
import { describe, expect, test, vi } from "vitest";
import { readData } from "../../src/io/read-data.js";
import { scratch } from "./scratch.js";

const { folder, path, read, save } = scratch();

describe("JSON", () => {
  test.each([
    ["rows", '[{"x":1,"y":"a"},{"y":"b"}]'],
    ["columns", '{"x":[1,null],"y":["a","b"]}'],
    ["rows under a key", '{"version":2,"data":[{"x":1,"y":"a"},{"x":null,"y":"b"}]}'],
    ["the default of pandas", '{"x":{"0":1,"1":null},"y":{"0":"a","1":"b"}}'],
    ["the split form of pandas", '{"columns":["x","y"],"index":[0,1],"data":[[1,"a"],[null,"b"]]}'],
    ["Python's NaN", '[{"x":1,"y":"a"},{"x":NaN,"y":"b"}]'],
    ["lines", '{"x":"1","y":"a"}\r\n\r\n{"x":"NA","y":"b"}\r\n'],
  ])("is read as %s", async (_, text) => {
    expect((await read(text, {}, "data.json")).cells).toEqual({ x: [1, null], y: ["a", "b"] });
  });

  test("keeps every digit of a long identifier", async () => {
    const { cells } = await read('[{"id":9007199254740993,"t":"a NaN"},{"id":2}]', {}, "data.json");
    expect(cells).toEqual({ id: ["9007199254740993", "2"], t: ["a NaN", null] });
  });

  test("names the line of a broken record and the column of a nested value", async () => {
    await expect(read('{"x":1}\n\n{"x":2,}\n', {}, "a.jsonl")).rejects.toThrow(
      /line 3: .*not valid/,
    );
    await expect(read('[{"x":[1]}]', {}, "a.json")).rejects.toThrow(/row 1, column "x": .*a list/);
  });

  test("warns of a key spelled two ways", async () => {
    expect((await read('[{"age":1},{"Age":2}]', {}, "a.json")).codes).toEqual(["similar-names"]);
  });
});

describe("a workbook", () => {
  const workbook = (sheets, extra = {}) => {
    const book = xlsx.utils.book_new();
    for (const [name, rows] of Object.entries(sheets)) {
      xlsx.utils.book_append_sheet(book, { ...xlsx.utils.aoa_to_sheet(rows), ...extra }, name);
    }
    return xlsx.write(book, { type: "buffer", bookType: "xlsx" });
  };
  const readBook = (bytes, options = {}) => read(bytes, options, "data.xlsx");

  test("gives values, dates and padded codes as the sheet shows them, below a title", async () => {
    const day = (v) => ({ t: "n", v, z: "dd/mm/yyyy" });
    const zip = (v) => ({ t: "n", v, z: "00000" });
    const rows = [
      ["Title"],
      [],
      ["x", "day", "zip", "ok"],
      [0.1 + 0.2, day(43831), zip(2139), true],
      [{ t: "e", v: 0x2a }, day(43831.5), zip(10001), false],
      [{ t: "n", v: 3, f: "1+2" }],
    ];
    expect((await readBook(workbook({ rows }))).cells).toEqual({
      x: [0.1 + 0.2, null, 3],
      day: ["2020-01-01", "2020-01-01T12:00:00", null],
      zip: ["02139", "10001", null],
      ok: [true, false, null],
    });
  });

  test("does not take merged cells for missing ones", async () => {
    const rows = [
      ["g", "x"],
      ["a", 1],
      [null, 2],
      ["b", 3],
    ];
    const bytes = workbook({ rows }, { "!merges": [xlsx.utils.decode_range("A2:A3")] });
    expect((await readBook(bytes)).cells.g).toEqual(["a", "a", "b"]);
  });

  test("says which sheet it read, and reads another on request", async () => {
    const bytes = workbook({ Notes: [["Read me"]], A: [["x"], [1]], B: [["y"], [2]] });
    expect(await readBook(bytes)).toMatchObject({ cells: { x: [1] }, codes: ["several-sheets"] });
    expect((await readBook(bytes, { sheet: "B" })).cells).toEqual({ y: [2] });
    expect((await readBook(bytes, { sheet: 3 })).cells).toEqual({ y: [2] });
    await expect(readBook(bytes, { sheet: "Note" })).rejects.toThrow(/Did you mean "Notes"/);
  });

  test("refuses an error cell, or a formula with no value, by its row", async () => {
    const holding = (cell) =>
      readBook(
        workbook({
          A: [
            ["x", "y"],
            [1, 2],
            [cell, 3],
          ],
        }),
      );
    await expect(holding({ t: "e", v: 7 })).rejects.toThrow(/row 3, column "x": "#DIV\/0!"/);
    await expect(holding({ t: "n", f: "1+2" })).rejects.toThrow(/row 3, .*without its value/);
  });
});

test.each(["snappy", "gzip"])(
  "DuckDB's Parquet with %s keeps every kind of value",
  async (codec) => {
    const { cells } = await read(
      readFileSync(`test/fixtures/files/${codec}.parquet`),
      {},
      "a.parquet",
    );
    expect(cells).toEqual({
      id: ["9007199254740993", "9007199254740995", "5", "6"],
      n: [1, null, 3, 8],
      x: [1.5, null, null, 0.1],
      f: [1.5, 2.25, null, Math.fround(0.1)],
      price: [12.34, null, 0.3, -7],
      g: ["a", "b", null, "a"],
      ok: [true, null, false, true],
      day: ["2020-01-01", null, "2020-01-02", "2020-01-03"],
      stamp: [
        "2020-01-01T00:00:00.123456",
        null,
        "1970-01-01T00:00:00",
        "1969-12-31T23:59:59.999999",
      ],
      clock: ["12:30:00", null, "01:02:03", "23:00:00"],
    });
  },
);

test.each([
  ["a.sav", "", /SPSS.*haven::read_spss/],
  ["a.DTA", "", /Stata.*export delimited/],
  ["a.sas7bdat", "", /SAS.*proc export/],
  ["a.csv", "$FL2@(#) IBM SPSS", /SPSS/],
  ["a.xlsx", "PK\x03\x04broken", /a.xlsx: It cannot be read as a workbook/],
  ["a.parquet", "PAR1\x15broken", /a.parquet: It cannot be read as Parquet/],
])("%s starting %j gets a message saying what to do", async (name, contents, message) => {
  await expect(read(contents, {}, name)).rejects.toThrow(message);
});

test("a wrong path or option is refused by name", async () => {
  await expect(readData(path("absent.csv"))).rejects.toThrow(/absent.csv: There is no such file/);
  await expect(readData(folder)).rejects.toThrow(/is a folder/);
  await expect(read("x\n1\n", { delimeter: ";" })).rejects.toThrow(/Did you mean "delimiter"/);
  await expect(read("x\n1\n", { sheet: 1 })).rejects.toThrow(/sheet: It does not apply/);
});

test("a file past a limit is refused before it is read", async () => {
  truncateSync(save("large.xlsx", ""), 51e6);
  await expect(readData(path("large.xlsx"))).rejects.toThrow(/51 MB, and the limit .* is 50 MB/);
  await expect(read(`x\n${"1\n".repeat(10_000_001)}`)).rejects.toThrow(/limits are 10000000 rows/);
});

test("warnings reach the process when nobody asks for them", async () => {
  const emit = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  await readData(save("case.csv", "g;x\na;1\nA;2\n"));
  const codes = emit.mock.calls.map(([, { code }]) => code);
  emit.mockRestore();
  expect(codes).toEqual(["merged-spellings"]);
});

test("Parquet compressed with Zstandard is read", async () => {
  const { cells } = await read(readFileSync("test/fixtures/files/zstd.parquet"), {}, "a.parquet");
  expect(cells.x).toEqual(Array.from({ length: 500 }, (_, i) => (i % 7 === 0 ? null : i / 4)));
});
