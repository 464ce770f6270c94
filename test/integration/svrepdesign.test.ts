import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { readData, writeData } from "../../src/index.js";
import { scratch } from "../io/scratch.js";

const { path } = scratch();
const run = (program, words, input) =>
  execFileSync(program, words, { input, encoding: "utf8", stdio: "pipe" });
const lacuna = (...words) =>
  JSON.parse(run(process.execPath, ["dist/cli/main.js", ...words, "--json"]));

// The islands serve as strata. They get unequal numbers of clusters, so the jackknife's scales differ.
const penguins = (await readData("examples/penguins.csv")).toRows();
await writeData(
  penguins.map((row, i) => ({
    ...row,
    body_mass_g: i % 4 === 1 ? null : row.body_mass_g,
    nest: Math.floor(i / 12),
    w: 2 + (i % 5),
    nests: 60,
  })),
  path("raw.csv"),
);
const DESIGN = ["--weights", "w", "--strata", "island", "--cluster", "nest"];
const ESTIMANDS = [
  "mean(body_mass_g)",
  'mean(sex == "male")',
  "lm(body_mass_g ~ flipper_length_mm).flipper_length_mm",
].flatMap((text) => ["--estimand", text]);
const ANALYSIS = `
  library(survey)
  fits <- list(svymean(~body_mass_g, design), svymean(~as.numeric(sex == "male"), design),
    svyglm(body_mass_g ~ flipper_length_mm, design))
  last <- function(x) unname(x[length(x)])
  cat(jsonlite::toJSON(lapply(fits, function(fit) c(last(coef(fit)), last(SE(fit)), degf(design))), digits = NA))`;

test.each([
  ["no design", []],
  ["a stratified jackknife", DESIGN],
  ["a finite population correction", [...DESIGN, "--fpc", "nests"]],
  ["a bootstrap", [...DESIGN, "--resamples", "40"]],
])(
  "under %s, the commands that impute prints give estimate's standard errors in R and in Lacuna",
  (_, design) => {
    const settings = [path("raw.csv"), "--method", "fractional-hot-deck", ...design];
    const { estimates } = lacuna("estimate", ...settings, ...ESTIMANDS);
    const { analysis } = lacuna("impute", ...settings, "--out", path("released.csv")).fractional;
    const flags = analysis.lacuna.slice(analysis.lacuna.indexOf("--method")).split(" ");
    const inLacuna = lacuna("estimate", path("released.csv"), ...ESTIMANDS, ...flags).estimates;
    const inR = JSON.parse(run("R", ["--vanilla", "--no-echo"], `${analysis.r}\n${ANALYSIS}\n`));
    expect(estimates).toHaveLength(3);
    estimates.forEach(({ estimate, se, df }, k) => {
      for (const other of [inR[k], [inLacuna[k].estimate, inLacuna[k].se, inLacuna[k].df]]) {
        expect(other[0] / estimate).toBeCloseTo(1, 9);
        expect(other[1] / se).toBeCloseTo(1, 8);
        expect(other[2]).toBe(df);
      }
    });
  },
);
