import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replayStudy, runStudy } from "../../src/index.js";
import { cholesky } from "../../src/numerics/matrices.js";
import { RandomStream } from "../../src/numerics/random.js";
import { covariance, mean, variance } from "../../src/numerics/vectors.js";
import { drawWishart } from "../../src/numerics/wishart.js";

const study = (value, rest = {}) => ({
  replications: 1,
  data: { size: 20000, variables: { z: { value, latent: true }, x: { to: 3, value: "z[j]" } } },
  estimands: { mu: "mean(x1)" },
  methods: { CC: "complete-case" },
  ...rest,
});

test("mvnormal has the stated means and covariances", async () => {
  const { full } = await replayStudy(study("mvnormal([1, 2, 3], ar1(3, -0.5, variance = 2))"));
  const [a, b, c] = full.columns.map(({ values }) => values);
  const found = [mean(c), variance(b), covariance(a, b), covariance(a, c)];
  for (const [k, value] of [3, 2, -1, 0.5].entries()) expect(found[k]).toBeCloseTo(value, 1);
});

test("a joint draw in a population is sampled with its rows", async () => {
  const rest = { population: "fixed", sample: { size: 200, variables: { w: "z[2]" } } };
  const { full } = await replayStudy(study("mvnormal(0, exchangeable(3, 0.5))", rest));
  expect(full.modelled("w").values).toEqual(full.modelled("x2").values);
});

test("a Wishart entry has mean df s12 and variance df (s12² + s11 s22)", () => {
  const [random, root] = [RandomStream.from(1), cholesky(Float64Array.of(2, 1, 1, 3), 2)];
  const draws = Float64Array.from({ length: 20000 }, () => drawWishart(random, 4, root, 2)[1]);
  expect(mean(draws) / 4).toBeCloseTo(1, 1);
  expect(variance(draws) / 28).toBeCloseTo(1, 1);
});

test.each([
  ["mvnormal(0, exchangeable(3, -0.6))", "not positive definite"],
  ["mvnormal([0, 0], diag(3))", "There are 2 means"],
  ["mvnormal(0, [[1, 0.2], [0.3, 1]])", "Make the matrix symmetric."],
  ["mvnormal(0, [1, 2, 3])", "not a square matrix"],
  ["mvnormal(0, wishart(2, diag(3)))", "Make it more than 2."],
  ["mvnormal(0, cov2cor(wishart(5, diag([1, 2, 3]))))", "State its truth"],
])("%s is refused", async (value, message) => {
  await expect(runStudy(study(value), { workers: 1 })).rejects.toThrow(message);
});

test("a factor can choose the data file", async () => {
  const dataDir = mkdtempSync(join(tmpdir(), "lacuna-files-"));
  writeFileSync(join(dataDir, "small.csv"), "y\n1.5\n2.5\n");
  writeFileSync(join(dataDir, "large.csv"), "x,y\n0.1,1.5\n0.2,2.5\n0.3,11\n");
  const rest = { factors: { set: ["small", "large"] }, data: { file: "$set.csv" } };
  const spec = study("", { ...rest, estimands: { mu: "mean(y)" }, metrics: ["mean"] });
  const { summary } = await runStudy(spec, { dataDir, workers: 2 });
  expect(summary.map(({ value }) => value)).toEqual([2, 5]);
});
