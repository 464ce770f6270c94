import { expect, test } from "vitest";
import { Dataset, estimate, impute } from "../../../src/index.js";
import { column, mixedColumns } from "../../models/copula-data.js";

const use = "gaussian-copula";
const small = new Dataset(mixedColumns(100));
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const run = (data, options) => impute(data, { method: { use, ...options }, workers: 1 });
const first = async (data, estimand, method) =>
  (await estimate(data, { estimand, method, workers: 1 })).estimates[0];

test("a nominal column's latents are named for their levels", async () => {
  const { details } = await run(small, { m: 1 });
  expect(details.latents.join(" ")).toMatch(/^x b o g=\d g=\d$/);
  expect(details.covariance[3][3]).toBeCloseTo(1, 12);
});

test("a prediction is refused for a regression, for several imputations and under a design", async () => {
  const method = { use, point: "mode" };
  await expect(first(small, "lm(x ~ b)", method)).rejects.toThrow("with option point is not valid");
  await expect(run(small, { point: "mode", m: 3 })).rejects.toThrow(
    "every imputation would be the same",
  );
  const weighted = small.withColumns([column("w", "continuous", Array(100).fill(2))]);
  await expect(
    estimate(weighted, { estimand: "mean(x)", method, design: { weights: "w" } }),
  ).rejects.toThrow("does not allow for a survey design");
});

test("an early stop, rough integrals and pooled levels are announced", async () => {
  expect(codes(await run(small, { iterations: 2 }))).toContain("not-converged");
  expect(codes(await run(small, { m: 1, points: 16, max_points: 16, precision: 0.001 }))).toContain(
    "imprecise-integrals",
  );
  const site = column(
    "site",
    "nominal",
    Array.from({ length: 100 }, (_, i) => (i < 4 ? i + 1 : 0)),
    5,
  );
  expect(codes(await run(small.withColumns([site]), { m: 1 }))).toContain("pooled-levels");
});
