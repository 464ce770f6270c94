// Input past each stated limit is refused, with a heap far too small to hold it.
import { truncateSync } from "node:fs";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { lacuna } from "../cli/lacuna.js";
import { scratch } from "../io/scratch.js";
import { edited, STUDY } from "../study/small-study.js";

const { folder, save } = scratch();
beforeAll(() => vi.stubEnv("NODE_OPTIONS", "--max-old-space-size=512"));
afterAll(() => vi.unstubAllEnvs());

async function expectRefused(words, message) {
  expect(await lacuna(words, folder)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(new RegExp(`^error: .*${message}.*\n$`, "m")),
  });
}

const levels = `[${Array.from({ length: 1000 }, (_, k) => k)}]`;
const laughs = Array.from(
  { length: 30 },
  (_, k) => `a${k + 1}: &a${k + 1} [${Array(9).fill(`*a${k}`)}]`,
);
test.each([
  ["characters", `${STUDY}#${"x".repeat(1_000_000)}`, "longer than 1000000"],
  ["aliases", `a: &a 1\nb: [${Array(200_000).fill("*a")}]`, "10000 aliases"],
  ["values", `a0: &a0 1\n${laughs.join("\n")}`, "200000 values"],
  ["nesting", `a: ${"[{".repeat(400_000)}`, "nests more than"],
  [
    "scenarios",
    edited(["factors:", `factors:\n  a: ${levels}\n  b: ${levels}\n  c: ${levels}`]),
    "limit is 20000",
  ],
  ["rows", edited(["[50, 100]", "[1e12]"]), "from 1 to 10000000"],
  [
    "variables",
    edited(["x: normal(0, 1)", "x: normal(0, 1)\n    z: { to: 1e9, value: 1 }"]),
    "0 to 2000",
  ],
  [
    "cells",
    edited(
      ["[50, 100]", "[1e7]"],
      ["x: normal(0, 1)", "x: normal(0, 1)\n    z: { to: 1000, value: 1 }"],
    ),
    "whole number from 1 to 199600",
  ],
  ["replications", edited(["replications: 40", "replications: 1e12"]), "limit is 10000000"],
  [
    "estimates",
    edited(["replications: 40", "replications: 1e7"], ["[50, 100]", "[1, 2, 3, 4, 5, 6]"]),
    "limit is 200000000",
  ],
  [
    "brackets in an expression",
    edited(["x: normal(0, 1)", `x: ${"(".repeat(40_000)}1${")".repeat(40_000)}`]),
    "nests more than",
  ],
  [
    "operators in an expression",
    edited(["x: normal(0, 1)", `x: 1${"+1".repeat(40_000)}`]),
    "operators",
  ],
])("a study with too many %s", async (_, text, message) => {
  save("study.yaml", text);
  await expectRefused(["run", "study.yaml"], message);
});

test.each([
  ["study.yaml", "run", "lacuna: 1\n", 3e9, "over the limit"],
  ["data.csv", "describe", "x,y\n1,2\n".repeat(20_000), 3e9, "MB"],
  ["data.json", "describe", '[{"x":1},'.padEnd(200_000), 6e8, "MB"],
  ["data.xlsx", "describe", "PK\x03\x04", 6e7, "MB"],
])("a huge %s", async (name, command, start, bytes, message) => {
  // Extending a file this way takes no room on the disk.
  truncateSync(save(name, start), bytes);
  await expectRefused([command, name], message);
});

test("a file with too many rows", async () => {
  save("long.csv", `x\n${"1\n".repeat(10_000_001)}`);
  await expectRefused(["describe", "long.csv"], "10000000 rows");
});
