import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { defineLikelihood } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { logGamma } from "../../../src/numerics/special.js";
import { expectNear, field, fit, fromR, line } from "./support.js";

const normal = (x, mean, variance) =>
  -0.5 * ((x - mean) ** 2 / variance + Math.log(2 * Math.PI * variance));
const positive = { start: 1, range: "positive" };
const regression = {
  name: "own-line",
  variables: { x: "fixed", y: "continuous" },
  parameters: { a: 0, b: 0, v: positive },
  logDensity: ({ x, y }, { a, b, v }) => normal(y, a + b * x, v),
};

test("a regression of one's own gives the exact profile interval and BIC", async () => {
  const data = line(30);
  const ours = await fit(data, { use: defineLikelihood(regression), m: 800 }, "parameter(model).b");
  const exact = await fit(data, "observed-likelihood", "parameter(model).x");
  for (const name of ["estimate", "se", "lower", "upper"])
    expectNear(field(ours, name), field(exact, name), 0.04);
  expectNear([ours.details.likelihood.bic], [exact.details.likelihood.bic], 0.4);
});

test("the proposal finds a conditional distribution far narrower than the column", async () => {
  const { x, y } = line(30);
  const data = { x, y: y.map((v, i) => v && 1000 + 200 * x[i] + v) };
  const ours = await fit(data, { use: defineLikelihood(regression), interval: "wald" });
  const exact = (await fit(data, "observed-likelihood")).estimates;
  const gaps = exact.map(({ estimate, se }, k) => (field(ours)[k] - estimate) / se);
  // With 200 draws, the sampling error is about a tenth of a standard error.
  expectNear(gaps, [0, 0, 0], 0.4);
  expect(ours.diagnostics).toEqual([]);
});

test("a missing covariate is imputed from the joint model", async () => {
  const use = defineLikelihood({
    name: "joint",
    variables: { x: "continuous", y: "continuous" },
    parameters: { mu: 10, s: positive, a: 8, b: 0, v: positive },
    logDensity: ({ x, y }, { mu, s, a, b, v }) => normal(x, mu, s) + normal(y, a + b * x, v),
  });
  const result = await fit(fromR.pairs, { use, interval: "wald" }, [
    "parameter(model).mu",
    "mean(y)",
  ]);
  expectNear(field(result), fromR.bivariate.estimates.slice(0, 2), 0.04);
});

test("categories are enumerated, so their likelihood is exact", async () => {
  const use = defineLikelihood({
    name: "coin",
    variables: { side: "categorical" },
    parameters: { p: { start: 0.5, range: "probability" } },
    logDensity: ({ side }, { p }) => Math.log(side === "heads" ? p : 1 - p),
  });
  const side = [...Array(6).fill("heads"), ...Array(14).fill("tails"), ...Array(9).fill(null)];
  const [{ estimate, se }] = (await fit({ side }, use)).estimates;
  expectNear([estimate, se], [0.3, Math.sqrt(0.21 / 20)], 1e-5);
});

test("missing counts are imputed as counts, and add nothing to a Poisson likelihood", async () => {
  const use = defineLikelihood({
    name: "poisson",
    variables: { k: "count" },
    parameters: { rate: positive },
    logDensity: ({ k }, { rate }) => k * Math.log(rate) - rate - logGamma(k + 1),
  });
  const k = [0, 1, 3, 0, 2, 1, 0, 1, null, null, null, null];
  const result = await fit({ k }, { use, m: 4000, interval: "wald" }, [
    "parameter(model).rate",
    "mean(k == 0)",
  ]);
  expectNear(field(result), [1, (3 + 4 * Math.exp(-1)) / 12], 0.02);
  expectNear([result.estimates[0].se], [Math.sqrt(1 / 8)], 0.01);
});

test("a latent variable is integrated out", async () => {
  const y = [...RandomStream.from(3).normals(30)].map((z) => 2 * z);
  const use = defineLikelihood({
    name: "noisy",
    variables: { y: "continuous", u: "latent" },
    parameters: { v: positive },
    logDensity: ({ y, u }, { v }) => normal(u, 0, v) + normal(y, u, 1),
  });
  const result = await fit({ y }, { use, m: 1000, interval: "wald" });
  expectNear(field(result), [y.reduce((sum, v) => sum + v * v, 0) / 30 - 1], 0.06);
});

test("impossible values never reach an estimand", async () => {
  const use = defineLikelihood({
    name: "waiting",
    variables: { t: "continuous" },
    parameters: { rate: positive },
    logDensity: ({ t }, { rate }) => (t <= 0 ? -Infinity : Math.log(rate) - rate * t),
  });
  const t = [0.5, 1.5, 0.25, 1.75, null];
  const result = await fit({ t }, { use, m: 5000 }, "mean(log(t))");
  expectNear(field(result), [(Math.log(0.5 * 1.5 * 0.25 * 1.75) - 0.5772) / 5], 0.02);
});

test("faults in a definition or its data are named", async () => {
  const run = async (changes, data = line(20)) =>
    fit(data, defineLikelihood({ ...regression, ...changes }));
  await expect(run({ variables: { y: "normal" } })).rejects.toThrow(
    /variables.y of defineLikelihood/,
  );
  await expect(run({ parameters: { v: { start: 0, range: "positive" } } })).rejects.toThrow(
    /not inside the range/,
  );
  await expect(run({ logDensity: () => undefined })).rejects.toThrow(/own-line, row 1/);
  await expect(run({ variables: { x: "continuous", y: "fixed" } })).rejects.toThrow(
    /column "y": It is fixed/,
  );
  await expect(run({ parameters: { ...regression.parameters, idle: 1 } })).rejects.toThrow(
    /on idle/,
  );
  const redundant = {
    parameters: { ...regression.parameters, c: 0 },
    logDensity: ({ x, y }, { a, b, c, v }) => normal(y, a + c + b * x, v),
  };
  await expect(run(redundant)).rejects.toThrow(/do not identify/);
});

test("a likelihood in a TypeScript file is a plugin", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-likelihood-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "waiting.ts");
  writeFileSync(
    file,
    `import { defineLikelihood } from "lacuna-stats";
    export const waiting = defineLikelihood({
      name: "waiting",
      variables: { t: "continuous" },
      parameters: { rate: { start: 1, range: "positive" } },
      logDensity: ({ t }, { rate }): number => Math.log(rate) - rate * t,
    });`,
  );
  const more = { plugins: [file] };
  const result = await fit({ t: [0.5, 1.5, 2.5, 3.5] }, "waiting", "parameter(model)", more);
  expectNear([...field(result), ...field(result, "se")], [0.5, 0.25], 1e-5);
});
