import { describe, expect, test } from "vitest";
import { expectRelative } from "../../estimands/reference.js";
import { R, run, withColumns, working } from "./reference.js";

describe.each([
  ["biased_sample", { use: "biased-sample-el" }],
  ["split_sample", { use: "split-sample-el" }],
  ["whole_sample", { use: "whole-sample-el", fit: "likelihood" }],
  ["whole_sample_joint", { use: "whole-sample-el" }],
])("%s", (key, options) => {
  const method = { ...options, ...working };

  test.each([
    ["", {}],
    [
      ", whatever the predictors' units",
      { x: R.data.x.map((x) => 1e6 + 1e3 * x), z: R.data.z.map((z) => z / 1e5) },
    ],
  ])("has R's estimate and infinitesimal jackknife%s", async (_, columns) => {
    const { estimate, se } = await run(method, { input: withColumns(columns) });
    expectRelative([estimate], [R[key].estimate], 1e-5);
    expectRelative([se], [R[key].se], 1e-3);
  });

  test("gives the post-stratified mean when both models are one category", async () => {
    const g = R.data.x.map((x) => +(x > 0));
    const input = withColumns({ g });
    const cells = await run({ use: "propensity", response: "g" }, { input });
    const ours = await run({ ...options, response: "g", predictors: "g" }, { input });
    expectRelative([ours.estimate, ours.se], [cells.estimate, cells.se], 1e-4);
  });

  test("needs something to calibrate on", async () => {
    await expect(run({ ...method, predictors: 1 })).rejects.toThrow(/nothing to calibrate on/);
  });
});
