import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeData } from "../../src/index.js";
import { scratch } from "../io/scratch.js";
import { expectClose, stored, survey } from "../survey/stored-survey.js";
import { lacuna } from "./lacuna.js";

const { path } = scratch();
const file = path("survey.csv");
await writeData(survey, file);
const estimate = (flags) =>
  lacuna([
    "estimate",
    file,
    "--estimand",
    "mean(holed)",
    "--method",
    "complete-case",
    "--json",
    ...flags.split(" "),
  ]);

test.each([
  [
    "strata, clusters and population sizes, by JKn",
    "--weights w --strata h --cluster psu --fpc N --variance jackknife",
  ],
  ["clusters with an fpc, linearised", "--cluster id --fpc 50"],
  ["lonely strata under average", "--weights w --strata lone --cluster psu --lonely average"],
  [
    "supplied bootstrap weights",
    "--weights w --replicate-weights boot_ --replicate-scale 1/11 --replicate-centre mean",
  ],
])("the flags for %s give R's standard error", async (title, flags) => {
  const [{ se, df }] = JSON.parse((await estimate(flags)).stdout).estimates;
  expectClose([se ** 2], stored.cases[title].fits["mean(holed)"].covariance);
  expect(df).toBe(stored.cases[title].df);
});

test("lists of replicates and scales, and numbers, reach the design", async () => {
  const { designOf } = await import("../../src/cli/design-flags.js");
  const flags = {
    replicateWeights: "a, b",
    replicateScale: [1, 2],
    populationSize: 9,
    groups: 4,
    resamples: 5,
    df: 3,
  };
  expect(designOf(flags, survey)).toEqual({
    replicate_weights: ["a", "b"],
    replicate_scale: [1, 2],
    population_size: 9,
    groups: 4,
    resamples: 5,
    df: 3,
  });
  expect(designOf({}, survey)).toBeUndefined();
});

test("a lonely stratum exits with 2 and is named", async () => {
  const { code, stderr } = await estimate("--strata lone --cluster psu");
  expect(code).toBe(2);
  expect(stderr).toMatch(/stratum lone = alone\d/);
});

test("impute keeps the design's columns in the file that it writes", async () => {
  const out = path("filled.csv");
  const flags = "--method hot-deck --weights w --strata h --cluster psu --fpc N".split(" ");
  expect((await lacuna(["impute", file, "--out", out, ...flags])).code).toBe(0);
  expect(readFileSync(out, "utf8").split(/\r?\n/)[0].split(",")).toEqual([
    ".imp",
    ".id",
    ...survey.names,
  ]);
});
