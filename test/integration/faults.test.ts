// Real processes, stopped and broken in the ways that clusters and laptops do it.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { beforeAll, expect, test, vi } from "vitest";
import { RandomStream } from "../../src/numerics/random.js";
import { lacuna as command, ROOT } from "../cli/lacuna.js";
import { scratch } from "../io/scratch.js";
import { edited, STUDY } from "../study/small-study.js";

const { folder, path, save } = scratch();
const MAIN = `${ROOT}dist/cli/main.js`;
const lacuna = (line) => command(line.split(" "), folder);
const summary = (out) => readFileSync(path(`${out}/summary.csv`), "utf8");
const stored = (out) =>
  statSync(path(`${out}/store/replicates.bin`), { throwIfNoEntry: false })?.size ?? 0;
const count = (stderr, word) =>
  Number(stderr.match(new RegExp(`${word} ([\\d,]+)`))?.[1].replaceAll(",", "") ?? 0);
/** A run that is to be stopped has 8,000 replications, so that it cannot finish first. */
const FEWER = "--replications 2000";
const TOTAL = 4 * 2 * 2000;

save("long.yaml", edited(["replications: 40", "replications: 8000"]));
beforeAll(async () => {
  expect((await lacuna(`run long.yaml --out whole ${FEWER}`)).code).toBe(0);
});

/** Starts a run, and waits until it has added to the store. */
async function underWay(out, ...flags) {
  const before = stored(out);
  const child = spawn(
    process.execPath,
    [MAIN, "run", "long.yaml", "--out", out, "--workers", "2", ...flags],
    { cwd: folder },
  );
  const run = { child, stderr: "", ended: once(child, "close") };
  child.stdout.resume();
  child.stderr.on("data", (text) => (run.stderr += text));
  await vi.waitUntil(() => stored(out) > before || child.exitCode !== null, {
    timeout: 120_000,
    interval: 5,
  });
  return run;
}

async function expectResumes(out) {
  const { code, stderr } = await lacuna(`run long.yaml --out ${out} ${FEWER}`);
  expect(code).toBe(0);
  expect(count(stderr, "reused")).toBeGreaterThan(0);
  expect(count(stderr, "Computed") + count(stderr, "reused")).toBe(TOTAL);
  expect(summary(out)).toBe(summary("whole"));
}

test("SIGKILL at random moments loses no finished replicate, and its stale lock clears itself", async () => {
  const random = RandomStream.from("kills");
  let done = 0;
  for (let kill = 0; kill < 4; kill++) {
    const run = await underWay("killed");
    await setTimeout(300 * random.uniform());
    run.child.kill("SIGKILL");
    await run.ended;
    const atStart = Number(run.stderr.match(/%: (\d+) of/)[1]);
    expect(atStart).toBeGreaterThanOrEqual(done + Math.min(kill, 1));
    done = atStart;
  }
  expect(existsSync(path("killed/store/lock"))).toBe(true);
  await expectResumes("killed");
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s stops at once, frees the store and says how to resume", async (signal, code) => {
  const run = await underWay(signal);
  run.child.kill(signal);
  expect(await run.ended).toEqual([code, null]);
  expect(run.stderr).toMatch(/run the same command to resume/);
  expect(
    ["store/lock", "summary.csv"].filter((name) => existsSync(path(`${signal}/${name}`))),
  ).toEqual([]);
  await expectResumes(signal);
});

test("a second run on one folder is refused, and the first is unharmed", async () => {
  const first = await underWay("shared", ...FEWER.split(" "));
  first.child.kill("SIGSTOP");
  const second = await lacuna("run long.yaml --out shared");
  first.child.kill("SIGCONT");
  expect(second).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Another run is using this store"),
  });
  expect(await first.ended).toEqual([0, null]);
  expect(summary("shared")).toBe(summary("whole"));
});

