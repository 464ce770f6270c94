import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { stringify } from "yaml";
import {
  biasChart,
  boxChart,
  zipChart,
  defineMethod,
  replayStudy,
  runStudy,
  toSvg,
} from "../../src/index.js";
import { scratch } from "../io/scratch.js";
import { smallStudy } from "../report/charts/drawn.js";

const { path, save } = scratch();
const read = (name) => readFileSync(path(name), "utf8");
const words = (html) =>
  html.replace(/<[^>]*>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const run = (study, out, options) => runStudy(study, { out: path(out), workers: 1, ...options });
const studyFile = (name, more) => save(name, stringify({ lacuna: 1, ...smallStudy(more) }));

test("a figure is on the result, in its own file and in the report, in place of the standard one", async () => {
  const options = { title: "Drift", x: "b", where: { method: "CC" } };
  const result = await run(smallStudy({ figures: { drift: { chart: "bias", ...options } } }), "a");
  expect(result.figures).toEqual([{ name: "drift", ...biasChart(result, options) }]);
  expect(read("a/drift.svg")).toBe(await toSvg(result.figures[0]));
  const labels = [...read("a/report.html").matchAll(/<svg role="img" aria-label="([^.]*)/g)];
  expect(labels.map(([, label]) => label)).toEqual([
    "Drift",
    "Coverage of confidence intervals",
    "Estimates over the replicates",
  ]);
});

test("the report gives the design in words, a block without words as YAML, and the run's departures", async () => {
  await run(smallStudy({ missingness: undefined, ampute: {} }), "b", { replications: 5 });
  await run(smallStudy(), "c", { where: { b: 0 }, seed: 9 });
  expect(read("b/report.html")).toContain("<h3>Ampute</h3><pre>ampute:");
  const text = words(read("c/report.html"));
  for (const sentence of [
    "The study has 2 scenarios, each planned with 40 replications.",
    "b is 0 or 0.5.",
    "x is drawn from normal(0, 1).",
    "Distributions are written normal(mean, sd).",
    "y is observed with probability expit(1 + x).",
    "mu is mean(y), whose true value is b.",
    "CC uses complete-case.",
    "it has seed 9; only the scenarios with b = 0.",
    JSON.parse(read("c/run.json")).specHash,
  ])
    expect(text).toContain(sentence);
});

test("a failure comes with the command, or the call, that replays it", async () => {
  const picky = defineMethod({
    name: "picky",
    summary: "Always fails.",
    run() {
      throw new Error("<no> luck");
    },
  });
  const more = { replications: 3, methods: { CC: "complete-case", "My <b>": "picky" } };
  const file = studyFile("fails.yaml", more);
  await run(file, "d", { plugins: [picky], seed: 5 });
  const text = words(read("d/report.html"));
  expect(text).toContain("My <b> failed for mu in 3 replicates");
  expect(text).toContain("<no> luck");
  expect(text).toContain(`--where b=0.5 --methods 'My <b>' --replicate 1 --seed 5`);

  const inline = smallStudy({ ...more, methods: { P: picky } });
  await run(inline, "e");
  const [, options] = /replayStudy\(study, (\{.*?\})\)/.exec(words(read("e/report.html")));
  expect(JSON.stringify(await replayStudy(inline, JSON.parse(options)))).toContain("<no> luck");
});

test("a figure with nothing to draw, or nowhere to go, costs a run nothing", async () => {
  const figures = { absent: { chart: "zip", where: { b: 0.5 } }, blocked: { chart: "box" } };
  mkdirSync(path("f/blocked.svg"), { recursive: true });
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  await run(smallStudy({ figures }), "f", { where: { b: 0 } });
  const warnings = warned.mock.calls.map(([message]) => message);
  warned.mockRestore();
  expect(warnings).toEqual([expect.stringContaining("blocked.svg could not be written")]);
  expect(existsSync(path("f/summary.csv"))).toBe(true);
  expect(read("f/absent.svg")).toContain("This figure could not be drawn. No results match");
  expect(read("f/report.html")).toContain("blocked.svg could not be written");
});

test.each([
  [{ f: { chart: "pie" } }, "pie", /bias/],
  [{ f: { chart: "bias", x: "size" } }, "size", /no factor "size"/],
  [{ f: { chart: "box", x: "b" } }, "x: b", /no curves/],
  [{ f: { chart: "published" } }, "published", /no published values/],
  [{ f: { chart: "zip", where: { method: "MI" } } }, "MI", /no level "MI"/],
  [{ "a/b": { chart: "zip" } }, "a/b", /also its file's/],
  [{ zip: { chart: "zip" }, Zip: { chart: "zip" } }, "Zip", /more than case/],
])(
  "the figures %j are refused at their line, before anything runs",
  async (figures, at, message) => {
    const file = studyFile("bad.yaml", { figures });
    const line =
      read("bad.yaml")
        .split("\n")
        .findLastIndex((text) => text.includes(at)) + 1;
    const error = await run(file, "never").catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.place).toContain(`bad.yaml:${line}:`);
    expect(existsSync(path("never"))).toBe(false);
  },
);

test("a sample from redrawn populations is described, and charted against each one's own truth", async () => {
  const design = { factors: { b: 0 }, population: "redrawn", sample: { size: 50 } };
  const result = await run(smallStudy({ ...design, estimands: { mu: "mean(y)" } }), "g");
  const text = words(read("g/report.html"));
  expect(text).toContain("The population has 60 rows.");
  expect(text).toContain("The population is redrawn for every replicate.");
  expect(text).toContain("Each replicate draws 50 units at random, without replacement.");
  const { estimate, target } = result.replicates[0];
  const errors = estimate.map((x, i) => x - target[i]).sort();
  expect(boxChart(result).spec.data.values[0].median).toBeCloseTo((errors[19] + errors[20]) / 2, 8);
  const coverage = result.summary.find(({ metric }) => metric === "coverage").value;
  expect(zipChart(result).spec.data.values[0].panel).toContain(`${(100 * coverage).toFixed(1)}%`);
});
