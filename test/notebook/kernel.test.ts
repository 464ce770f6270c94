import { existsSync, readdirSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratch } from "../io/scratch.js";
import { startKernel } from "./notebooks.js";

const { folder, path, save } = scratch();
let client, run;

beforeAll(async () => {
  ({ client, run } = await startKernel(folder));
  await run(`
    import { dataset, defineMethod, display, estimate, runStudy } from "lacuna-stats";
    const data = dataset({ y: [1.5, null, 2.5, 8] });
    const method = "complete-case";`);
}, 60_000);
afterAll(() => client?.close());

test("a last expression is awaited and shown, and nothing is left in the folder", async () => {
  const { outputs, text } = await run(`estimate(data, { estimand: "mean(y)", method })`);
  expect(outputs).toMatchObject([{ type: "execute_result", execution_count: 2 }]);
  expect(text).toMatch(/mean\(y\) +4\.00/);
  expect(outputs[0].data["text/html"]).toContain("<table");
  expect(readdirSync(folder)).toEqual([]);
});

test("a type error points at the code as it was typed, and the cell does not run", async () => {
  const { status, outputs } = await run(`console.log(1);\nestimate(data, { method, levle: 1 })`);
  expect(status).toBe("error");
  expect(outputs).toMatchObject([{ type: "error", ename: "CompileError" }]);
  expect(outputs[0].evalue).toMatch(/^line 2: [^]*'levle' does not exist/);
  expect(outputs[0].traceback.at(-1)).toBe(`${" ".repeat(29)}^^^^^^^^`);
});

test("completion knows Lacuna's types, and counts positions in code points", async () => {
  const code = `"🐧"; data.rowC`;
  const reply = await client.request("complete_request", { code, cursor_pos: [...code].length });
  expect(reply).toMatchObject({ matches: ["rowCount"], cursor_start: 10, cursor_end: 14 });
});

test("an error names the cells that it passed through, and no file", async () => {
  const defined = await run(`function look() { return data.column("z"); }`);
  const { traceback, execution_count } = await run("look()");
  expect(traceback).toEqual([
    expect.stringMatching(`InputError.* in cell \\[${execution_count}\\]$`),
    expect.stringContaining('column "z": The data have no such column.'),
    `  in look, defined in cell [${defined.execution_count}]`,
  ]);
});

test("cells queued behind a failure are not run, and later ones are", async () => {
  const ask = (code) => client.request("execute_request", { code });
  const replies = await Promise.all([ask("throw new Error()"), ask("1")]);
  expect(replies.map(({ status }) => status)).toEqual(["error", "aborted"]);
  expect((await run("for await (const n of [1]) void n; 2")).text).toBe("2");
});

test("outputs keep their order around a chart, and a flood of text is all delivered", async () => {
  const { outputs } = await run(`
    display({ kind: "chart", spec: { data: { values: [{}] }, mark: "point" } });
    for (let i = 0; i < 5000; i++) console.log(i);
    display(data);`);
  expect(outputs[0].data["image/svg+xml"]).toContain("<svg");
  expect(atob(outputs[0].data["image/png"]).slice(1, 4)).toBe("PNG");
  const text = outputs.slice(1, -1).map((output) => output.text);
  expect(text.join("")).toBe(Array.from({ length: 5000 }, (_, i) => `${i}\n`).join(""));
  expect(text.length).toBeLessThan(1000);
  expect(outputs.at(-1).data["text/plain"]).toContain("4 rows");
});

test("a displayed chart that cannot be drawn fails its cell", async () => {
  const { status, outputs } = await run(`display({ kind: "chart", spec: { mark: "nonsense" } })`);
  expect([status, ...outputs.map(({ type }) => type)]).toEqual(["error", "error"]);
});

test("a file that was absent can be imported once it exists, and can import Lacuna", async () => {
  const code = `import { small } from "./helper"; small`;
  expect((await run(code)).evalue).toContain("Cannot find module './helper'");
  save(
    "helper.ts",
    `import { dataset } from "lacuna-stats"; export const small = dataset({ a: [7] });`,
  );
  expect((await run(code)).text).toContain("1 row, 1 column");
});

test("an endless loop can be interrupted, and variables survive", async () => {
  const { ename } = await run(`console.log("in"); for (;;) {}`, ({ type }) => {
    if (type === "stream") client.interrupt();
  });
  expect(ename).toBe("Interrupted");
  expect((await run("data.rowCount")).text).toBe("4");
});

test("an interrupted study releases its store, and resumes to the same numbers", async () => {
  await run(`
    const pace = { ms: 20 };
    const slow = defineMethod({
      name: "slow",
      revision: 1,
      async run(_data, _options, { random }) {
        if (pace.ms) await new Promise((resolve) => setTimeout(resolve, pace.ms));
        return { shape: "direct", estimate: () => ({ estimate: random.normal(), se: 1 }) };
      },
    });
    const study = (out: string | false) => runStudy({
      seed: 1,
      replications: 500,
      data: { size: 20, variables: { y: "normal(0, 1)" } },
      missingness: { y: { observed: 0.8 } },
      estimands: { mu: { of: "mean(y)", truth: 0 } },
      methods: { CC: { use: "complete-case" }, Slow: { use: slow } },
    }, { out, workers: 2 });`);
  const locked = () => readdirSync(path("out/store")).some((name) => name.includes("lock"));
  let lockedWhileRunning;
  const stopped = await run(`await study("out")`, ({ type }) => {
    if (type !== "update_display_data" || lockedWhileRunning !== undefined) return;
    lockedWhileRunning = locked();
    client.interrupt();
  });
  expect(stopped.ename).toBe("Interrupted");
  expect(stopped.outputs.at(-2).data["text/plain"]).toMatch(/of 1,000 method replicates, stopped$/);
  expect([lockedWhileRunning, locked()]).toEqual([true, false]);
  expect(existsSync(path("out/summary.csv"))).toBe(false);

  const resumed = await run(`
    pace.ms = 0;
    const [again, whole] = [await study("out"), await study(false)];
    const same = JSON.stringify(again.summary) === JSON.stringify(whole.summary);
    [again.reused > 0, again.computed > 0, again.reused + again.computed, same]`);
  expect(resumed.text).toBe("[ true, true, 1000, true ]");
});
