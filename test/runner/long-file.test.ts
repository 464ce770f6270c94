import { expect, test } from "vitest";
import { estimate, impute, longFormat, readData } from "../../src/index.js";

const penguins = await readData("examples/penguins.csv");
const imputed = await impute(penguins, { method: { use: "chained", m: 3, iterations: 2 } });
const long = longFormat(imputed);
const estimand = "lm(body_mass_g ~ sex)";
const where = (keep) =>
  long.take(
    [...long.modelled(".imp").values.keys()].filter((row) =>
      keep(long.modelled(".imp").values[row], row),
    ),
  );

test("a long file is pooled to the numbers of its imputations, with or without the original", async () => {
  const { estimates } = await estimate(imputed, { estimand });
  expect((await estimate(long, { estimand })).estimates).toEqual(estimates);
  expect(
    (
      await estimate(
        where((imp) => imp > 0),
        { estimand },
      )
    ).estimates,
  ).toEqual(estimates);
});

test("a long file is pooled under a design", async () => {
  const design = { weights: "bill", cluster: "island" };
  const data = penguins.withColumns([
    {
      name: "bill",
      type: "continuous",
      values: Float64Array.from({ length: 344 }, (_, i) => 1 + (i % 3)),
    },
  ]);
  const own = await impute(data, { design, method: { use: "chained", m: 3, iterations: 2 } });
  const { estimates } = await estimate(own, { estimand });
  expect((await estimate(longFormat(own), { estimand, design })).estimates).toEqual(estimates);
});

test("Lacuna's own output is never taken for plain rows", async () => {
  await expect(estimate(long, { estimand, method: "complete-case" })).rejects.toThrow(
    "several imputations",
  );
  await expect(
    estimate(
      where((_, row) => row !== 400),
      { estimand },
    ),
  ).rejects.toThrow("the same rows");
  const weighted = longFormat(await impute(penguins, { method: "propensity" }));
  await expect(estimate(weighted, { estimand, method: "complete-case" })).rejects.toThrow(
    "no weights",
  );
});
