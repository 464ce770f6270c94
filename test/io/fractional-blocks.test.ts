import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { dataset, estimate, impute, longFormat, readData, writeData } from "../../src/index.js";
import { defineMethod } from "../../src/methods/extensions.js";
import { cellsOf, scratch } from "./scratch.js";

const { path, folder } = scratch();
const input = dataset({ who: ["a", "b", "c"], y: [1.5, null, 4.5] });
const weights = Float64Array.of(2, 0.5, 1.5, 2);
const SETS = [
  [0, 0, 3, 3],
  [3, 0, 0, 3],
  [3, 3, 0, 0],
];

/** Any method whose rows repeat; it returns only the column that it imputes. */
function halves(variance) {
  const data = dataset({ y: [1.5, 1.5, 4.5, 4.5] });
  const rows = Int32Array.of(0, 1, 1, 2);
  const run = () => ({ shape: "weighted", data, rows, weights, variance: variance(data) });
  return { method: defineMethod({ name: "halves", run }) };
}
const replicates = (scale) => (data) => ({
  ...{ kind: "replicates", count: 3, scale, centre: "estimate", df: 2 },
  replicate: (k) => ({ data, weights: Float64Array.from(SETS[k]) }),
});

test.each(["csv", "jsonl", "parquet", "xlsx"])(
  "a %s file holds ids, weights, every column and the replicates",
  async (format) => {
    await writeData(await impute(input, halves(replicates(0.5))), path(`out.${format}`));
    expect(Object.entries(cellsOf(await readData(path(`out.${format}`))))).toEqual([
      [".id", [1, 2, 2, 3]],
      [".weight", [...weights]],
      ["who", ["a", "b", "b", "c"]],
      ["y", [1.5, 1.5, 4.5, 4.5]],
      [".scale", [0.5, 0.5, 0.5, 0.5]],
      ...SETS.map((set, k) => [`.rep${k + 1}`, set]),
    ]);
    expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  },
);

test("unequal scales become one, with the same variance for a total", async () => {
  const imputed = await impute(input, halves(replicates(Float64Array.of(0.5, 0.8, 0.1))));
  await writeData(imputed, path("uneven.csv"));
  const design = { weights: ".weight", replicate_weights: ".rep", replicate_scale: 0.8 };
  const settings = { estimand: "total(y)", method: "complete-case", design };
  const { estimates } = await estimate(await readData(path("uneven.csv")), settings);
  // The total is 19.5, and the replicates' are 27, 18 and 9.
  expect(estimates[0].se ** 2).toBeCloseTo(0.5 * 7.5 ** 2 + 0.8 * 1.5 ** 2 + 0.1 * 10.5 ** 2, 10);
});

test("a file without replicate weights comes with a warning", async () => {
  const imputed = await impute(
    input,
    halves(() => ({ kind: "sample" })),
  );
  const codes = [];
  await writeData(imputed, path("bare.csv"), { onDiagnostic: ({ code }) => codes.push(code) });
  expect(codes).toEqual(["no-replicate-weights"]);
  expect(cellsOf(await readData(path("bare.csv")))).toEqual(cellsOf(longFormat(imputed)));
});

test.each([".id", ".weight", ".scale", ".rep7"])("a column named %s is refused", async (name) => {
  const clashing = input.withColumns(dataset({ [name]: [1, 2, 3] }).columns);
  const write = async () =>
    writeData(await impute(clashing, halves(replicates(1))), path("clash.csv"));
  await expect(write()).rejects.toThrow(`column "${name}"`);
});

test.each(["csv", "parquet"])(
  "weights stay with their rows across the blocks of a large %s file",
  async (format) => {
    const [units, count] = [1751, 300];
    const rows = Int32Array.from({ length: 2 * units }, (_, i) => i >> 1);
    const large = dataset({ y: Array.from({ length: units }, (_, i) => i) });
    const data = large.take(rows);
    const at = (k) => Float64Array.from(rows, (_, i) => i + k);
    const replicate = (k) => ({ data, weights: at(k) });
    const variance = { kind: "replicates", count, scale: 1, centre: "mean", df: 9, replicate };
    const run = () => ({ shape: "weighted", data, rows, variance });
    await writeData(
      await impute(large, { method: defineMethod({ name: "twice", run }) }),
      path(`large.${format}`),
    );
    const read = (await readData(path(`large.${format}`))).select(["y", ".rep1", ".rep300"]);
    expect(read.columns.map(({ values }) => values)).toEqual([
      data.modelled("y").values,
      at(0),
      at(299),
    ]);
  },
);
