import { expect, test } from "vitest";
import { dataset, defineMethod, estimate, impute } from "../../src/index.js";

const y = [2, 4, 9, 5, 10];
const data = dataset({ y, x: [1, 2, null, 4, 7] });
const mean = async (run, extra = {}) =>
  (
    await estimate(data, {
      estimand: "mean(y)",
      method: defineMethod({ name: "own", run }),
      ...extra,
    })
  ).estimates[0];

test("replicate weights give the jackknife, which for a mean is s²/n", async () => {
  const replicate = (index) => ({ data, weights: Float64Array.from(y, (_, i) => +(i !== index)) });
  const variance = {
    kind: "replicates",
    count: 5,
    scale: 4 / 5,
    centre: "estimate",
    df: 4,
    replicate,
  };
  const found = await mean(() => ({
    shape: "weighted",
    data,
    rows: data.completeRows([]),
    variance,
  }));
  expect(found.se ** 2).toBeCloseTo(11.5 / 5, 12);
  // t.test(c(2, 4, 9, 5, 10)) in R.
  expect(found.lower).toBeCloseTo(1.789313, 5);
});

test("draws are summarised by their mean, spread and percentiles", async () => {
  const found = await mean(
    () => ({ shape: "draws", count: 5, draw: (index) => ({ data: data.take([index]) }) }),
    { level: 0.5 },
  );
  expect(found).toMatchObject({ estimate: 6, lower: 4, upper: 9 });
  expect(found.se ** 2).toBeCloseTo(11.5, 12);
});

test("a direct estimate keeps its own limits, and otherwise gets normal ones", async () => {
  const direct = (given) => mean(() => ({ shape: "direct", estimate: () => given }));
  expect(await direct({ estimate: 1, se: 1, lower: 0, upper: 5 })).toMatchObject({
    lower: 0,
    upper: 5,
  });
  expect((await direct({ estimate: 1, se: 1 })).upper).toBeCloseTo(2.959964, 6);
});

test("a method that leaves a hole, or returns no result, is told so", async () => {
  const keep = defineMethod({
    name: "keep",
    run: () => ({
      shape: "weighted",
      data,
      rows: data.completeRows([]),
      variance: { kind: "sample" },
    }),
  });
  await expect(estimate(data, { estimand: "mean(x)", method: keep })).rejects.toThrow(
    /column "x".*leaves 1 of its values missing/,
  );
  await expect(mean(() => undefined)).rejects.toThrow(/returned undefined/);
  await expect(mean(() => ({ shape: "table" }))).rejects.toThrow(/shape is "table"/);
});

test("complete-case drops rows by the estimand's columns, or by those it is given", async () => {
  const means = async (method) =>
    (await estimate(data, { estimand: ["mean(y)", "mean(x)", "total(x)"], method })).estimates.map(
      ({ estimate }) => estimate,
    );
  expect(await means("complete-case")).toEqual([6, 3.5, 17.5]);
  expect(await means({ use: "complete-case", columns: "x" })).toEqual([5.25, 3.5, 17.5]);
  expect([...(await impute(data, { method: "complete-case" })).weights]).toEqual([
    1.25, 1.25, 0, 1.25, 1.25,
  ]);
});

test("the covariance of the estimates comes as a Matrix", async () => {
  const { covariance, estimates } = await estimate(data, {
    estimand: "lm(y ~ x)",
    method: "complete-case",
  });
  expect(covariance.get(1, 1)).toBeCloseTo(estimates[1].se ** 2, 12);
  expect(covariance.get(0, 1)).toBeCloseTo(-3.5 * covariance.get(1, 1), 12);
});

test.each([
  [{ method: "full-data" }, /column "x": full-data needs it complete/],
  [{ method: "complete" }, /no method "complete"/],
  [{ method: { use: "complete-case", column: "x" } }, /Did you mean "columns"/],
  [{ methods: "chained" }, /Did you mean "method"/],
  [{ level: 95 }, /option level of estimate/],
  [{ method: "mean-imputation", estimand: "median(x)" }, /not valid for the spread or shape/],
])("%j is refused with its cause", async (options, message) => {
  await expect(estimate(data, { estimand: "mean(x)", ...options })).rejects.toThrow(message);
});
