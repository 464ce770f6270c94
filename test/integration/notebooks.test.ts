import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../io/scratch.js";
import { codeCells, lacuna, notebookOf } from "../notebook/notebooks.js";

const { path, save } = scratch();
const NOTEBOOKS = readdirSync("notebooks").filter((name) => name.endsWith(".ipynb"));

const changes = () => execFileSync("git", ["status", "--porcelain"], { encoding: "utf8" });
const outputsOf = (file) => codeCells(file).flatMap((cell) => cell.outputs);
const textOf = (file) =>
  outputsOf(file).map((output) => [output.text ?? output.data["text/plain"]].flat().join(""));

const env = {
  JUPYTER_DATA_DIR: path("data"),
  JUPYTER_CONFIG_DIR: path("config"),
  JUPYTER_RUNTIME_DIR: path("runtime"),
};

async function nbconvert(file, ...flags) {
  expect((await lacuna(["kernel", "install"], { env }).done).status).toBe(0);
  const args = ["nbconvert", "--execute", "--to", "notebook", "--output", path("jupyter.ipynb")];
  const kernel = "--ExecutePreprocessor.kernel_name=lacuna";
  return spawnSync("jupyter", [...args, kernel, ...flags, file], {
    env: { ...process.env, ...env },
    encoding: "utf8",
  });
}

test("there are notebooks to run", () => {
  expect(NOTEBOOKS.length).toBeGreaterThanOrEqual(4);
});

test.each(NOTEBOOKS)("%s gives its committed tables and a chart, and no litter", async (name) => {
  const [file, out, before] = [`notebooks/${name}`, path(name), changes()];
  const run = await lacuna(["notebook", "run", file, "--out", out]).done;
  expect(run).toMatchObject({ status: 0, stderr: "" });
  expect(textOf(out)).toEqual(textOf(file));
  for (const copy of [file, out]) {
    expect(outputsOf(copy).some((output) => output.data?.["image/svg+xml"])).toBe(true);
    expect(readFileSync(copy, "utf8")).not.toContain(process.cwd());
  }
  expect(changes()).toBe(before);
});

test("the committed notebooks are valid by Jupyter's own schema", () => {
  const script = `
import json, pathlib, sys, warnings, nbformat
warnings.simplefilter("error")
for name in sys.argv[1:]: nbformat.validate(json.loads(pathlib.Path(name).read_bytes()))`;
  // The interpreter that has nbformat is the one that runs Jupyter.
  const jupyter = execFileSync("which", ["jupyter"], { encoding: "utf8" }).trim();
  const [python, ...args] = readFileSync(jupyter, "utf8").split("\n")[0].slice(2).trim().split(" ");
  const files = NOTEBOOKS.map((name) => `notebooks/${name}`);
  const run = spawnSync(python, [...args, "-c", script, ...files], { encoding: "utf8" });
  expect(run).toMatchObject({ status: 0, stderr: "" });
});

test("jupyter nbconvert gives the same outputs as the headless runner", async () => {
  const file = "notebooks/3-own-method.ipynb";
  const run = await nbconvert(file);
  expect(run.status, run.stderr).toBe(0);
  expect(textOf(path("jupyter.ipynb"))).toEqual(textOf(file));
});

test("jupyter nbconvert reports a cell's error, and can be told to go on", async () => {
  const file = save("error.ipynb", notebookOf('throw new RangeError("too " + "far")', "1 + 1"));
  const stopped = await nbconvert(file);
  expect(stopped.status).toBe(1);
  expect(stopped.stderr).toContain("too far");
  expect((await nbconvert(file, "--allow-errors")).status).toBe(0);
  expect(outputsOf(path("jupyter.ipynb"))[1].data["text/plain"]).toEqual(["2"]);
});
