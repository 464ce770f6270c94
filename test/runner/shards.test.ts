import {
  cpSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import {
  defineMethod,
  exportReplicates,
  mergeShards,
  runShard,
  runStudy,
  submitStudy,
} from "../../src/index.js";
import { junitXml, verificationMarkdown } from "../../src/report/verification.js";
import { shareOf } from "../../src/runner/shard.js";
import { scratch } from "../io/scratch.js";
import { edited, STUDY } from "../study/small-study.js";

const { path, save } = scratch();
const text = edited(["response: x", "response: x, replications: 7"]);
const study = save("study.yaml", text);
const shard = async (share, out = "shards", options = {}, input = study) =>
  (await runShard(input, { shard: share, out: path(out), workers: 1, ...options })).directory;
const read = (folder, name) => readFileSync(join(path(folder), name), "utf8");
let shards;
beforeAll(async () => {
  await runStudy(study, { out: path("single"), workers: 1 });
  shards = [await shard("1/3"), await shard("2/3"), await shard("3/3")];
});

test("the shares cover every replicate once, and differ in total by at most one", () => {
  const sizes = [
    fc.integer({ min: 1, max: 60 }),
    fc.integer({ min: 1, max: 25 }),
    fc.integer({ min: 1, max: 12 }),
  ];
  const covers = (replications, count, scenarios) => {
    const totals = Array(count).fill(0);
    for (let scenario = 0; scenario < scenarios; scenario++) {
      const owned = totals.flatMap((_, k) => {
        const [first, last] = shareOf(
          { scenario, series: { replications } },
          { index: k + 1, count },
        );
        totals[k] += last - first + 1;
        return Array.from({ length: last - first + 1 }, (_, i) => first + i);
      });
      expect(owned.sort((a, b) => a - b)).toEqual(
        Array.from({ length: replications }, (_, i) => i + 1),
      );
    }
    expect(Math.max(...totals) - Math.min(...totals)).toBeLessThanOrEqual(1);
  };
  fc.assert(fc.property(...sizes, covers), { seed: 1 });
});

test("shards in any order, with duplicates, merge into the files of a single run", async () => {
  cpSync(shards[1], path("copy"), { recursive: true });
  const { computed } = await mergeShards([shards[2], path("copy"), shards[0], shards[1]], {
    out: path("merged"),
  });
  expect(computed).toBe(0);
  for (const name of ["summary.csv", "comparison.csv", "main.md"])
    expect(read("merged", name)).toBe(read("single", name));
  expect([...exportReplicates(path("merged"))]).toEqual([...exportReplicates(path("single"))]);
  expect(JSON.parse(read("merged", "run.json")).specHash).toBe(
    JSON.parse(read("single", "run.json")).specHash,
  );
});

test("a missing or unfinished shard is named, and nothing is written", async () => {
  cpSync(shards[2], path("cut"), { recursive: true });
  const store = path("cut/store/replicates.bin");
  truncateSync(store, statSync(store).size - 1);
  await expect(mergeShards([shards[0], path("cut")], { out: path("none") })).rejects.toThrow(
    /shard 2\/3 is missing, shard 3\/3 is unfinished/,
  );
  expect(existsSync(path("none"))).toBe(false);
});

test("a shard of another seed, size or study is refused", async () => {
  const refused = async (other) =>
    expect(mergeShards([shards[0], shards[1], other], { out: false })).rejects;
  await (await refused(await shard("3/3", "seed", { seed: 8 }))).toThrow(/its seed is 8, not 7/);
  await (await refused(await shard("3/3", "fewer", { replications: 9 }))).toThrow(
    /run with \{"replications":9\}/,
  );
  await (await refused(await shard("3/3", "other", {}, STUDY))).toThrow(/another study/);
});

test("a shard of another revision of a method is refused, and so is merging without its plugin", async () => {
  const own = (revision) => ({
    plugins: [
      defineMethod({
        name: "own",
        revision,
        run: () => ({ shape: "direct", estimate: () => ({ estimate: 1 }) }),
      }),
    ],
  });
  const folder = await shard(
    "1/1",
    "revised",
    own(1),
    edited(["use: propensity, response: x", "use: own"]),
  );
  await expect(mergeShards([folder], own(2))).rejects.toThrow(/another revision of IPW/);
  await expect(mergeShards([folder])).rejects.toThrow(/plugin method own/);
  expect((await mergeShards([folder], own(1))).reused).toBe(320);
});

test.each(["0/3", "4/3", "2", "1/2/3"])("%s is not a shard", async (share) => {
  await expect(shard(share)).rejects.toThrow(/I from 1 to N/);
});

test("a dry run's scripts hold the resources, and only the unfinished tasks", async () => {
  for (const k of [0, 2])
    cpSync(shards[k], path(`cluster/shard-${k + 1}-of-3`), { recursive: true });
  const options = {
    tasks: 3,
    out: path("cluster"),
    mode: "dry-run",
    partition: "short",
    time: "1:00:00",
    memory: "2G",
  };
  const { scripts, tasks } = await submitStudy(study, options);
  expect(tasks.map(({ state }) => state)).toEqual(["finished", "unfinished", "finished"]);
  expect(scripts[0]).toMatch(
    /--array=2\n[^]*--partition=short\n#SBATCH --time=1:00:00\n#SBATCH --mem=2G\n/,
  );
  expect(scripts[1]).toMatch(/--dependency=afterany:/);
  expect(existsSync(path("cluster/slurm"))).toBe(false);
  await expect(submitStudy(study, { ...options, partition: "a\nrm x" })).rejects.toThrow(
    /option partition/,
  );
  rmSync(path("cluster"), { recursive: true });
  expect((await submitStudy(study, options)).scripts[0]).toContain("--array=1-3\n");
});

test("the gate lists cells that newly differ, and keeps the results that they are new to", async () => {
  const table = (cc, ipw) =>
    writeFileSync(
      path("table.csv"),
      `n,mechanism,method,estimand,metric,value\n100,MCAR,CC,mu,bias,${cc}\n100,MCAR,IPW,mu,bias,${ipw}\n`,
    );
  const gated = save("gated.yaml", `${STUDY}tables: { main: { published: table.csv } }\n`);
  const run = (options) => runStudy(gated, { out: path("gate"), workers: 1, ...options });
  table("5.00", "0.00");
  await run();
  expect((await run({ failOn: "differs" })).newlyDiffering).toEqual([]);
  table("5.00", "5.00");
  for (const attempt of [1, 2]) {
    const { newlyDiffering, directory } = await run({ failOn: "differs" });
    expect(
      newlyDiffering.map(({ labels }) => labels.method),
      `attempt ${attempt}`,
    ).toEqual(["IPW"]);
    expect(directory).toBe(path("gate/trial"));
  }
});

test("JUnit XML and the job summary count failures and skips, and keep messages as text", () => {
  const base = { passed: true, problems: [], recomputed: 3 };
  const all = [
    { ...base, study: "a" },
    { ...base, study: "b", skipped: "No data." },
    { ...base, study: 'c"', passed: false, problems: [{ method: "M", message: "x < y | z" }] },
  ];
  expect(junitXml(all)).toContain('tests="3" failures="1" errors="0" skipped="1"');
  expect(junitXml(all)).toContain('name="c&#34;"><failure message="M: x &#60; y | z">');
  expect(verificationMarkdown(all)).toMatch(
    /1 of 3 verified, 1 skipped\.\n[^]*---\|\n\| c" \| \*\*failed\*\* \| M: x \\< y \\\| z \|/,
  );
});
