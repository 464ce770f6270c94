import { expect, test } from "vitest";
import { runStudy } from "../../src/index.js";

const study = (estimands, methods) =>
  runStudy(
    `lacuna: 1
replications: 2
data:
  size: 4
  variables: { y: row(), top: { value: row() == 4, latent: true } }
missingness: { y: { missing: top } }
estimands: ${JSON.stringify(estimands)}
methods: ${JSON.stringify(methods)}
metrics: [mean]`,
    { workers: 1 },
  );

test("a gap earns nothing unless it is imputed, and the error is of the rows asked for", async () => {
  const { summary } = await study(
    {
      top: 'percentile_error(higher = y, loss = "bias", where = top)',
      all: "percentile_error(higher = [y])",
      crps: 'percentile_error(higher = y, loss = "crps")',
    },
    { Gaps: "complete-case", Mean: "mean-imputation" },
  );
  // True ranks 1, 2, 3, 4 become 2, 3, 4, 1 with the gap, and 1, 2.5, 4, 2.5 with the mean.
  expect(summary.map(({ value }) => value)).toEqual([-0.75, 0.375, 0.375, -0.375, 0.1875, 0.1875]);
});

test("an unknown column or loss is refused before any work", async () => {
  await expect(
    study({ e: "percentile_error(higher = z)" }, { A: "complete-case" }),
  ).rejects.toThrow('no column "z"');
  await expect(
    study({ e: 'percentile_error(y, loss = "rmse")' }, { A: "complete-case" }),
  ).rejects.toThrow('no loss "rmse"');
});

test("r_hat has a result only for a method with chains", async () => {
  const { summary } = await study(
    { r: "r_hat(y)" },
    { A: "complete-case", MI: { use: "chained", iterations: 40 } },
  );
  const found = summary.filter(({ value }) => Number.isFinite(value));
  expect(found.map(({ method }) => method)).toEqual(["MI"]);
  expect(Math.abs(found[0].value - 1)).toBeLessThan(0.1);
});
