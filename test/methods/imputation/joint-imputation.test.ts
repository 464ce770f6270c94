import { expect, test } from "vitest";
import { Dataset, estimate } from "../../../src/index.js";
import { mixedColumns } from "../../models/copula-data.js";

test("the mean of a column that got its likeliest categories comes with a warning", async () => {
  const method = { use: "principal-components", components: 1, resamples: 2 };
  const data = new Dataset(mixedColumns(60));
  const warned = async (estimand) =>
    (await estimate(data, { estimand, method })).diagnostics.some(
      ({ code }) => code === "not-a-mean",
    );
  expect([await warned("mean(b)"), await warned("mean(x)")]).toEqual([true, false]);
});
