import {
  appendFileSync,
  existsSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { defineMethod, exportReplicates, runStudy } from "../../src/index.js";
import { defaultFolder } from "../../src/runner/results-folder.js";
import { scratch } from "../io/scratch.js";
import { edited, STUDY } from "../study/small-study.js";

const { path, save } = scratch();
const summaryIn = (folder) => readFileSync(join(path(folder), "summary.csv"), "utf8");
const into = (folder, options = {}, text = STUDY) =>
  runStudy(text, { out: path(folder), workers: 1, ...options });
const inMemory = async (text, options = {}) =>
  (await runStudy(text, { workers: 1, ...options })).summary;
const WITH_MI = edited(["methods:", "methods:\n  MI: { use: chained, m: 2, iterations: 1 }"]);

describe("no number changes", () => {
  test("with the number of workers", async () => {
    const expected = await runStudy(WITH_MI, { workers: 1 });
    for (const workers of [2, 3]) {
      const { summary, replicates, diagnostics } = await runStudy(WITH_MI, { workers });
      expect({ summary, replicates, diagnostics }).toEqual({
        summary: expected.summary,
        replicates: expected.replicates,
        diagnostics: expected.diagnostics,
      });
    }
  });

  test("when a method, a level or an estimand is added", async () => {
    const before = await inMemory(WITH_MI);
    const more = WITH_MI.replace("methods:", "methods:\n  Other: chained")
      .replace("[50, 100]", "[20, 50, 100]")
      .replace("estimands:", "estimands:\n  b: { of: sd(y), truth: 1 }");
    const after = (await inMemory(more)).filter(
      ({ method, scenario, estimand }) =>
        method !== "Other" && scenario.n !== "20" && estimand === "mu",
    );
    expect(after).toEqual(before);
  });

  test("in a subset of the scenarios and methods; but all change with the seed", async () => {
    const all = await inMemory(WITH_MI);
    expect(await inMemory(WITH_MI, { where: { n: 100 }, methods: ["MI"] })).toEqual(
      all.filter(({ method, scenario }) => method === "MI" && scenario.n === "100"),
    );
    const biases = (summary) =>
      summary.filter(({ metric }) => metric === "bias").map(({ value }) => value);
    expect(
      biases(await inMemory(WITH_MI, { seed: 8 })).filter((value) => biases(all).includes(value)),
    ).toEqual([]);
  });
});

describe("the store", () => {
  test("makes a rerun compute only what is absent, with the same bytes as one run", async () => {
    await into("whole");
    expect(await into("parts", { replications: 15 })).toMatchObject({ computed: 120, reused: 0 });
    expect(await into("parts")).toMatchObject({ computed: 200, reused: 120 });
    expect(summaryIn("parts")).toBe(summaryIn("whole"));
    expect(await into("parts", {}, WITH_MI)).toMatchObject({ computed: 160, reused: 320 });
    expect(await into("parts", {}, edited(["p: 0.6", "p: 0.7"]))).toMatchObject({
      computed: 160,
      reused: 160,
    });
    expect(await into("parts", { fresh: true })).toMatchObject({ computed: 320, reused: 0 });
  });

  test("has a torn tail or a damaged record redone", async () => {
    await into("torn");
    const expected = summaryIn("torn");
    const file = join(path("torn"), "store/replicates.bin");
    truncateSync(file, statSync(file).size - 5);
    const bytes = readFileSync(file);
    bytes[Math.floor(bytes.length / 2)] ^= 1;
    writeFileSync(file, bytes);
    const { computed, notices } = await into("torn");
    expect(computed).toBeGreaterThan(1);
    expect(computed).toBeLessThan(100);
    expect(notices.join()).toMatch(/torn or damaged/);
    expect(summaryIn("torn")).toBe(expected);
    appendFileSync(file, "LCN1 half a record");
    expect((await into("torn")).computed).toBe(0);
  });

  test("lets an aborted run resume", async () => {
    const controller = new AbortController();
    let calls = 0;
    const stopper = defineMethod({
      name: "stopper",
      revision: 1,
      run(_data, _options, { random }) {
        if (++calls === 50) controller.abort();
        return { shape: "direct", estimate: () => ({ estimate: random.normal() }) };
      },
    });
    const text = edited(["use: propensity, response: x", "use: stopper"]);
    await expect(
      into("aborted", { plugins: [stopper], signal: controller.signal }, text),
    ).rejects.toThrow(/abort/i);
    const resumed = await into("aborted", { plugins: [stopper] }, text);
    expect(calls).toBe(160);
    expect(resumed.summary).toEqual(await inMemory(text, { plugins: [stopper] }));
  });

  test("never reuses an inline method that has no revision", async () => {
    const text = edited(["use: propensity, response: x", "use: own"]);
    for (const value of [1, 2]) {
      const own = defineMethod({
        name: "own",
        run: () => ({ shape: "direct", estimate: () => ({ estimate: value }) }),
      });
      const { replicates } = await into("inline", { plugins: [own], workers: 2 }, text);
      expect([...new Set(replicates[1].estimate)]).toEqual([value]);
      expect([...exportReplicates(path("inline"))].at(-1)).toMatch(
        new RegExp(`^100,MAR,IPW,mu,40,${value},`),
      );
    }
  });

  test("is refused while another run holds it, and a dead run's lock clears itself", async () => {
    await into("locked");
    const lock = join(path("locked"), "store/lock");
    writeFileSync(lock, JSON.stringify({ pid: process.ppid, host: hostname() }));
    await expect(into("locked")).rejects.toThrow(/Another run is using this store/);
    writeFileSync(lock, JSON.stringify({ pid: 2 ** 30, host: hostname() }));
    expect((await into("locked")).reused).toBe(320);
    expect(existsSync(lock)).toBe(false);
  });

  test("of a later format is refused untouched", async () => {
    await into("later");
    writeFileSync(join(path("later"), "store/format.json"), '{"format":99}');
    await expect(into("later")).rejects.toThrow(/format 99.*Upgrade/);
  });
});

test.each([[{ replications: 10 }], [{ where: { n: 50 } }], [{ methods: ["CC"] }], [{ seed: 1 }]])(
  "a trial with %j leaves fuller results alone, and says where it went",
  async (trial) => {
    await into("full");
    const before = summaryIn("full");
    const { directory, notices } = await into("full", trial);
    expect(directory).toBe(path("full/trial"));
    expect(notices.join()).toMatch(/--force/);
    expect(summaryIn("full")).toBe(before);
    expect(summaryIn("full/trial")).not.toBe(before);
    await into("full", { ...trial, force: true });
    expect(summaryIn("full")).toBe(summaryIn("full/trial"));
  },
);

test("results go beside studies/, or else beside the file", () => {
  expect(defaultFolder("studies/paper/one.yaml")).toBe(join("results", "paper", "one"));
  expect(defaultFolder("work/one.yml")).toBe(join("work", "results", "one"));
  expect(defaultFolder("node_modules/lacuna-stats/studies/paper/one.yaml")).toBe(
    join("results", "paper", "one"),
  );
});

test("a TypeScript plugin's method, generator and estimand work in the workers, and an edit is noticed", async () => {
  save("shift.ts", "export const shift: number = 0;");
  const plugin = save(
    "plugin.ts",
    `import { defineEstimand, defineGenerator, defineMethod, type MethodResult } from "lacuna-stats";
     import { shift } from "./shift.ts";
     export const two = defineGenerator({ name: "two", parameters: [], draw: (): number => 2 + shift });
     export const geometric = defineEstimand({ name: "geometric", arguments: ["y"], start: [1], equation: ([t], [y]) => [Math.log(y / t)] });
     export default defineMethod({
       name: "head",
       options: { rows: 3 },
       run(data, { rows: count }): MethodResult {
         const rows = data.completeRows(["y"]).slice(0, count);
         return { shape: "weighted", data: data.take(rows), rows, variance: { kind: "sample" } };
       },
     });`,
  );
  const text = edited(
    ["1 + x + normal(0, 1)", "two()"],
    ["mean(y)", "geometric(y)"],
    ["use: propensity, response: x", "use: head, rows: 4"],
  );
  const means = async () => {
    const { replicates, failures } = await into(
      "plugin",
      { plugins: [plugin], workers: 2, replications: 3 },
      text,
    );
    expect(failures).toEqual([]);
    return [
      ...new Set(replicates.flatMap(({ estimate }) => [...estimate].map((x) => +x.toFixed(8)))),
    ];
  };
  expect(await means()).toEqual([2]);
  save("shift.ts", "export const shift: number = 1;");
  expect(await means()).toEqual([3]);
});

test.each([
  ["export const a = 1;", /exports nothing/],
  ["throw new Error('Broken.');", /failed to load: Broken/],
  ["export default [{ name: 'a', run() {} }, { name: 'a', run() {} }];", /already taken/],
  ["export default { name: 'a', run() {}, option: {} };", /Did you mean "options"/],
])("the plugin %s is refused", async (code, message) => {
  await expect(runStudy(STUDY, { plugins: [save("bad.js", code)] })).rejects.toThrow(message);
});

test("a plugin keeps working when a built-in comes to have its name", async () => {
  const plugins = [
    defineMethod({
      name: "propensity",
      options: { response: "" },
      run: () => ({ shape: "direct", estimate: () => ({ estimate: 7 }) }),
    }),
    { name: "normal", parameters: ["a", "b"], draw: (_random, a, b) => a + b },
    { name: "mean", arguments: ["y"], start: [0], equation: ([theta], [y]) => [2 * y - theta] },
  ];
  const { replicates, notices } = await runStudy(STUDY, {
    plugins,
    replications: 1,
    where: { n: 50, mechanism: "MAR" },
  });
  expect(replicates.map(({ estimate }) => estimate[0])).toEqual([expect.closeTo(6, 8), 7]);
  expect(notices).toEqual([expect.stringContaining("Your own propensity takes the place")]);
});
