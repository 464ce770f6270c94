import { mkdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runStudy, verifyStudy } from "../../src/index.js";
import { sum, variance } from "../../src/numerics/vectors.js";
import { loadStudy } from "../../src/runner/load-study.js";
import { PopulationCache } from "../../src/study/population.js";
import { generateReplicate } from "../../src/study/replicate.js";
import { lacuna } from "../cli/lacuna.js";
import { scratch } from "../io/scratch.js";

/** Sixty units: 8 clusters of 3 in the first stratum, and 12 in the second. */
const variables = {
  id: "row()",
  h: "blocks([2, 3])",
  c: "ceiling(row() / 3)",
  y: "5 * h + per(c, normal(0, 2)) + normal()",
};
const study = (more) => ({
  replications: 1500,
  data: { size: 60, variables },
  population: "fixed",
  estimands: { total: "total(y)" },
  methods: { Full: "full-data" },
  metrics: ["bias", "variance_ratio"],
  ...more,
});
const planOf = async (more) => (await loadStudy(study(more))).study.plan(0);
const run = (more) => runStudy(study(more), { workers: 1 });
const column = (data, name) => data.modelled(name).values;

function expectUnbiased({ summary: [bias, ratio] }) {
  expect(Math.abs(bias.value)).toBeLessThan(3.5 * bias.mcse);
  expect(Math.abs(ratio.value - 1)).toBeLessThan(3.5 * ratio.mcse);
  expect(ratio.mcse).toBeLessThan(0.06);
}

describe.each([
  ["simple", { size: 30 }, () => 1 / 2],
  ["with replacement", { size: 30, replace: true }, () => 1 / 2],
  ["stratified", { strata: "h", size: "switch(h, 12, 6)" }, (i) => (i < 24 ? 1 / 2 : 1 / 6)],
  ["cluster", { cluster: "c", size: 8 }, () => 8 / 20],
  [
    "stratified cluster",
    { strata: "h", cluster: "c", size: 4, variance: "jackknife" },
    (i) => (i < 24 ? 1 / 2 : 1 / 3),
  ],
  ["Poisson", { probability: "0.2 + id / 100" }, (i) => 0.2 + (i + 1) / 100],
])("a sample (%s)", (_title, sample, expected) => {
  test("takes each unit as often as its weight says", async () => {
    const plan = await planOf({ sample });
    const draws = 1000;
    const counts = new Float64Array(60);
    let worst = 0;
    for (let r = 1; r <= draws; r++) {
      const { full, design } = generateReplicate(plan, r);
      column(full, "id").forEach((id, k) => {
        counts[id - 1]++;
        worst = Math.max(worst, Math.abs(design.weights[k] * expected(id - 1) - 1));
      });
    }
    expect(worst).toBeLessThan(1e-12);
    counts.forEach((count, i) => {
      const p = expected(i);
      const spread = Math.sqrt(draws * p * (1 - (sample.replace ? 1 / 60 : p)));
      expect(Math.abs(count - draws * p)).toBeLessThan(4 * spread);
    });
  });

  test("gives an unbiased total and variance", async () => expectUnbiased(await run({ sample })));
});

describe("populations", () => {
  const sample = { size: 30 };

  test("without the fpc, half a population has twice its true variance", async () => {
    const [, ratio] = (await run({ sample: { ...sample, fpc: false } })).summary;
    expect(Math.abs(ratio.value - 2)).toBeLessThan(3.5 * ratio.mcse);
  });

  test("redrawn ones are each their own truth", async () => {
    expectUnbiased(await run({ population: "redrawn", sample }));
  });

  test("fixed ones take turns, and each is its replicates' truth", async () => {
    const more = { population: { kind: "fixed", count: 3 }, sample, replications: 6 };
    const plan = await planOf(more);
    const totals = [1, 2, 3].map((r) =>
      sum(column(generateReplicate(plan, r).population.full, "y")),
    );
    expect(new Set(totals).size).toBe(3);
    expect([...(await run(more)).replicates[0].target]).toEqual([...totals, ...totals]);
  });

  test.each([true, false])(
    "with fixed_response %s, that is whether units respond alike in every sample",
    async (fixed) => {
      const population = { kind: "fixed", fixed_response: fixed };
      const plan = await planOf({ population, sample, missingness: { y: { observed: 0.5 } } });
      const seen = new Set();
      for (let r = 1; r <= 60; r++) {
        const { observed } = generateReplicate(plan, r);
        column(observed, "y").forEach((y, k) => seen.add(`${column(observed, "id")[k]} ${y}`));
      }
      expect(seen.size).toBe(fixed ? 60 : 120);
    },
  );

  test("too many to keep are partly kept, and give way to the next scenario's", () => {
    const cache = new PopulationCache();
    const made = [];
    const get = (scenario, index) =>
      cache.get(scenario, index, 12e6, () => ({ n: made.push(scenario + index) }));
    for (const scenario of "aabb") for (const index of [1, 2, 3]) get(scenario, index);
    expect(made.join(" ")).toBe("a1 a2 a3 a3 b1 b2 b3 b3");
  });
});

