import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { completeDataset, Dataset, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { column } from "../../models/copula-data.js";

const R = JSON.parse(
  readFileSync(new URL("../../fixtures/principal-components.json", import.meta.url), "utf8"),
  (_, value) => value ?? Number.NaN,
);
const run = (columns, options) =>
  impute(new Dataset(columns), { method: { use: "principal-components", ...options } });
const numeric = (all) => all.map((values, j) => column(`x${j}`, "continuous", values));

test("the predictions are those of full decompositions in R", async () => {
  const columns = [...numeric(R.numbers), column("group", "nominal", R.group, 4)];
  const completed = completeDataset(await run(columns, { components: 2, tolerance: 1e-9 }), 0);
  for (const [j, expected] of R.filled.entries())
    for (const [i, value] of expected.entries())
      expect(completed.modelled(`x${j}`).values[i]).toBeCloseTo(value, 6);
  expect([...completed.modelled("group").values]).toEqual(R.levels);
});

function lowRank(rank) {
  const random = RandomStream.from("low rank");
  const factors = [0, 1, 2].map(() => random.normals(200));
  return numeric(
    Array.from({ length: 9 }, (_, j) =>
      random
        .normals(200)
        .map((noise, i) =>
          random.uniform() < 0.1 ? Number.NaN : noise + (rank && 3 * factors[j % rank][i]),
        ),
    ),
  );
}

// A shrunken component of noise does little harm, so cross-validation may keep one.
test.each([0, 3])("cross-validation finds a rank of %i, or one more", async (rank) => {
  const { details, diagnostics } = await run(lowRank(rank));
  expect([rank, rank + 1]).toContain(details.components);
  expect(diagnostics.map(({ code }) => code)).toEqual(
    details.components === 0 ? ["no-predictors"] : [],
  );
});

test("too many components, too few tried and an early stop are announced", async () => {
  const codes = async (options) =>
    (await run(lowRank(3), options)).diagnostics.map(({ code }) => code);
  expect(await codes({ components: 20, iterations: 1 })).toEqual([
    "fewer-components",
    "not-converged",
  ]);
  expect(await codes({ max_components: 1 })).toEqual(["most-components"]);
});
