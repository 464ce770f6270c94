import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { scratch } from "../io/scratch.js";
import { codeCells, lacuna, notebookOf } from "../notebook/notebooks.js";

const { path, save } = scratch();
const PATIENCE = { timeout: 60_000 };

/** A process that has ended but has not been reaped is listed in the state Z. */
function isRunning(pid) {
  return /^\s*[^\sZ]/.test(
    spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout,
  );
}

function temporaryFolder(name) {
  mkdirSync(path(name), { recursive: true });
  return { TMPDIR: path(name) };
}

test("a process that a cell starts ends with the command, and no socket is left", async () => {
  const file = save(
    "child.ipynb",
    notebookOf(`
      import { spawn } from "node:child_process";
      [process.pid, spawn("sleep", ["100"]).pid].join(" ")`),
  );
  const env = temporaryFolder("short");
  expect((await lacuna(["notebook", "run", file], { env }).done).status).toBe(0);
  const pids = codeCells(file)[0].outputs[0].data["text/plain"][0].split(" ");
  expect(pids).toHaveLength(2);
  await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), PATIENCE);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test.each(["SIGINT", "SIGKILL"])("%s ends a busy kernel and spares the file", async (signal) => {
  const input = notebookOf(`
    import { writeFileSync } from "node:fs";
    writeFileSync("${signal}", String(process.pid));
    for (;;) {}`);
  const file = save(`${signal}.ipynb`, input);
  const { child, done } = lacuna(["notebook", "run", file], { env: temporaryFolder("signals") });
  await vi.waitFor(() => expect(readFileSync(path(signal), "utf8")).not.toBe(""), PATIENCE);
  const pid = readFileSync(path(signal), "utf8");
  expect(isRunning(pid)).toBe(true);
  child.kill(signal);
  expect((await done).status).toBe(signal === "SIGINT" ? 130 : null);
  await vi.waitFor(() => expect(isRunning(pid)).toBe(false), PATIENCE);
  expect(readFileSync(file, "utf8")).toBe(input);
});

test("a kernel that dies fails its cell, on loopback sockets too", async () => {
  const file = save("exit.ipynb", notebookOf("1", "process.exit(3)"));
  const env = temporaryFolder("too-long-for-a-socket".repeat(5));
  const { status, stderr } = await lacuna(["notebook", "run", file], { env }).done;
  expect(status).toBe(1);
  expect(stderr).toMatch(/cell 2 [^]*The kernel stopped \(exit code 3\)/);
});

test("installed from a tarball, it serves any folder, and twice gives the same bytes", async () => {
  const installed = path("project/node_modules/lacuna-stats");
  mkdirSync(installed, { recursive: true });
  const pack = ["pack", "--ignore-scripts", "--silent", "--pack-destination", path("project")];
  const tarball = execFileSync("npm", pack, { encoding: "utf8" }).trim().split("\n").at(-1);
  execFileSync("tar", ["xf", path(`project/${tarball}`), "-C", installed, "--strip-components=1"]);
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const name of [...Object.keys(dependencies), "danfojs-node"]) {
    const link = path(`project/node_modules/${name}`);
    mkdirSync(resolve(link, ".."), { recursive: true });
    symlinkSync(resolve("node_modules", name), link);
  }
  const notebook = notebookOf(
    `import { estimate, initStudy, missingnessChart, runStudy } from "lacuna-stats";
     import { DataFrame } from "danfojs-node";
     const frame = new DataFrame({ x: [1.5, 2, 3, 4, 5], y: [2.5, NaN, 3, 5, 4] });
     const { covariance } = await estimate(frame, { estimand: "lm(y ~ x)", workers: 2 });
     frame.column("y")`,
    "missingnessChart(frame)",
    `initStudy();
     await runStudy("study.yaml", { replications: 20, workers: 2, out: false })`,
    { source: "const s: string = covariance.rows", metadata: { tags: ["raises-exception"] } },
  );
  mkdirSync(path("elsewhere"));
  const files = [save("project/a.ipynb", notebook), save("elsewhere/a.ipynb", notebook)];
  for (const file of files) {
    const main = `${installed}/dist/cli/main.js`;
    expect(await lacuna(["notebook", "run", file], { main }).done).toMatchObject({ stderr: "" });
  }
  const [series, chart, study, mistake] = codeCells(files[1]).map((cell) => cell.outputs.at(-1));
  expect(series.data["text/plain"].join("")).toContain("5 rows, 1 column");
  expect(chart.data["image/svg+xml"][0]).toContain("<svg");
  expect(study.data["text/plain"].join("")).toContain("20 replications");
  expect(mistake.evalue).toContain("Type 'number' is not assignable to type 'string'");
  expect(readFileSync(files[0], "utf8")).toBe(readFileSync(files[1], "utf8"));
  expect(existsSync(path("elsewhere/node_modules"))).toBe(false);
});
