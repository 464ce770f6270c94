import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { defineMethod, runStudy, scoreboard, verifyStudy } from "../../src/index.js";
import { scratch } from "../io/scratch.js";

const { path, save } = scratch();
const STUDY = `lacuna: 1
replications: 500
data: { size: 25, variables: { y: normal() } }
estimands:
  mu: { of: mean(y), truth: 0 }
methods: { Full: full-data, Own: own }
tables:
  main:
    published: table.csv
    labels: { method: { Mine: Own }, metric: { cp: coverage } }
`;
mkdirSync(path("studies/paper"), { recursive: true });
save(
  "studies/paper/table.csv",
  "method,estimand,metric,value,scale\nMine,mu,bias,0.000,1\nMine,mu,sd,0.200,1\nFull,mu,cp,95.0,100\nFull,mu,sd,9.9,1\nGone,mu,sd,0.2,1\n",
);
save(
  "studies/paper/replications.csv",
  "table,replications,fixed_population,truncated\ntable,1000,no,no\nwhole,1000,no,no\ntimed,1000,no,no\n",
);
save(
  "studies/paper/exceptions.csv",
  'table,where,kind,reason\ntable,method=Full;metric=sd|mse,misprint,"Too large, by far."\ntimed,,not-comparable,Hardware.\n',
);

/** The sample mean plus a bias that the method's code does not show, as a change in the core would not. */
const withBias = (bias, from = 1) => {
  let calls = 0;
  const run = (data) => {
    const estimate =
      data.column("y").values.reduce((a, b) => a + b) / 25 + (++calls >= from ? bias : 0);
    return { shape: "direct", estimate: () => ({ estimate, se: 0.2 }) };
  };
  return { plugins: [defineMethod({ name: "own", revision: 1, run })], workers: 1 };
};
const results = path("results/paper/study");
const publish = (bias = 0, text = STUDY) =>
  runStudy(save("studies/paper/study.yaml", text), { ...withBias(bias), fresh: true });
const problems = async (options = withBias(0)) =>
  (await verifyStudy(path("studies/paper/study.yaml"), options)).problems.map(
    ({ method, message }) => `${method}: ${message}`,
  );

test("a slow method can be spared its fingerprint, and is then named", async () => {
  await publish();
  const verify = (skipSlowerThan) =>
    verifyStudy(path("studies/paper/study.yaml"), { ...withBias(1), skipSlowerThan });
  expect(await verify(1e-12)).toMatchObject({
    passed: true,
    recomputed: 0,
    notRecomputed: ["Full", "Own"],
  });
  expect((await verify(100)).passed).toBe(false);
});

test("our value keeps its decimals beside a printed 0", async () => {
  save("studies/paper/whole.csv", "method,estimand,metric,value,scale\nFull,mu,sd,0,1\n");
  const text = STUDY.replace("table.csv", "whole.csv");
  const out = path("whole");
  await runStudy(save("studies/paper/whole.yaml", text), { ...withBias(0), out });
  expect(readFileSync(join(out, "main.md"), "utf8")).toMatch(/ 0\.[12]\d \(0\)/);
});

test("an excepted quantity that no study computes is named under the table, not laid out", async () => {
  save("studies/paper/timed.csv", "method,estimand,metric,value,scale\nFull,mu,seconds,184,1\n");
  const text = STUDY.replace("table.csv", "timed.csv");
  const out = path("timed");
  await runStudy(save("studies/paper/timed.yaml", text), { ...withBias(0), out });
  const table = readFileSync(join(out, "main.md"), "utf8");
  expect(table).toContain("only in comparison.csv: seconds.");
  expect(table).not.toContain("(184)");
});

test("a sound estimator agrees, and its results verify in full", async () => {
  const { comparison, notices } = await publish();
  expect(comparison.map(({ verdict }) => verdict)).toEqual([
    "agrees",
    "agrees",
    "agrees",
    "excepted",
    "not-run",
  ]);
  expect(notices.join()).toMatch(/method Gone/);
  const lines = readFileSync(join(results, "comparison.csv"), "utf8").split("\n");
  expect(lines[0]).toBe(
    "table,method,estimand,metric,published,value,mcse,replications,comparison_se,z,verdict,note",
  );
  expect(lines[3]).toMatch(/^table,Full,mu,cp,95\.0,9\d(\.\d)?,/);
  expect(lines[4]).toMatch(/,excepted,"Too large, by far."$/);
  expect(await problems({ ...withBias(0), full: true })).toEqual([]);
  expect(scoreboard(path("results"))).toMatchObject([
    { paper: "paper", agreement: 1, counts: { agrees: 3, excepted: 1, "not-run": 1 } },
  ]);
});

test("an estimator that has become biased fails verify by name", async () => {
  await publish();
  expect(await problems(withBias(1e-4))).toEqual([
    expect.stringMatching(/^Own: In replicate 1, the estimate of mu is now/),
  ]);
});

test("a change that spares the early replicates is caught by a full rerun", async () => {
  await publish();
  expect(await problems(withBias(0.1, 100))).toEqual([]);
  expect(await problems({ ...withBias(0.1, 100), full: true })).toEqual([
    expect.stringMatching(/^Own: A full rerun gives/),
  ]);
});

test("a biased estimator gets differs, and fails verify until the finding is noted", async () => {
  expect((await publish(0.1)).comparison[0]).toMatchObject({ verdict: "differs", note: "" });
  expect(await problems(withBias(0.1))).toEqual([
    expect.stringMatching(/^Own: Published cells differ with no note/),
  ]);
  await publish(
    0.1,
    `${STUDY}    notes: [{ where: { method: Mine, metric: bias }, note: Biased on purpose. }]\n`,
  );
  expect(await problems(withBias(0.1))).toEqual([]);
});

test.each([
  ["size: 25", "size: 26", /^Full: Its data, options/],
  ["replications: 500", "replications: 600", /^Full: Its data, options/],
  ["truth: 0", "truth: 1", /true values or metrics have changed/],
  ["Own: own", "Own: own, CC: complete-case", /^CC: It has no results/],
  ["published: table.csv", "published: table.csv\n    title: New", /main.md does not follow/],
])("editing %s to %s fails verify", async (before, after, message) => {
  await publish();
  save("studies/paper/study.yaml", STUDY.replace(before, after));
  expect((await problems())[0]).toMatch(message);
});

test.each([
  ["summary.csv", /,bias,-?/, ",bias,1"],
  ["comparison.csv", "not-run", "agrees"],
])("an edit by hand to %s fails verify", async (file, before, after) => {
  await publish();
  writeFileSync(
    join(results, file),
    readFileSync(join(results, file), "utf8").replace(before, after),
  );
  expect(await problems()).toEqual([expect.stringContaining(file)]);
});

test("the results of a trial do not pass for the study's", async () => {
  await runStudy(save("studies/paper/study.yaml", STUDY), {
    ...withBias(0),
    replications: 50,
    force: true,
  });
  expect(await problems()).toEqual([expect.stringMatching(/trial run/)]);
});
