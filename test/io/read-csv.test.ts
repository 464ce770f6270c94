import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { CsvCursor } from "../../src/io/csv-cursor.js";
import { scratch } from "./scratch.js";

const { read } = scratch();
const CLEAN = "mass,town\n1234.5,Orléans\n,Lyon\n-2,Orléans\n7,\n";
const CELLS = { mass: [1234.5, null, -2, 7], town: ["Orléans", "Lyon", "Orléans", null] };

describe("a file gives the same cells as the clean one", () => {
  test.each([
    ["a byte-order mark", `\ufeff${CLEAN}`, []],
    ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true }), ["encoding"]],
    ["big-endian UTF-16 and no mark", iconv.encode(CLEAN, "utf-16be"), ["encoding"]],
    ["Windows-1252", iconv.encode(CLEAN, "cp1252"), ["guessed-encoding"]],
    ["Windows line ends", CLEAN.replaceAll("\n", "\r\n"), []],
    ["old Mac line ends", CLEAN.replaceAll("\n", "\r"), []],
    ["no final line end", CLEAN.trimEnd(), []],
    ["tabs", CLEAN.replaceAll(",", "\t"), ["delimiter"]],
    ["Excel's delimiter hint", `sep=|\n${CLEAN.replaceAll(",", "|")}`, []],
    [
      "decimal commas",
      CLEAN.replaceAll(",", ";").replace("1234.5", "1.234,5"),
      ["delimiter", "decimal-comma"],
    ],
    ["commas in thousands", CLEAN.replace("1234.5", '"1,234.5"'), []],
    ["spaces in thousands", CLEAN.replace("1234.5", "1\u202f234.5"), []],
    ["a typographic minus", CLEAN.replace("-2", "−2"), []],
    ["wide digits", CLEAN.replace("7", "７"), []],
    ["a title", `Survey of towns\n\n${CLEAN}`, ["skipped-title"]],
    ["a padded title", `Survey,\n,\n${CLEAN}`, ["skipped-title"]],
    ["comments", `# made by hand, in May\n# grams\n${CLEAN}`, ["skipped-title"]],
    ["empty rows", CLEAN.replace("-2", "\n,\n-2"), ["empty-rows"]],
    ["empty columns around it", CLEAN.replace(/^.+$/gm, ",$&,"), []],
    ["a note below", `${CLEAN}\nSource: the town hall\n`, ["skipped-footer"]],
    ["stray spaces", CLEAN.replaceAll(",", " ,  "), []],
    ["every cell quoted", CLEAN.replace(/^(.*),(.*)$/gm, '"$1","$2"'), []],
    ["another letter case", CLEAN.replace("-2,Orléans", "-2,ORLÉANS"), ["merged-spellings"]],
  ])("with %s", async (_, contents, codes) => {
    expect(await read(contents)).toMatchObject({ cells: CELLS, codes });
  });

  test.each(["NA", "n/a", "NaN", ".", "NULL", "#N/A"])("with %s for missing", async (token) => {
    const contents = CLEAN.replace(",Lyon", `${token},Lyon`).replace("7,", `7,${token}`);
    expect((await read(contents)).cells).toEqual(CELLS);
  });
});

test.each([
  ["x\n1\n\n3\n4\n\n", { x: [1, null, 3, 4] }],
  ["x\n1,5\n2,5\n3\n", { x: [1.5, 2.5, 3] }],
  ["x y\n1 2\n3 NA\n", { x: [1, 3], y: [2, null] }],
  ["x,y\n1,2\nNA,NA\n", { x: [1, null], y: [2, null] }],
  ["x,y\n1.234,2\n5.678,3\n", { x: [1.234, 5.678], y: [2, 3] }],
  ["x;y\n1.234;2,5\n567;3\n", { x: [1234, 567], y: [2.5, 3] }],
  ['x,y\n"1,234",2.5\n567,3\n', { x: [1234, 567], y: [2.5, 3] }],
  ["x,y\n1,a;b\n2,c;d\n", { x: [1, 2], y: ["a;b", "c;d"] }],
  ["Survey, wave 2\nx,y,z\n1,2,3\n4,5,6\n", { x: [1, 4], y: [2, 5], z: [3, 6] }],
  ["#,n\n#1,a\n#2,b\n#3,a\n", { "#": ["#1", "#2", "#3"], n: ["a", "b", "a"] }],
  ['a,"b;\nc;"\n1,2\n', { a: [1], "b;\nc;": [2] }],
  ["#a,b\n#c,NA\nd,NA\ne,NA\n", { "#a": ["#c", "d", "e"], b: [null, null, null] }],
  ["c,2019,2020\na,1,2\n", { c: ["a"], 2019: [1], 2020: [2] }],
  ['"","x"\n"1",2\n"2",4\n', { V1: ["1", "2"], x: [2, 4] }],
  ["item,n\na,2\nb,4\nTotal,6\n", { item: ["a", "b"], n: [2, 4] }],
  ["word,n\na,2\nb,4\ntotal,9\n", { word: ["a", "b", "total"], n: [2, 4, 9] }],
  ["x\n12E3\nAB\n1.50\nCD\nEF\nGH\n", { x: ["12E3", "AB", "1.50", "CD", "EF", "GH"] }],
])("%j is read as %j", async (contents, cells) => {
  expect((await read(contents)).cells).toEqual(cells);
});

