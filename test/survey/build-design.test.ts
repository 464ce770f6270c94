import { expect, test } from "vitest";
import { estimate, InputError } from "../../src/index.js";

const data = {
  y: [1, 4, 2, 8, 5, 7],
  w: [2, 2, 3, 3, 2, 3],
  h: ["a", "a", "a", "b", "b", "b"],
  c: [1, 2, 2, 1, 1, 2],
  r1: [0, 4, 6, 3, 2, 3],
  r2: [4, 0, 0, 3, 2, 3],
};
const run = (design, changes = {}, method = "complete-case") =>
  estimate({ ...data, ...changes }, { estimand: "total(y)", method, design });
const supplied = { weights: "w", replicate_weights: "r", replicate_scale: 0.5 };
const clustered = { strata: "h", cluster: "c" };
const lonely = { c: [1, 2, 2, 1, 1, 1] };

test.each([
  [
    "a negative weight",
    { weights: "w" },
    { w: [2, -1, 3, 3, 2, 3] },
    /"w", row 2: The weight is -1/,
  ],
  [
    "a missing weight",
    { weights: "w" },
    { w: [2, 2, null, 3, 2, 3] },
    /"w", row 3: The weight is missing/,
  ],
  [
    "weights that are all zero",
    { weights: "w" },
    { w: Array(6).fill(0) },
    /"w": No weight is above 0/,
  ],
  ["weights that are words", { weights: "h" }, {}, /"h": It does not hold numbers/],
  ["an unknown column", { strata: "region" }, {}, /region/],
  ["an unknown option", { stratum: "h" }, {}, /stratum/],
  [
    "a missing stratum",
    clustered,
    { h: ["a", null, "a", "b", "b", "b"] },
    /"h", row 2: The stratum is missing/,
  ],
  [
    "a missing cluster",
    clustered,
    { c: [1, 2, 2, null, 1, 2] },
    /"c", row 4: The cluster is missing/,
  ],
  [
    "a stratum with one cluster",
    clustered,
    lonely,
    /stratum h = b: It has only one cluster.*set lonely/,
  ],
  [
    "a policy with nothing to go on",
    { strata: "h", cluster: "h", lonely: "average" },
    {},
    /stratum h = a.*Merge strata/,
  ],
  [
    "adjust with a jackknife",
    { ...clustered, lonely: "adjust", variance: "jackknife" },
    lonely,
    /option lonely.*adjust/,
  ],
  ["an fpc that varies", { strata: "h", fpc: "w" }, {}, /"w": It varies where h = a/],
  [
    "a population smaller than its sample",
    { strata: "h", fpc: 2 },
    {},
    /fpc: .*2 clusters where h = a, fewer than the 3/,
  ],
  [
    "a fraction of 0 as the only weight",
    { strata: "h", fpc: "f" },
    { f: [0.5, 0.5, 0.5, 0, 0, 0] },
    /"f", row 4/,
  ],
  ["groups for a bootstrap", { variance: "bootstrap", groups: 3 }, {}, /option groups/],
  ["resamples for a jackknife", { variance: "jackknife", resamples: 9 }, {}, /option resamples/],
  [
    "a prefix that matches nothing",
    { ...supplied, replicate_weights: "rw" },
    {},
    /replicate_weights.*"rw"/,
  ],
  [
    "replicates without a scale",
    { ...supplied, replicate_scale: undefined },
    {},
    /replicate_scale: The 2 replicates/,
  ],
  [
    "too many scales",
    { ...supplied, replicate_scale: [1, 1, 1] },
    {},
    /replicate_scale.*one number or 2/,
  ],
  ["replicates without full weights", { ...supplied, weights: undefined }, {}, /option weights/],
  [
    "replicates with strata",
    { ...supplied, strata: "h" },
    {},
    /option strata: Replicate weights already/,
  ],
  [
    "a replicate named twice",
    { ...supplied, replicate_weights: ["r1", "r2", "r1"] },
    {},
    /replicate_weights.*"r1" twice/,
  ],
  ["a missing replicate weight", supplied, { r2: [4, 0, 0, 3, null, 3] }, /"r2", row 5/],
  [
    "a scale without replicates",
    { replicate_scale: 1 },
    {},
    /replicate_scale: There are no replicate/,
  ],
])("%s is refused by name", async (_title, design, changes, message) => {
  const error = await run(design, changes).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a method that ignores designs is refused by name", async () => {
  await expect(run({ weights: "w" }, {}, "regression-imputation")).rejects.toThrow(
    /regression-imputation does not allow for a survey design/,
  );
});

test("weights with only two values are read as numbers, not as levels", async () => {
  const [{ estimate: total, se }] = (await run(supplied)).estimates;
  expect(total).toBe(71);
  expect(se ** 2).toBeCloseTo(0.5 * 12 ** 2 + 0.5 * 12 ** 2, 10);
});

test("a lone cluster that is its stratum's whole population needs no policy", async () => {
  const { estimates } = await run({ ...clustered, fpc: "N" }, { ...lonely, N: [4, 4, 4, 1, 1, 1] });
  expect(estimates[0].estimate).toBe(2 * 7 + 20);
  expect(estimates[0].se ** 2).toBeCloseTo(0.5 * (12 - 2) ** 2, 10);
});
