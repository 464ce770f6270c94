import { describe, expect, test } from "vitest";
import { dataset, estimate } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";
import { dot, mean, times, variance } from "../../src/numerics/vectors.js";
import { buildDesign } from "../../src/survey/build-design.js";
import { covarianceOfTotals } from "../../src/survey/linearisation.js";
import { replicateWeights } from "../../src/survey/replicate-weights.js";
import { DESIGN, survey } from "./stored-survey.js";

const y = survey.modelled("y").values;
const designOf = (options) => buildDesign(survey, options).design;

function varianceOfTotal(design, seed) {
  const { count, scales, centre, weightsAt } = replicateWeights(design, RandomStream.from(seed));
  const totals = Float64Array.from({ length: count }, (_, r) => dot(y, weightsAt(r)));
  const middle = centre === "mean" ? mean(totals) : dot(y, design.weights);
  return totals.reduce((sum, total, r) => sum + scales[r] * (total - middle) ** 2, 0);
}

describe("over its random choices, the variance of a total is the linearised one", () => {
  const poisson = survey.modelled("w").values.map((w) => 1 / w);
  const lonely = { ...DESIGN, strata: "lone", lonely: "average" };
  test.each([
    ...[2, 3, 8].map((groups) => [`${groups} groups`, designOf({ ...DESIGN, groups })]),
    ["groups with an fpc", designOf({ ...DESIGN, fpc: "N", groups: 4 })],
    ["groups of units", designOf({ weights: "w", groups: 10 })],
    ["groups with lonely strata", designOf({ ...lonely, groups: 4 })],
    ["the bootstrap", designOf({ ...DESIGN, resamples: 4 })],
    ["the bootstrap with an fpc", designOf({ ...DESIGN, fpc: "N", resamples: 4 })],
    ["the bootstrap with lonely strata", designOf({ ...lonely, resamples: 4 })],
    ["a Poisson sample's bootstrap", { ...designOf({ weights: "w", resamples: 4 }), poisson }],
  ])("for %s", (title, design) => {
    const [target] = covarianceOfTotals([times(y, design.weights)], design);
    const ratios = Float64Array.from(
      { length: 1500 },
      (_, k) => varianceOfTotal(design, title + k) / target,
    );
    const error = Math.sqrt(variance(ratios) / ratios.length);
    expect(error).toBeLessThan(0.04);
    expect(Math.abs(mean(ratios) - 1)).toBeLessThan(3.5 * error);
  });

  test("and exactly so for a Poisson sample's jackknife", () => {
    const design = { ...designOf({ weights: "w", variance: "jackknife" }), poisson };
    const byHand = poisson.reduce((sum, p, i) => sum + (1 - p) * (y[i] / p) ** 2, 0);
    expect(varianceOfTotal(design, 1) / byHand).toBeCloseTo(1, 12);
    expect(covarianceOfTotals([times(y, design.weights)], design)[0] / byHand).toBeCloseTo(1, 12);
  });
});

describe("a grouped jackknife", () => {
  const replicatesOf = (h, groups) => {
    const { design } = buildDesign(dataset({ h }), { strata: "h", groups });
    const { weightsAt } = replicateWeights(design, RandomStream.from(1));
    return Array.from({ length: groups }, (_, r) => [...weightsAt(r)]);
  };

  test("deletes each unit exactly once when the groups are equal", () => {
    for (const groups of [2, 3, 7, 21]) {
      const replicates = replicatesOf(Array(42).fill(1), groups);
      for (let i = 0; i < 42; i++) expect(replicates.filter((w) => w[i] === 0)).toHaveLength(1);
    }
  });

  test("does not waste its groups on mirror images when strata have two clusters", () => {
    const [first, second] = replicatesOf(
      Array.from({ length: 80 }, (_, i) => i >> 1),
      10,
    );
    expect(Math.max(...first.map((w, i) => Math.abs(w + second[i] - 2)))).toBeGreaterThan(0.5);
  });

  test("is announced when it stands in for a long jackknife", async () => {
    const data = { y: Array.from({ length: 1200 }, (_, i) => (i % 5 ? Math.sin(i) : null)) };
    const { estimates, diagnostics } = await estimate(data, {
      estimand: "mean(y)",
      method: "hot-deck",
    });
    expect(estimates[0].df).toBe(99);
    expect(diagnostics).toMatchObject([{ code: "fewer-replicates" }]);
  });
});

test("intervals have no more degrees of freedom than the replicates give", async () => {
  const df = async (options) => {
    const design = { ...DESIGN, ...options };
    return (await estimate(survey, { estimand: "mean(y)", method: "full-data", design }))
      .estimates[0].df;
  };
  expect([
    await df({}),
    await df({ groups: 5 }),
    await df({ resamples: 4 }),
    await df({ df: 30 }),
  ]).toEqual([10, 4, 3, 30]);
});

test("a jackknifed quantile comes with a warning, and a bootstrapped one does not", async () => {
  const codes = async (variance) => {
    const options = { estimand: "median(y)", method: "full-data", design: { ...DESIGN, variance } };
    return (await estimate(survey, options)).diagnostics.map(({ code }) => code);
  };
  expect(await codes("jackknife")).toEqual(["jackknife-quantile"]);
  expect(await codes("bootstrap")).toEqual([]);
});
