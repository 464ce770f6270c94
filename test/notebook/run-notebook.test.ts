import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { installKernel } from "../../src/notebook/kernel-spec.js";
import { runNotebook } from "../../src/notebook/run-notebook.js";
import { scratch } from "../io/scratch.js";
import { codeCells, lacuna, notebookOf } from "./notebooks.js";

const { path, save } = scratch();

test("a failing cell is named, earlier outputs are saved, and stale ones cleared", async () => {
  const stale = { outputs: [{ output_type: "stream", name: "stdout", text: "old" }] };
  const input = notebookOf(
    { cell_type: "markdown", source: "# Title" },
    'console.log("a"); console.log("b"); 1 + 1',
    { source: "throw 1", metadata: { tags: ["raises-exception"] } },
    'throw new RangeError("too far")',
    { source: "3", execution_count: 9, ...stale },
  );
  const [file, out] = [save("in.ipynb", input), path("out.ipynb")];
  const { status, stderr } = await lacuna(["notebook", "run", file, "--out", out]).done;
  expect(status).toBe(1);
  expect(stderr).toMatch(/in\.ipynb, cell 4 \(In \[3\]\).*\nRangeError: too far\n$/);
  expect(readFileSync(file, "utf8")).toBe(input);
  expect(codeCells(out)).toMatchObject([
    {
      execution_count: 1,
      outputs: [
        { output_type: "stream", text: ["a\n", "b\n"] },
        { output_type: "execute_result", data: { "text/plain": ["2"] } },
      ],
    },
    { outputs: [{ output_type: "error" }] },
    { outputs: [{ output_type: "error", ename: "RangeError", evalue: "too far" }] },
    { execution_count: null, outputs: [] },
  ]);
});

test.each([
  ["{", "It is not JSON"],
  ['{"nbformat": 3, "worksheets": []}', "It is not a notebook (nbformat"],
  [
    '{"nbformat": 4, "cells": [], "metadata": {"kernelspec": {"language": "python"}}}',
    "a notebook in python",
  ],
])("%s is refused and left alone", async (text, reason) => {
  const file = save("bad.ipynb", text);
  await expect(runNotebook(file)).rejects.toThrow(reason);
  expect(readFileSync(file, "utf8")).toBe(text);
});

test("the installed kernel starts this Node on this copy of Lacuna", () => {
  expect(installKernel(path("env"))).toBe(path("env/share/jupyter/kernels/lacuna"));
  const { argv } = JSON.parse(readFileSync(path("env/share/jupyter/kernels/lacuna/kernel.json")));
  const kernel = `${process.cwd()}/dist/notebook/kernel-main.js`;
  expect(argv).toEqual([process.execPath, kernel, "{connection_file}"]);
});
