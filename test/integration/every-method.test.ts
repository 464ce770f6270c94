// The methods come from the registry. One that needs no more than a plain incomplete file has no row.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { estimate, listMethods, readData, replayStudy, writeData } from "../../src/index.js";
import { lacuna } from "../cli/lacuna.js";

const x = "normal()";
const y = "1 + x + normal()";
const sometimes = { observed: "expit(1 + 0.5 * x)" };
/** Each is part of a study, and `design` is its sample's for a file. */
const SETTINGS = {
  plain: { variables: { x, y }, missingness: { y: sometimes } },
  complete: { variables: { x, y } },
  instrument: {
    variables: { x, z: "categorical(0.3, 0.3, 0.4)", y: "x + 2 * z + normal()" },
    missingness: { y: { observed: "expit(0.2 * y + 0.3 * x)" } },
  },
  pair: {
    variables: { x, y: "x + x^2 + normal(0, 0.5)", k: { value: "uniform()", latent: true } },
    missingness: { x: { missing: "k < 0.15" }, y: { missing: "k > 0.85" } },
  },
  ordinal: {
    variables: {
      x,
      y: { value: "1 + (x + normal() > -0.5) + (x + normal() > 0.5)", type: "ordinal" },
      b: { value: "1 + (y + normal() > 1.5) + (y + normal() > 2.5)", type: "ordinal" },
    },
    missingness: { y: sometimes, b: sometimes },
    types: { y: "ordinal", b: "ordinal" },
  },
  grouped: {
    variables: { x, g: "factor(ceiling(row() / 10))", y: "bernoulli(expit(x + per(g, normal())))" },
    types: { g: "nominal" },
  },
  survey: {
    variables: { x, y, w: "uniform(5, 15)" },
    sample: { weights: "w" },
    design: { weights: "w" },
  },
  sized: {
    variables: { x, y, w: "uniform(5, 15)" },
    size: 2000,
    population: "fixed",
    sample: { size: 200 },
    design: { weights: "w", population_size: 2000 },
  },
  frame: {
    variables: { x, y, p: "expit(x - 1)", in_sample: "bernoulli(p)" },
    missingness: { y: { observed: "in_sample" } },
  },
  recontact: {
    variables: { x, before: y, y: "0.8 * before + normal()" },
    missingness: { y: { observed: "expit(0.3 * x + 0.3 * y)" } },
  },
  overlap: {
    variables: { x, y, a: "bernoulli(0.6)", b: "a == 0 | bernoulli(expit(0.3 * y))" },
  },
  two: {
    variables: { x, y },
    size: 2000,
    population: "fixed",
    sample: { size: 200, columns: ["x"] },
    second_sample: { size: 200, hide_design: true },
  },
};

const bivariate = { model: "bivariate-normal", columns: ["x", "y"], hypothesis: "mean_x = mean_y" };
const instrumental = ["instrument", { instrument: "z", response: "x" }];
const tilted = ["pair", { columns: ["x", "y"] }];
const constrained = ["survey", { constraints: "x" }];
/** A method's setting, its options and its estimand. */
const ROWS = {
  "full-data": ["complete"],
  "iterated-forests": ["plain", { resamples: 10 }],
  "principal-components": ["plain", { resamples: 10 }],
  "fractional-ordinal": ["ordinal", { columns: ["y", "b"] }, "gk_gamma(y, b)"],
  "trend-test": ["ordinal", { columns: ["y", "b"] }],
  "parametric-fractional": ["plain", { outcome: "y", predictors: "x" }],
  "observed-likelihood": ["plain", bivariate],
  "full-data-likelihood": ["complete", bivariate],
  laplace: ["grouped", { outcome: "y", predictors: "x", groups: ["g"] }, "parameter(model).x"],
  "pooled-likelihood-ratio": ["plain", { columns: ["x", "y"], hypothesis: "mean_x = mean_y" }],
  "instrument-gmm": instrumental,
  "instrument-el": instrumental,
  "mean-score": instrumental,
  "profile-propensity": ["instrument", { ...instrumental[1], resamples: 20 }],
  "ignorability-test": ["instrument", { ...instrumental[1], resamples: 39 }],
  "quantile-imputation": tilted,
  "tilted-regression": tilted,
  "tilted-kernel": tilted,
  "recontact-propensity": [
    "recontact",
    { response: "x + before", repeated: { before: "y" }, population_size: 100_000 },
  ],
  "capture-recapture": ["overlap", { response: "y", samples: ["a", "b"] }],
  "empirical-likelihood": ["complete", { constraints: "mean(x) == 0" }],
  "empirical-likelihood-test": ["complete", { hypothesis: "mean(y) == 1" }],
  "horvitz-thompson": ["sized"],
  "survey-regression": constrained,
  "pseudo-empirical-likelihood": constrained,
  "sample-empirical-likelihood": constrained,
  "population-empirical-likelihood": [
    "frame",
    { sampled: "in_sample", probability: "p", constraints: "x" },
  ],
  "mass-imputation": ["two"],
  "pseudo-weights": ["two"],
};

const flags = (values, write) =>
  Object.entries(values ?? {}).flatMap(([name, value]) => write(name, value));
const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));

test.concurrent.each(await listMethods())(
  "$name runs from a study, and gives one answer from TypeScript and the command line",
  async ({ name, validFor }) => {
    const [setting, options, given] = ROWS[name] ?? ["plain"];
    const estimand = given ?? (validFor.includes("mean") ? "mean(y)" : "test");
    const { variables, size = 200, design, types, ...rest } = SETTINGS[setting];
    const method = { use: name, ...options };
    const study = {
      replications: 1,
      data: { size, variables },
      ...rest,
      estimands: { e: estimand },
      methods: { M: method },
    };
    const { full, observed, methods } = await replayStudy(study);
    expect(methods[0].failures).toEqual([]);
    expect(methods[0].estimates[0].estimate).not.toBeNaN();

    const folder = mkdtempSync(join(tmpdir(), "lacuna-method-"));
    const two = setting === "two";
    await writeData(two ? observed.select(["x"]) : observed, join(folder, "first.csv"));
    await writeData(full, join(folder, "second.csv"));
    const second = two ? { data: await readData(join(folder, "second.csv")) } : undefined;
    const data = await readData(join(folder, "first.csv"), { types });
    const { estimates } = await estimate(data, { estimand, method, design, second });
    const { code, stdout, stderr } = await lacuna(
      [
        ...["estimate", "first.csv", "--json", "--method", name, "--estimand", estimand],
        ...flags(options, (key, value) => ["--set", `${key}=${asText(value)}`]),
        ...flags(types, (key, value) => ["--type", `${key}=${value}`]),
        ...flags(design, (key, value) => [`--${key.replace("_", "-")}`, String(value)]),
        ...(two ? ["--second", "second.csv"] : []),
      ],
      folder,
    );
    expect(code, stderr).toBe(0);
    const [printed] = JSON.parse(stdout).estimates;
    expect([printed.estimate, printed.pValue]).toEqual([
      estimates[0].estimate,
      estimates[0].pValue,
    ]);
  },
);
