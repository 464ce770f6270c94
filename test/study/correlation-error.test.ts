import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { defineMethod, runStudy } from "../../src/index.js";

const fixed = defineMethod({
  name: "fixed",
  run: (original) => ({
    shape: "completed",
    imputations: { original, m: 1, columns: [] },
    parameters: {
      correlation: {
        terms: ["a", "b", "c"],
        values: Float64Array.of(0.5, 0.1, 0),
        covariance: new Float64Array(9),
      },
    },
  }),
});
const study = (sigma, estimand = "correlation_error(sigma)") => ({
  replications: 2,
  data: { size: 5, variables: { sigma: { value: sigma, latent: true }, y: "normal()" } },
  estimands: { error_sigma: estimand },
  methods: { Fixed: { use: fixed }, CC: "complete-case" },
});
const run = (spec) => runStudy(spec, { workers: 1 });
const means = ({ summary }) =>
  summary.filter(({ metric, replications }) => metric === "mean" && replications > 0);
const SIGMA = "[[4, 1, 0], [1, 1, -0.3], [0, -0.3, 1]]";

test("the error is relative, in the Frobenius norm, and only for a method that fits correlations", async () => {
  const [only, ...others] = means(await run(study(SIGMA)));
  expect(only.value).toBeCloseTo(Math.sqrt((2 * (0.01 + 0.09)) / (3 + 2 * (0.25 + 0.09))), 6);
  expect(others).toEqual([]);
});

test("a random matrix is that of each replicate", async () => {
  expect(means(await run(study("wishart(4, diag(3))")))[0].mcse).toBeGreaterThan(0);
});

test("a matrix of another size is a failure, and anything else is refused", async () => {
  expect((await run(study("diag(2)"))).summary[0].failures).toBe(2);
  await expect(run(study(SIGMA, "correlation_error(y)"))).rejects.toThrow("not a square matrix");
  await expect(run(study(SIGMA, "correlation_error(sigm)"))).rejects.toThrow(
    'Did you mean "sigma"',
  );
  await expect(run(study("[[1, 2], [2, 1]]"))).rejects.toThrow("not a covariance matrix");
});

test("a mapped label can use the cell's published label in another column", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-labels-"));
  const published = join(folder, "printed.csv");
  writeFileSync(published, "method,estimand,metric,value,scale\nFixed,sigma,frobenius,0.23,1\n");
  const labels = { metric: { frobenius: { metric: "mean", estimand: "error_$estimand" } } };
  const { comparison } = await run({
    ...study(SIGMA),
    tables: { main: { published, labels } },
  }).finally(() => rmSync(folder, { recursive: true }));
  expect(comparison[0].value).toBeCloseTo(0.2331, 4);
});
