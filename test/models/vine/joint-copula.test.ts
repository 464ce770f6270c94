import { describe, expect, test } from "vitest";
import { archimedeanCopula } from "../../../src/models/vine/joint-archimedean.js";
import { ellipticalCopula, ellipticalLikelihood } from "../../../src/models/vine/joint-copula.js";
import { logDensities } from "../../../src/numerics/copulas/pair-copula.js";
import { copulaData } from "../../../src/numerics/copulas/uniforms.js";

const row = Float64Array.of(0.3, 0.55, 0.4, 0.7, 0.62);
const sampleOf = (observed) => ({
  size: 5,
  u: row,
  weights: Float64Array.of(1),
  groups: [{ from: 0, to: 1, observed }],
});
const correlation = new Float64Array(25).map(
  (_, at) => 0.6 ** Math.abs((at % 5) - Math.floor(at / 5)),
);
const elliptical = (df) => ({
  copula: ellipticalCopula(correlation, 5, df),
  logLikelihood: (sample) => ellipticalLikelihood(sample, df)(correlation),
});

describe.each([
  ["gaussian", 0, [0.6], elliptical(Infinity)],
  ["t", 0, [0.6, 4], elliptical(4)],
  ["clayton", 180, [29 ** 0.3 - 1], archimedeanCopula("clayton", true, 0.3, 5)],
  ["gumbel", 0, [20 ** 0.3], archimedeanCopula("gumbel", false, 0.3, 5)],
  ["frank", 0, [5], archimedeanCopula("frank", false, 0.5, 5)],
])("the joint %s copula", (family, rotation, parameters, { copula, logLikelihood }) => {
  test("has the pair copula as its margin", () => {
    const [a, b] = [0, 1].map((j) => copulaData(Float64Array.of(1), Float64Array.of(row[j])));
    expect(logLikelihood(sampleOf([0, 1]))).toBeCloseTo(
      logDensities({ family, rotation, parameters }, a, b)[0],
      8,
    );
  });

  test.each([1, 2, 4])(
    "has, given %i coordinates, the conditional law that its densities imply",
    (j) => {
      const given = [0, 1, 2, 3].slice(0, j);
      const { cdf, quantile } = copula(j, given)(row);
      const ratio = Math.exp(
        logLikelihood(sampleOf([...given, j])) - logLikelihood(sampleOf(given)),
      );
      expect((cdf(row[j] + 1e-5) - cdf(row[j] - 1e-5)) / 2e-5).toBeCloseTo(ratio, 5);
      expect(cdf(quantile(0.37))).toBeCloseTo(0.37, 9);
    },
  );
});
