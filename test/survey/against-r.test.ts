import { describe, expect, test } from "vitest";
import { defineMethod, estimate } from "../../src/index.js";
import { DESIGN, expectClose, stored, survey } from "./stored-survey.js";

async function fit(estimand, design, method = "complete-case") {
  const { estimates, covariance } = await estimate(survey, { estimand, method, design });
  const [values, df] = ["estimate", "df"].map((key) => estimates.map((entry) => entry[key]));
  return { values, df, covariance: covariance.to1DArray() };
}

describe("estimates and covariances equal those of R's survey package", () => {
  test.each(Object.keys(stored.cases))("with %s", async (title) => {
    const { design, df, fits } = stored.cases[title];
    for (const [estimand, theirs] of Object.entries(fits)) {
      const ours = await fit(estimand, design);
      expectClose(ours.values, theirs.values, estimand);
      expectClose(ours.covariance, theirs.covariance, `covariance of ${estimand}`);
      expect(ours.df[0]).toBe(df);
    }
  });

  test.each(["linearised", "jackknife"])("for multiple imputations, %s", async (variance) => {
    const { rows, draws, [variance]: fits } = stored.imputations;
    const columns = [
      { name: "holed", rows: Int32Array.from(rows), draws: draws.map((d) => Float64Array.from(d)) },
    ];
    const method = defineMethod({
      name: "stored",
      survey: "analysis",
      run: (original) => ({ shape: "completed", imputations: { original, m: 4, columns } }),
    });
    for (const [estimand, theirs] of Object.entries(fits)) {
      const ours = await fit(estimand, { ...DESIGN, variance }, method);
      for (const key of ["values", "covariance", "df"]) expectClose(ours[key], theirs[key], key);
    }
  });
});

test("chained is analysed under the design, and says that its models are not", async () => {
  const data = survey.select(["w", "h", "psu", "x", "y", "holed"]);
  const { estimates, diagnostics } = await estimate(data, { estimand: "total(y)", design: DESIGN });
  const theirs = stored.cases["strata and clusters, linearised"].fits["total(y)"];
  expectClose([estimates[0].se ** 2], theirs.covariance);
  expect(diagnostics.map(({ code }) => code)).toContain("design-in-analysis");
});

test("adjust centres a lonely stratum's total at the mean of all clusters", async () => {
  const data = { y: [1, 3, 11], h: ["a", "a", "b"] };
  const design = { strata: "h", lonely: "adjust" };
  const { estimates } = await estimate(data, { estimand: "total(y)", method: "full-data", design });
  expect(estimates[0].se ** 2).toBeCloseTo((3 - 1) ** 2 + (11 - 5) ** 2, 12);
});

test("under average, the jackknife of a total is its linearised variance", async () => {
  const { design, fits } = stored.cases["lonely strata under average"];
  const ours = await fit("total(y)", { ...design, variance: "jackknife" });
  expectClose(ours.covariance, fits["total(y)"].covariance);
});

test("a complete-case total is the respondents' mean times the sample's weight", async () => {
  const data = survey.withColumns([
    {
      name: "r",
      type: "continuous",
      values: survey.modelled("holed").values.map((y) => +(y === y)),
    },
  ]);
  const options = { method: "complete-case", design: DESIGN };
  const estimand = ["total(holed)", "mean(y, where = r == 1) * total(r + (1 - r))"];
  const [ours, product] = (await estimate(data, { ...options, estimand })).estimates;
  expectClose([ours.estimate], [product.estimate]);
  expectClose([ours.se], [product.se]);
});

test.each(["linearised", "jackknife", "bootstrap"])(
  "a census has no %s variance",
  async (variance) => {
    expect((await fit("mean(y)", { fpc: 1, variance })).covariance[0]).toBeLessThan(1e-25);
  },
);
