import { expect, test } from "vitest";
import { Dataset, estimate, impute, readData } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";
import { mean, variance } from "../../src/numerics/vectors.js";
import { column, mixedColumns } from "../models/copula-data.js";

const use = "gaussian-copula";
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const run = (data, options) => impute(data, { method: { use, ...options }, workers: 1 });
const first = async (data, estimand, method) =>
  (await estimate(data, { estimand, method, workers: 1 })).estimates[0];

function pair(rows, isMissing) {
  const random = RandomStream.from("pair");
  const x = random.normals(rows);
  const full = x.map((value) => 0.8 * value + 0.6 * random.normal());
  const y = full.map((value, i) => (isMissing(x[i], random.uniform()) ? Number.NaN : value));
  return { full, data: new Dataset([column("x", "continuous", x), column("y", "continuous", y)]) };
}

test.each([use, "approximate-copula", "iterated-forests", "principal-components"])(
  "%s completes the penguins with no options and no warning",
  async (method) => {
    const imputed = await impute(await readData("examples/penguins.csv"), { method, workers: 1 });
    expect(imputed.columns.map(({ rows }) => rows.length)).toEqual([2, 2, 2, 2, 11]);
    expect(imputed.diagnostics.filter(({ level }) => level === "warning")).toEqual([]);
  },
);

test("adjusted margins remove the bias that observed ones leave under missingness at random", async () => {
  const { full, data } = pair(2000, (x, u) => u < 1 / (1 + Math.exp(1 - 1.5 * x)));
  const adjusted = await first(data, "mean(y)", { use });
  expect(Math.abs(adjusted.estimate - mean(full))).toBeLessThan(2 * adjusted.se);
  const observed = await first(data, "mean(y)", { use, margins: "observed" });
  expect(mean(full) - observed.estimate).toBeGreaterThan(2 * adjusted.se);
});

test("the draws carry the margin's uncertainty: a lone column's mean has its observed values' variance", async () => {
  const { data } = pair(200, (_, u) => u < 0.75);
  const seen = data.modelled("y").values.filter((y) => !Number.isNaN(y));
  const { se } = await first(data, "mean(y)", { use, m: 300, columns: "y" });
  // With fixed parameters the ratio would be 0.44. Its Monte Carlo error is 0.06.
  expect(Math.abs(se ** 2 / (variance(seen) / seen.length) - 1)).toBeLessThan(0.2);
});

test("a correlation has the standard error of a normal one", async () => {
  const { data } = pair(400, () => false);
  const found = await first(data, "parameter(correlation).`x:y`", { use, resamples: 100 });
  const se = (1 - 0.8 ** 2) / Math.sqrt(400);
  expect(Math.abs(found.estimate - 0.8)).toBeLessThan(3 * se);
  expect(Math.abs(found.se / se - 1)).toBeLessThan(0.25);
});

test.each(["svrg", "adam"])("optimiser %s converges with its default rate", async (optimiser) => {
  const data = new Dataset(mixedColumns(400).slice(0, 3));
  expect(codes(await run(data, { m: 1, optimiser }))).toEqual([]);
});

test.each([
  { use: "gaussian-copula", point: "mode", points: 16 },
  { use: "approximate-copula" },
  { use: "iterated-forests", trees: 3, min_node: 30 },
  { use: "principal-components" },
])(
  "with a useless predictor, $use gives a mean the standard error of its observed values",
  async (method) => {
    const random = RandomStream.from("useless predictor");
    const y = random.normals(200).map((value, i) => (i % 2 ? value : Number.NaN));
    const data = new Dataset([
      column("x", "continuous", random.normals(200)),
      column("y", "continuous", y),
    ]);
    const { estimates } = await estimate(data, {
      estimand: "mean(y)",
      method: { ...method, resamples: 100 },
    });
    const ratio =
      estimates[0].se / Math.sqrt(variance(y.filter((value) => !Number.isNaN(value))) / 100);
    // Taking the predictions as observed would give 0.5. The Monte Carlo error is 0.07.
    expect(Math.abs(ratio - 1)).toBeLessThan(0.25);
  },
);
