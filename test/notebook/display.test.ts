import { expect, test, vi } from "vitest";
import {
  ampute,
  checkStudy,
  dataset,
  defineMethod,
  describe,
  display,
  estimate,
  FitError,
  impute,
  missingnessChart,
  replayStudy,
  runStudy,
  sensitivity,
  testMcar,
  testTerms,
} from "../../src/index.js";
import { piecesOf, textBundle } from "../../src/notebook/bundle.js";

const x = Array.from({ length: 40 }, (_, i) => Math.sin(i));
const full = { x, y: x.map((value, i) => value + Math.cos(3 * i)) };
const data = dataset({ x, y: full.y.map((value, i) => (i % 4 === 0 ? null : value)) });
const workers = 1;
const broken = defineMethod({
  name: "broken",
  run() {
    throw new FitError("No answer.");
  },
});
const study = {
  seed: 1,
  replications: 3,
  data: { size: 20, variables: { y: "normal(0, 1)" } },
  missingness: { y: { observed: 0.8 } },
  estimands: { mu: { of: "mean(y)", truth: 0 } },
  methods: { CC: { use: "complete-case" }, Broken: { use: broken } },
};
const textOf = (value) => textBundle(value)["text/plain"];

test.each([
  ["a dataset", () => data, "40 rows, 2 columns; the first 10 rows are shown."],
  ["a description", () => describe(data), "40 rows, 30 of them complete"],
  ["imputations", () => impute(data, { workers }), "10 (25.0%)"],
  ["weights", () => impute(data, { method: "propensity" }), "30 of 40"],
  [
    "estimates",
    () => estimate(data, { estimand: "mean(y)", method: "complete-case" }),
    "10 of 40 rows were dropped",
  ],
  ["a test of MCAR", () => testMcar(data), "At the 5% level"],
  [
    "a test of terms",
    async () => testTerms(await impute(data, { workers }), { model: "lm(y ~ x)" }),
    "Tested: x.",
  ],
  ["an amputation", () => ampute(full, { patterns: ["y"], proportion: 0.3 }), "30.0%"],
  [
    "a sensitivity analysis",
    () => sensitivity(data, { estimand: "mean(y)", column: "y", deltas: [0, 9], workers }),
    "The lower limit meets 0",
  ],
  ["a study", () => runStudy(study, { workers }), "Broken failed for 3 estimates."],
  ["a check", () => checkStudy(study), "Broken failed in a trial replicate: No answer."],
  ["a replay", () => replayStudy(study), "Broken failed for mu: No answer."],
  [
    "a verification",
    () => ({
      kind: "verification",
      study: `${process.cwd()}/a.yaml`,
      passed: false,
      problems: [],
      recomputed: 2,
    }),
    "a.yaml failed verification",
  ],
])("HTML and text both give the facts of %s", async (_, make, fact) => {
  const bundle = textBundle(await make());
  for (const type of ["text/html", "text/plain"]) {
    expect(bundle[type]).toContain(fact);
    expect(bundle[type]).not.toContain(process.cwd());
  }
});

test("names, values and messages stay text in HTML", async () => {
  const odd = dataset({ "<i>": [1.5, 2, null, 4], b: ["<script>", "a", "a", "<script>"] });
  const fit = await estimate(odd, { estimand: "mean(`<i>`)", method: "complete-case" });
  for (const value of [odd, describe(odd), fit, odd.toRows()]) {
    expect(textBundle(value)["text/html"]).toContain("&#60;i&#62;");
    expect(textBundle(value)["text/html"]).not.toMatch(/<i>|<script>/);
  }
});

test("a danfo frame or series keeps its own index, and marks missing values", () => {
  const shared = { columns: ["a"], index: ["p", "q"] };
  const expected = /p +1\.5\nq +NA\n/;
  expect(textOf({ ...shared, $isSeries: false, values: [[1.5], [NaN]] })).toMatch(expected);
  expect(textOf({ ...shared, $isSeries: true, values: [1.5, null] })).toMatch(expected);
});

test("records are a table, with nested fields spread and none overwritten", () => {
  const text = textOf([{ scenario: { n: "50", value: "a" }, value: 0.1 + 0.2 }]);
  expect(text).toMatch(/n +scenario\.value +value\n.*\n0 +50 +a +0\.3\n/);
});

test("a wide dataset says which columns are left out", () => {
  const wide = dataset(Object.fromEntries(x.map((value, j) => [`c${j}`, [value]])));
  expect(textOf(wide)).toContain("1 row, 40 columns; the first 30 columns are shown.");
  expect(textOf(wide)).not.toContain("c30");
});

test("a partial run shows what ran, and counts the published cells that did not", async () => {
  const options = { where: { n: 500, population: 2 }, methods: ["Naive"], replications: 30 };
  const file = "studies/wang-shao-kim-2014/table-1.yaml";
  const text = textOf(await runStudy(file, { ...options, out: false, workers }));
  expect(text).toContain("(n = 500, population = 2, gamma = 0)");
  expect(text).toContain("(-1.5356)");
  expect(text).not.toContain("(0.6217)");
  expect(text).toMatch(/not-run \d+[^]*left out/);
});

test("a study is followed by its figures, and a list of charts is shown one by one", async () => {
  const figures = { spread: { chart: "box" } };
  const result = await runStudy({ ...study, figures }, { workers });
  expect(result.figures).toHaveLength(1);
  expect(piecesOf(result)).toEqual([result, result.figures[0]]);
  expect(piecesOf([...result.figures, ...result.figures])).toHaveLength(2);
});

test("other values, even with a result's kind, are shown as Node shows them", () => {
  expect(textBundle({ kind: "study" })).toEqual({ "text/plain": "{ kind: 'study' }" });
  expect([[], [1, 2], [{ a: [1] }]].map(textOf)).toEqual(["[]", "[ 1, 2 ]", "[ { a: [ 1 ] } ]"]);
});

test("outside a notebook display prints text, and refuses a promise", () => {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  display(data);
  display(missingnessChart(data, { title: "Holes" }));
  const printed = write.mock.calls.map(([text]) => text);
  write.mockRestore();
  expect(printed).toEqual([`${textOf(data)}\n`, "[Chart: Holes]\n"]);
  expect(() => display(Promise.resolve(1))).toThrow("display(await");
});
