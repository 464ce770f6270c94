import { expect, test } from "vitest";
import { estimate, FitError } from "../../../src/index.js";
import { expectClose, items, nudgedErrors, R, weighted } from "./reference.js";

const method = "pattern-propensity";
const estimand = ["mean(y2)", "gk_gamma(y1, y2)", "total(y1)"];
const under = async (w, design = {}) =>
  (await estimate({ ...items, w }, { estimand, method, design: { weights: "w", ...design } }))
    .estimates;

test("a margin uses every row that has it, and a pair the complete rows, as with nnet::multinom", async () => {
  const [mean, gamma] = await under(weighted.w);
  expectClose([mean.estimate, gamma.estimate], R.patterns, 6);
});

test("the variance is that of numerical derivatives of the whole procedure", async () => {
  const expected = await nudgedErrors(weighted.w, async (w) =>
    (await under(w)).map((entry) => entry.estimate),
  );
  const ratios = (estimates) => estimates.map(({ se }, k) => se / expected[k]);
  expectClose(ratios(await under(weighted.w)), [1, 1, 1], 3);
  // The jackknife differs by terms of the order of one over the 60 or so complete rows.
  for (const ratio of ratios(await under(weighted.w, { variance: "jackknife" }))) {
    expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
  }
});

test("with two patterns, it is propensity", async () => {
  const data = { x: items.x, y2: items.y2 };
  const [ours, theirs] = await Promise.all(
    [method, "propensity"].map(
      async (use) => (await estimate(data, { estimand: "mean(y2)", method: use })).estimates[0],
    ),
  );
  expectClose([ours.estimate, ours.se], [theirs.estimate, theirs.se], 5);
});

test("a pattern that a predictor separates is an error", async () => {
  const z = items.y1.map((y) => +(y === null));
  await expect(estimate({ ...items, z }, { estimand, method })).rejects.toThrow(FitError);
});