test("data generated as a sample have the design that they declare", async () => {
  const sample = { strata: "h", cluster: "c", weights: "2 * h" };
  const estimands = { total: { of: "total(y)", truth: 24 * 2 * 5 + 36 * 4 * 10 } };
  expectUnbiased(await run({ population: undefined, sample, estimands }));
});

test("blocks stretch in proportion, and per shares one draw within a group", async () => {
  const data = { size: 3000, variables: { ...variables, u: "per(c, normal())" } };
  const { full } = generateReplicate(await planOf({ data }), 1);
  expect(sum(column(full, "h"))).toBe(1800);
  const u = column(full, "u");
  expect(u.every((value, i) => value === u[i - (i % 3)])).toBe(true);
  expect(new Set(u).size).toBe(1000);
  expect(Math.abs(variance(u) - 1)).toBeLessThan(3 * Math.sqrt(2 / 1000));
});

test.each([
  [{ sample: { size: 61 } }, /sample\.size.*60 units, fewer than the 61/s],
  [
    { sample: { strata: "h", cluster: "c", size: 9 } },
    /Where h = 1, the population has 8 clusters/,
  ],
  [{ sample: { strata: "h", size: 1 } }, /stratum h = 1|only one cluster/],
  [{ sample: { size: "id" } }, /size varies from row to row/],
  [{ sample: { size: 2.5 } }, /whole number/],
  [{ sample: { probability: "id / 30" } }, /at most 1, but reaches/],
  [{ sample: { probability: 0.5, strata: "h" } }, /"strata" does not go with "probability"/],
  [{ sample: { size: 5, cluster: "school" } }, /no variable "school"/],
  [{ sample: { strata: "h" } }, /Nothing says how to draw/],
  [{ sample: { size: 5 }, population: undefined }, /no population to draw from/],
  [{ population: { kind: "redrawn", count: 2 } }, /Remove the count/],
  [{ data: { size: 9, variables: { y: "blocks([1, 0])" } } }, /positive sizes/],
  [
    { population: undefined, data: { size: 9, variables: { y: "per(blocks([1, 1]), normal())" } } },
    /State its truth/,
  ],
])("%j is refused", async (more, message) => {
  await expect(run({ replications: 2, ...more })).rejects.toThrow(message);
});

describe("a population in a file", () => {
  const { folder, path, save } = scratch();
  mkdirSync(path("data"));
  const values = Array.from({ length: 40 }, (_, i) => (i * i) % 17);
  save("data/frame.csv", `y,w\n${values.map((y, i) => `${y},${1 + (i % 3)}`).join("\n")}\n`);
  const text = (sample, replications) => `lacuna: 1
replications: ${replications}
data: { file: frame.csv }
sample: ${sample}
estimands: { total: total(y) }
methods: { Full: full-data }
metrics: [bias, variance_ratio]
`;
  const file = save("study.yaml", text("{ size: 20 }", 1000));
  const options = { dataDir: path("data"), out: path("out"), workers: 1 };

  test("is sampled alike by workers, and verified only where the file is", async () => {
    const result = await runStudy(file, { ...options, out: false });
    expectUnbiased(result);
    expect(result.replicates[0].truth.value).toBe(values.reduce((a, b) => a + b));

    const flags = ["study.yaml", "--data-dir", "data", "--workers", "2", "--out", "out"];
    expect((await lacuna(["run", ...flags], folder)).code).toBe(0);
    const again = await runStudy(file, options);
    expect([again.computed, again.summary]).toEqual([0, result.summary]);
    expect(await verifyStudy(file, options)).toMatchObject({ passed: true, problems: [] });

    const { code, stdout } = await lacuna(["verify", "study.yaml"], folder);
    expect(code).toBe(0);
    expect(stdout).toMatch(/skipped study\.yaml: There is no "frame\.csv".*--data-dir/);
  });

  test("must be in the folder that is given", async () => {
    await expect(verifyStudy(file, { dataDir: path("none") })).rejects.toThrow(/no "frame\.csv"/);
  });

  test("may instead be a survey's own sample, whose truth is its weighted value", async () => {
    const own = save("own.yaml", text("{ weights: w }", 1));
    const [{ estimate, target }] = (await runStudy(own, { ...options, out: false })).replicates;
    const weighted = values.reduce((total, y, i) => total + y * (1 + (i % 3)), 0);
    expect([estimate[0], target[0]]).toEqual([weighted, weighted]);
  });
});