/** A limit on the size of files makes writes fail partway, as a full disk does. */
function withRoom(blocks, line) {
  const words = [
    "-c",
    `ulimit -f ${blocks} && exec "$@"`,
    "sh",
    process.execPath,
    MAIN,
    ...line.split(" "),
  ];
  return new Promise((resolve) =>
    execFile("sh", words, { cwd: folder }, (error, _, stderr) =>
      resolve({ code: error?.code ?? 0, stderr }),
    ),
  );
}

test("a disk that fills during a run fails it plainly, and the run resumes", async () => {
  expect(await withRoom(1000, "run long.yaml --out full")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: .*no room to write.*\n$/),
  });
  await expectResumes("full");
});

test("a disk that fills while results are written leaves the earlier ones whole", async () => {
  save("short.yaml", STUDY);
  await lacuna("run short.yaml --out kept");
  const files = () =>
    ["summary.csv", "comparison.csv", "main.md", "run.json"].map((name) =>
      readFileSync(path(`kept/${name}`), "utf8"),
    );
  const before = files();
  save("short.yaml", edited(["truth: 1", "truth: 2"]));
  // There is room for the new summary.csv, but not for run.json.
  const blocks = Math.ceil(before[0].length / 512) + 1;
  expect(before[3].length).toBeGreaterThan(512 * blocks);
  expect(await withRoom(blocks, "run short.yaml --out kept")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: kept: There is no room/),
  });
  expect(files()).toEqual(before);
});

const PLUGIN = `
import { existsSync, readFileSync, rmSync } from "node:fs";
export default {
  name: "fragile",
  async run(data, options, { random }) {
    const draw = random.uniform();
    const fault = draw < 0.1 && existsSync("fault") && readFileSync("fault", "utf8");
    if (fault === "once") rmSync("fault", { force: true });
    if (fault === "once" || fault === "exit") process.exit(3);
    if (fault === "memory") for (const hoard = []; ; ) hoard.push(new Array(100000).fill(draw));
    if (fault === "loop") for (;;);
    if (fault === "promise") await new Promise(() => {});
    return { shape: "direct", estimate: () => ({ estimate: draw }) };
  },
};`;
save("fragile.js", PLUGIN);
save("fragile.yaml", edited(["use: propensity, response: x", "use: fragile"]));
const fragile = (out, flags = "") =>
  `run fragile.yaml --plugin fragile.js --where n=50 --where mechanism=MAR --out ${out}${flags}`;

test("a worker that crashes once is replaced, and no number changes", async () => {
  await lacuna(fragile("sound"));
  writeFileSync(path("fault"), "once");
  expect((await lacuna(fragile("once"))).code).toBe(0);
  expect(existsSync(path("fault"))).toBe(false);
  expect(summary("once")).toBe(summary("sound"));
});

test.each([
  ["exit", "", /exited with code 3/],
  ["memory", "", /memory limit/],
  ["loop", " --timeout 1", /time limit of 1 s/],
  ["promise", " --timeout 1", /time limit of 1 s/],
])(
  "a method with the fault %s fails only its own replicates, and they are tried again",
  async (fault, flags, message) => {
    writeFileSync(path("fault"), fault);
    vi.stubEnv("NODE_OPTIONS", "--max-old-space-size=200");
    const { code, stderr } = await lacuna(fragile(fault, flags));
    vi.unstubAllEnvs();
    expect(code).toBe(0);
    expect(stderr).toMatch(message);
    const draws = (await lacuna("export sound")).stdout
      .split("\n")
      .filter((line) => line.includes(",IPW,"))
      .map((line) => Number(line.split(",")[5]));
    const faulty = draws.filter((draw) => draw < 0.1).length;
    expect(faulty).toBeGreaterThan(0);
    expect(summary(fault)).toMatch(new RegExp(`IPW,mu,bias,.*,${40 - faulty},${faulty}\n`));
    expect(summary(fault)).toMatch(/CC,mu,bias,.*,40,0\n/);
    writeFileSync(path("fault"), "none");
    expect(count((await lacuna(fragile(fault))).stderr, "Computed")).toBe(faulty);
    expect(summary(fault)).toBe(summary("sound"));
  },
);
