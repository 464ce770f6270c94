import * as fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dataset } from "../../src/data/from-input.js";
import { isMissingToken } from "../../src/data/missing-tokens.js";
import { readNumber } from "../../src/data/number-text.js";
import { writeAtomically } from "../../src/io/atomic-write.js";
import { readData } from "../../src/io/read-data.js";
import { writeData } from "../../src/io/write-data.js";
import { cellsOf, scratch } from "./scratch.js";

const { folder, path, read, save } = scratch();
const FORMATS = ["csv", "tsv", "json", "jsonl", "xlsx", "parquet"];
const quiet = { onDiagnostic: () => {} };

async function written(data, options = {}, name = "out.csv") {
  await writeData(data, path(name), { ...quiet, ...options });
  return fs.readFileSync(path(name), "utf8");
}

test.each(FORMATS)("any table written as %s is read back unchanged", async (format) => {
  const awkward = ["=", "-", "@", "'", '"', ",", ";", "\t", "\n", " ", "#", "_x0041_", "&", "<"];
  const text = fc.string({ unit: fc.constantFrom(...awkward, "a", "7", "é", "🐧"), minLength: 1 });
  const row = fc.tuple(
    fc.option(text.filter((cell) => !isMissingToken(cell))),
    fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0)),
    fc.option(fc.constantFrom("low", "=high", "a,b")),
    fc.option(fc.boolean()),
  );
  const name = text.map((cell) => cell.trim()).filter((cell) => cell !== "" && !readNumber(cell));
  const names = fc.uniqueArray(name, { minLength: 4, maxLength: 4 });
  const property = fc.asyncProperty(names, fc.array(row, { minLength: 1 }), async (keys, rows) => {
    const cells = Object.fromEntries(keys.map((key, j) => [key, rows.map((cells) => cells[j])]));
    const types = { [keys[0]]: "text", [keys[2]]: "nominal" };
    await writeData(dataset(cells, { types }), path(`trip.${format}`), quiet);
    expect(cellsOf(await readData(path(`trip.${format}`), { types, ...quiet }))).toEqual(cells);
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test.each(FORMATS)("the penguins keep their types and values through %s", async (format) => {
  const penguins = await readData("examples/penguins.csv");
  await writeData(penguins, path(`penguins.${format}`));
  const back = await readData(path(`penguins.${format}`));
  expect(cellsOf(back)).toEqual(cellsOf(penguins));
  expect(back.columns.map(({ type }) => type)).toEqual(penguins.columns.map(({ type }) => type));
});

test("observed values keep their spelling", async () => {
  const text = [
    "x,id,flag,dose,day",
    "1.50,007,True,1.0,01/02/2024",
    "1E+05,12345678901234567890,False,2.0,NA",
    "0.1000000000000000055511,8,True,NA,03/02/2024",
    "-0.0,9,NA,1.0,03/02/2024",
    "0.00000012,10,NA,1.0,03/02/2024",
    "",
  ].join("\n");
  expect(await written((await read(text)).data)).toBe(text);
});

test("a spelling never attaches to another value", async () => {
  const { data } = await read("x\n1.5\n2.125\n1E3\n");
  expect(await written(data.take([2, 0, 1]))).toBe("x\n1000\n1.5\n2.125\n");
});

test.each(FORMATS)("imputations are written in mice's long format as %s", async (format) => {
  const { data: original } = await read("x,g\n1.50,a\nNA,b\n3.00,a\n4.25,b\n");
  const draws = [Float64Array.of(0.125), Float64Array.of(7)];
  const imputations = { original, m: 2, columns: [{ name: "x", rows: Int32Array.of(1), draws }] };
  const text = await written(imputations, {}, `long.${format}`);
  expect(cellsOf(await readData(path(`long.${format}`)))).toMatchObject({
    ".imp": [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2],
    ".id": [1, 2, 3, 4, 1, 2, 3, 4, 1, 2, 3, 4],
    x: [1.5, null, 3, 4.25, 1.5, 0.125, 3, 4.25, 1.5, 7, 3, 4.25],
  });
  if (format === "csv") expect(text).toContain("\n1,1,1.50,a\n1,2,0.125,b\n");
});

test("formulas are written as text, with a warning, unless protection is off", async () => {
  const data = { "@name": ["=1+1", "-", "ok"], x: [-1, 2, 3] };
  const codes = [];
  const text = await written(data, { onDiagnostic: ({ code }) => codes.push(code) });
  expect(text).toBe("'@name,x\n'=1+1,-1\n'-,2\nok,3\n");
  expect(codes).toEqual(["formula-protected"]);
  expect(await written(data, { protectFormulas: false })).toBe("@name,x\n=1+1,-1\n-,2\nok,3\n");
});

test("a value that would be read back as missing is warned of", async () => {
  const codes = [];
  const data = dataset({ country: ["NA", "ZA"] }, { notMissing: ["NA"] });
  await written(data, { onDiagnostic: ({ code }) => codes.push(code) });
  expect(codes).toEqual(["value-reads-as-missing"]);
});

test("the input is never overwritten, under any name", async () => {
  const input = save("input.csv", "x\n1\n");
  fs.symlinkSync(input, path("soft.csv"));
  fs.linkSync(input, path("hard.csv"));
  fs.symlinkSync(folder, path("linked"));
  const spellings = ["input.csv", "./input.csv", "soft.csv", "hard.csv", "linked/input.csv"];
  for (const name of [...spellings, "absent/../input.csv"]) {
    const writing = writeData({ x: [2] }, `${folder}/${name}`, { input });
    await expect(writing).rejects.toThrow(/never overwritten/);
  }
  expect(fs.readFileSync(input, "utf8")).toBe("x\n1\n");
});

test("an unknown format or option is refused", async () => {
  await expect(written({ x: [1] }, {}, "out.sav")).rejects.toThrow(/End the name in one of .csv/);
  await expect(written({ x: [1] }, { inputs: "a" })).rejects.toThrow(/Did you mean "input"/);
});

test("a failed write leaves the old file and nothing else", () => {
  const target = path("atomic/file.txt");
  writeAtomically(target, "old");
  function* failing() {
    yield "x".repeat(100_000);
    throw new Error("stopped");
  }
  expect(() => writeAtomically(target, failing())).toThrow("stopped");
  expect(fs.readFileSync(target, "utf8")).toBe("old");
  expect(fs.readdirSync(path("atomic"))).toEqual(["file.txt"]);
});

test("a replaced file keeps its permissions and its links", () => {
  fs.chmodSync(save("private.txt", "old"), 0o600);
  fs.symlinkSync(path("private.txt"), path("link.txt"));
  writeAtomically(path("link.txt"), "new");
  expect(fs.readFileSync(path("private.txt"), "utf8")).toBe("new");
  expect(fs.statSync(path("private.txt")).mode & 0o777).toBe(0o600);
});
