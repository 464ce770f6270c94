// Damaged and hostile input gets a clear error or the right answer.
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dataset, FitError, InputError, readData, runStudy, writeData } from "../../src/index.js";
import { encodeBlock, scanBlocks } from "../../src/runner/store-format.js";
import { toBlock } from "../../src/study/series.js";
import { scratch } from "../io/scratch.js";
import { edited, STUDY } from "../study/small-study.js";

const { path, save } = scratch();

async function answersOrExplains(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof FitError)) throw error;
  }
}

/** Edits that cut out a stretch and put a piece in its place. */
const edits = (pieces) =>
  fc.array(fc.tuple(fc.nat(100_000), fc.nat(8), pieces), { minLength: 1, maxLength: 3 });
const mutate = (bytes, changes) =>
  changes.reduce(
    (now, [place, cut, piece]) =>
      Buffer.concat([
        now.subarray(0, place % (now.length + 1)),
        Buffer.from(piece),
        now.subarray((place % (now.length + 1)) + cut),
      ]),
    bytes,
  );
const noise = fc.uint8Array({ maxLength: 8 });

const RICH = `${STUDY}  MI: { use: chained, m: 2, iterations: 1, predictors: { y: [x] } }
scenarios: [{ k: 1 }, { k: 2 }]
skip: [{ n: 100 }]
population: { kind: fixed, count: 2 }
sample: { size: 20 * k, variance: jackknife, groups: 4 }
reference: CC
tables: { main: { rows: [n, method], metrics: [bias, relative_mse], where: { mechanism: MAR } } }
`;

test("a study with its text damaged", async () => {
  const pieces = fc.constantFrom(
    "",
    " ",
    "\n",
    "\t",
    ":",
    ": ",
    "- ",
    "[",
    "]",
    "{",
    "}",
    ",",
    "&a ",
    "*a",
    "<<: ",
    "!",
    "$",
    "(",
    ")",
    "`",
    '"',
    "#",
    "0",
    "-1",
    ".nan",
    "null",
    "x",
    "constructor",
    "__proto__",
    "\0",
    "? ",
    "|",
    "%",
  );
  await runStudy(RICH, { replications: 2, workers: 1 });
  await fc.assert(
    fc.asyncProperty(edits(pieces), (changes) =>
      answersOrExplains(() =>
        runStudy(mutate(Buffer.from(RICH), changes).toString(), { replications: 1, workers: 1 }),
      ),
    ),
    { seed: 12, numRuns: 300 },
  );
});

test("a study with any one value replaced", async () => {
  const places = [...RICH.matchAll(/(?<=: )[^\n{}[\],]+|\b\w+(?=:)/g)];
  const values = fc.constantFrom(
    "",
    "[]",
    "{}",
    "[[1]]",
    "{ a: { b: 1 } }",
    "0",
    "-1",
    "0.5",
    ".inf",
    ".nan",
    "true",
    "x",
    "y",
    "n",
    "$n",
    "$p",
    "test",
    "constructor",
    "toString",
    '""',
    "row()",
    "1/0",
    '"[1, 2]"',
  );
  const replace = ({ index, 0: found }, value) =>
    RICH.slice(0, index) + value + RICH.slice(index + found.length);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...places), values, (place, value) =>
      answersOrExplains(() => runStudy(replace(place, value), { replications: 1, workers: 1 })),
    ),
    { seed: 12, numRuns: 400 },
  );
});

test("a damaged store gives back only records that were written, and all that the damage spared", () => {
  const outcome = (estimate) => ({
    estimates: [{ estimand: "mu", estimate }],
    failures: [],
    diagnostics: [],
  });
  const records = Array.from({ length: 8 }, (_, k) =>
    encodeBlock({ key: "LCN1", ...toBlock(k + 1, [outcome(k)], 0) }),
  );
  const survives = (changes) => {
    const damaged = mutate(Buffer.concat(records), changes);
    const file = openSync(save("replicates.bin", damaged), "r");
    const found = [];
    scanBlocks(file, (block) => found.push([block.from, block.values[0]]));
    closeSync(file);
    expect(found).toEqual(
      records.flatMap((record, k) => (damaged.includes(record) ? [[k + 1, k]] : [])),
    );
  };
  fc.assert(fc.property(edits(noise), survives), { seed: 12, numRuns: 300 });
});

test.each(["csv", "json", "jsonl", "xlsx", "parquet"])("a damaged %s file", async (format) => {
  await writeData(
    dataset({
      x: [1.5, null, 3, 4],
      g: ["a", "b", null, "a"],
      t: ["2020-01-01", null, "2021-02-03", "2021-02-04"],
    }),
    path(`clean.${format}`),
  );
  const clean = readFileSync(path(`clean.${format}`));
  await fc.assert(
    fc.asyncProperty(edits(noise), (changes) =>
      answersOrExplains(() =>
        readData(save(`damaged.${format}`, mutate(clean, changes)), { onDiagnostic: () => {} }),
      ),
    ),
    { seed: 12, numRuns: format === "parquet" ? 25 : 100 },
  );
});

test.each([
  ["x: normal(0, 1)", 'x: constructor.constructor("process.exit(9)")()'],
  ["x: normal(0, 1)", "x: process.exit(9)"],
  ["x: normal(0, 1)", "x: !!js/function 'function () { process.exit(9) }'"],
  ["use: complete-case", "use: ./plugin.js"],
  ["use: complete-case", "use: constructor"],
  ["seed: 7", "plugins: [./plugin.js]"],
  ["seed: 7", "out: ../elsewhere"],
  ["seed: 7", "tables: { ../../escape: {} }"],
  ["seed: 7", "tables: { /tmp/escape: {} }"],
  ["seed: 7", "figures: { ../../escape: { chart: bias } }"],
])("a study cannot run code or write outside its folder with %s → %s", async (before, after) => {
  const listing = readdirSync(path("."));
  await expect(
    runStudy(edited([before, after]), { out: path("a/out"), workers: 1 }),
  ).rejects.toThrow(InputError);
  expect(readdirSync(path("."))).toEqual(listing);
  expect(existsSync(path("a"))).toBe(false);
});

test("long chains of names neither overflow the stack nor take exponential time", async () => {
  const chain = (length, next) =>
    Object.fromEntries(
      Array.from({ length }, (_, k) => [`a${k}`, k === length - 1 ? 1 : next(`a${k + 1}`)]),
    );
  const study = (level, variables = { y: "a0" }) =>
    runStudy(
      {
        replications: 1,
        factors: { f: { level } },
        data: { size: 2, variables },
        estimands: { mu: { of: "mean(y)", truth: "a0" } },
        methods: { F: "full-data" },
        metrics: ["mean"],
      },
      { workers: 1 },
    );
  expect((await study(chain(33, (next) => `${next} + ${next}`))).summary[0].value).toBe(2 ** 32);
  await expect(study(chain(5000, (next) => `${next} + 1`))).rejects.toThrow(/more than 40 others/);
  expect(
    (await study({ a0: 1 }, { x: { to: 600, value: "previous + 1", latent: true }, y: "x600" }))
      .summary[0].value,
  ).toBe(600);
});
