import { describe, expect, test } from "vitest";
import { dataset, estimate } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { expectRelative } from "../../estimands/reference.js";
import {
  codes,
  DESIGNS,
  errors,
  expectReference,
  expit,
  R,
  run,
  simulated,
  values,
} from "./reference.js";

const models = { response: "x", predictors: "u" };
const augmented = { use: "augmented-propensity", ...models };
const robust = { use: "doubly-robust", ...models };
const leastVariance = { outcome_fit: "least-variance" };

describe.each(Object.keys(DESIGNS))("against stacked equations in R, on %s rows", (name) => {
  test.each([
    ["augmented", augmented, "mean(y)"],
    ["augmented_binary", augmented, "mean(b)"],
    ["robust", robust, "mean(y)"],
    ["robust_binary", robust, "mean(b)"],
  ])("%s has the same estimate and sandwich variance", async (key, method, estimand) => {
    expectReference(await run(method, estimand, DESIGNS[name]), R[name][key]);
  });
});

test.each([{ use: "propensity", response: "x" }, augmented, robust])(
  "the pseudo-values of $use give V1 and V2 of Kim and Riddles",
  async (method) => {
    const [sampling, response] = R.pseudo_values[method.use];
    const design = { weights: "five", strata: "h", fpc: 200, population_size: 800 };
    const rows = dataset({ ...R.data, five: R.data.x.map(() => 5) });
    const paper = { ...method, variance: "pseudo-values", form: "unnormalised" };
    const [whole] = await run(paper, "mean(y)", design, rows);
    const [fixed] = await run({ ...paper, fixed_response: true }, "mean(y)", design, rows);
    expectRelative([fixed.se ** 2, whole.se ** 2], [sampling, sampling + response], 1e-7);
  },
);

test("the least-variance fit is the minimum that optim finds", async () => {
  const estimates = await run(
    { ...robust, ...leastVariance },
    ["mean(y)", "mean(b)"],
    DESIGNS.clustered,
  );
  expectRelative(values(estimates), R.least_variance, 1e-6);
});

test("a minimum that a full Newton step would leap past is found", async () => {
  const random = RandomStream.from("overshoot", 11);
  const x = random.normals(400).map((v) => v + 1);
  const outcome = (v) => +(random.uniform() < expit(1.5 - 0.25 * (v - 1.5) ** 2));
  const y = x.map((v) => (random.uniform() < expit(1.5 - 0.7 * v) ? outcome(v) : Number.NaN));
  const method = { use: "augmented-propensity", ...leastVariance };
  const result = await estimate(dataset({ x, y }), { method, estimand: "mean(y)" });
  expect(codes(result)).not.toContain("likelihood-fallback");
});

test("a criterion without a minimum falls back on likelihood, and says so", async () => {
  const rows = dataset({
    ...R.data,
    b: R.data.b.map((b, i) => (b === null ? b : +(R.data.u[i] > 0))),
  });
  const result = await estimate(rows, {
    method: { ...robust, ...leastVariance },
    estimand: "mean(b)",
  });
  expect(codes(result)).toContain("likelihood-fallback");
  expect(result.estimates).toEqual(await run(robust, "mean(b)", undefined, rows));
});

test.each([
  [augmented, "lm(y ~ u).u"],
  [{ ...augmented, ...leastVariance }, "mean(y)"],
  [robust, "ratio(y, b)"],
])("the linearisation of %o for %s is near the jackknife", async (method, estimand) => {
  const [linear, replicated] = await Promise.all(
    ["linearised", "jackknife"].map((variance) =>
      run(method, estimand, { ...DESIGNS.clustered, variance }),
    ),
  );
  expectRelative(errors(linear), errors(replicated), 0.15);
});

test("the outcome's units and origin change nothing", async () => {
  const rows = dataset({ ...R.data, y: R.data.y.map((y) => y && 1e9 + 1e6 * y) });
  for (const method of [augmented, robust, { ...augmented, ...leastVariance }]) {
    const [{ estimate, se }] = await run(method);
    expectReference(await run(method, "mean(y)", undefined, rows), {
      estimate: [1e9 + 1e6 * estimate],
      se: [1e6 * se],
    });
  }
});

describe("double robustness", () => {
  // The mean is 1. Both truths are quadratic in x, so a model in x alone is wrong.
  const rows = simulated(
    20_000,
    (x) => x + x * x,
    (x) => expit(0.5 * x + 0.6 * x * x - 0.5),
  );
  const [right, wrong] = ["x + I(x^2)", "x"];
  const distance = async (method) => {
    const [{ estimate, se }] = await run(method, "mean(y)", undefined, rows);
    return Math.abs(estimate - 1) / se;
  };

  describe.each([
    { use: "doubly-robust" },
    { use: "augmented-propensity" },
    { use: "augmented-propensity", ...leastVariance },
  ])("%o", (method) => {
    test("is unbiased when only the outcome model is wrong", async () => {
      expect(await distance({ ...method, response: right, predictors: wrong })).toBeLessThan(3);
    });
    test("is unbiased when only the response model is wrong", async () => {
      expect(await distance({ ...method, response: wrong, predictors: right })).toBeLessThan(3);
    });
    test("is biased when both are wrong", async () => {
      expect(await distance({ ...method, response: wrong, predictors: wrong })).toBeGreaterThan(8);
    });
  });

  test("plain weights are biased by the wrong response model", async () => {
    expect(await distance({ use: "propensity", response: wrong })).toBeGreaterThan(8);
  });
});