test.each([
  ["x;y\n1.234;a\n2.345;b\n", /line 2, column "x": "1.234" is ambiguous.*decimal option/],
  ['x,y\n5,a\n"1,234",b\n', /line 3, column "x": "1,234" is ambiguous/],
  ["x;y\n1,5;a\n2.5;b\n", /line 3, column "x": "2.5" has another decimal mark than "1,5"/],
  ["T\n\nx,y\n1,2\n\n3kg,4\n5,6\n", /data.csv, line 6, column "x": "3kg" is not a number/],
  ['x,y\n1,"a\nb"\n?,c\n3,d\n', /line 4, column "x"/],
  ["x,y\n1,2\n3\n5,6\n", /line 3: The table has 2 columns, but this row has 1/],
  ["x,y\n1,2\n3,4,5\n", /line 3: The table has 2 columns, but this row has 3/],
  ['x,y\n1,"a\n2,b\n', /line 2: A quote is opened and never closed/],
  ["x,x\n1,2\n", /Two columns are named "x"/],
  ["a,39.1\nb,40.2\na,38\n", /line 1: .*looks like data/],
  ["x,y\n", /no rows/],
  ["\n \n", /empty/],
])("%j is refused with its place and cause", async (contents, message) => {
  await expect(read(contents)).rejects.toThrow(message);
});

test("options settle what the file leaves open", async () => {
  const cells = async (contents, options) => (await read(contents, options)).cells;
  expect(await cells("x;y\n1.234;1\n", { decimal: "," })).toEqual({ x: [1234], y: [1] });
  expect(await cells("x;y\n1.234;1\n", { decimal: "." })).toEqual({ x: [1.234], y: [1] });
  expect(await cells("1.5,2\n3,4\n", { header: false })).toEqual({ V1: [1.5, 3], V2: [2, 4] });
  expect(await cells("a,b\nx,y\n1,2\n", { header: 2 })).toEqual({ x: [1], y: [2] });
  expect(await cells("x:y\n1:2\n", { delimiter: ":" })).toEqual({ x: [1], y: [2] });
  expect(await cells("x,y\n-99.0,2\n", { missing: [-99] })).toEqual({ x: [null], y: [2] });
});

test("doubtful readings are warned of", async () => {
  expect((await read("1,2,3\n4,5,6\n")).codes).toEqual(["numeric-header"]);
  expect((await read("P1,3,7\nP2,5,6\n")).codes).toEqual(["numeric-header"]);
  expect((await read("x  y\n1   2\n3 4\n10 2\n")).codes).toEqual(["one-column"]);
});

test("a code page is detected from its script, or else named with the readings to choose from", async () => {
  const file = (word, encoding) => iconv.encode(`town,n\n${word},1\n`, encoding);
  expect((await read(file("Москва Тверь Омске", "cp1251"))).cells.town).toEqual([
    "Москва Тверь Омске",
  ]);
  expect((await read(file("東京タワー", "shift_jis"))).cells.town).toEqual(["東京タワー"]);
  await expect(read(file("北京", "gbk"))).rejects.toThrow(/line 2: .*gbk gives "北京"/);
  expect((await read(file("北京", "gbk"), { encoding: "gbk" })).cells.town).toEqual(["北京"]);
  await expect(read(file("é", "cp1252"), { encoding: "utf-8" })).rejects.toThrow(
    /line 2: .*not valid/,
  );
});

test("numbers are parsed to the same doubles as Number gives, early and late in a long file", async () => {
  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));
  const number = fc
    .tuple(fc.constantFrom("", "-"), digits(12), digits(14), fc.constantFrom("", "", "e-7"))
    .map(([sign, whole, fraction, power]) => `${sign}${Number(whole)}.${fraction}${power}`);
  const sample = fc.sample(number, { seed: 1, numRuns: 1000 });
  const texts = [...sample, ...Array(50_000).fill("1"), ...sample];
  expect((await read(`x\n${texts.join("\n")}\n`)).cells.x).toEqual(texts.map(Number));
});

test("records are split as csv-parse splits them", () => {
  const cell = fc.string({ unit: fc.constantFrom("a", "é", ",", '"', "\n", "\r\n", ";") });
  const quote = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const table = fc.array(fc.tuple(cell, cell, cell), { minLength: 1 });
  const property = fc.property(table, fc.constantFrom("\n", "\r\n"), (rows, ending) => {
    const text = rows.map((row) => row.map(quote).join(",")).join(ending);
    const records = [];
    for (const cursor = new CsvCursor(Buffer.from(text), ","); cursor.next(); ) {
      records.push(Array.from({ length: cursor.width }, (_, j) => cursor.text(j)));
    }
    expect(records).toEqual(parse(text));
  });
  fc.assert(property, { seed: 2 });
});
