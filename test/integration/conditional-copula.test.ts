import { expect, test } from "vitest";
import { Dataset, impute } from "../../src/index.js";
import { binomialLevels } from "../../src/methods/imputation/binomial-levels.js";
import { RandomStream } from "../../src/numerics/random.js";
import { drawGamma } from "../../src/numerics/samplers.js";
import { covariance, gather, mean, variance } from "../../src/numerics/vectors.js";

const ROWS = 300;
const random = RandomStream.from(2025);
const numbers = (name, values) => ({ name, type: "continuous", values });
const lose = (values, step = 3) => values.map((value, i) => (i % step === 0 ? NaN : value));
const run = (columns, options) =>
  impute(new Dataset(columns), {
    method: { use: "conditional-copula", m: 2, ...options },
    workers: 1,
  });
const x = random.normals(ROWS);

test("it finds a Clayton copula, or its survival copula, in incomplete rows", async () => {
  // Marshall and Olkin's construction from a gamma frailty.
  const frailty = x.map(() => drawGamma(random, 0.5));
  const u = [2, 3, 5].map((step) =>
    lose(
      frailty.map((v) => (1 - Math.log(random.uniform()) / v) ** -0.5),
      step,
    ),
  );
  const families = async (sign) =>
    (
      await run(
        u.map((own, j) =>
          numbers(
            `u${j}`,
            own.map((v) => sign * v),
          ),
        ),
        { m: 1 },
      )
    ).details.families;
  expect([await families(1), await families(-1)]).toEqual([["clayton"], ["survival clayton"]]);
});

test("only unstructured correlations keep dependence of both signs", async () => {
  const near = (sign) => x.map((value) => sign * value + 0.5 * random.normal());
  const columns = [numbers("x", x), numbers("w", near(1)), numbers("y", lose(near(-1)))];
  const slope = async (correlation) => {
    const [{ rows, draws }] = (await run(columns, { correlation, families: ["gaussian"] })).columns;
    return covariance(draws[0], gather(x, rows)) / variance(gather(x, rows));
  };
  expect(Math.abs((await slope("unstructured")) + 1)).toBeLessThan(0.2);
  expect(await slope("exchangeable")).toBeGreaterThan(-0.7);
});

test("a nominal column's levels are put in the order of another column, with a note", async () => {
  const codes = x.map((value) => (value < -0.5 ? 1 : value < 0.5 ? 2 : 0));
  const { columns, diagnostics } = await run([
    numbers("x", x),
    { name: "g", type: "nominal", levels: ["a", "b", "c"], values: lose(codes) },
  ]);
  expect(
    mean(columns[0].draws[0].map((code, k) => +(code === codes[columns[0].rows[k]]))),
  ).toBeGreaterThan(0.8);
  expect(diagnostics.map(({ code }) => code)).toEqual(["levels-ordered"]);
});

const grades = x.map((value) => Math.min(Math.max(Math.round(value + 3), 1), 5));
const ordinal = { name: "y", type: "ordinal", levels: [..."abcdefg"], values: lose(grades) };

test("a binomial draw spans the observed levels, with the imputed number as its mean", () => {
  const draws = [new Float64Array(4000).fill(2), Float64Array.of(-3, 9)];
  const found = binomialLevels(
    new Dataset([ordinal]),
    { name: "y", draws },
    RandomStream.from(1),
  ).draws;
  expect(mean(found[0])).toBeCloseTo(2, 1);
  expect(variance(found[0])).toBeCloseTo(0.75, 1);
  expect([...found[1]]).toEqual([1, 5]);
});

test.each(["conditional-copula", "bootstrap-em"])(
  "binomial levels in %s follow the predictor, with their own noise",
  async (use) => {
    const [{ rows, draws }] = (await run([numbers("x", x), ordinal], { use, ordinal: "binomial" }))
      .columns;
    const errors = draws[0].map((code, k) => code - grades[rows[k]]);
    expect(draws[0].every((code) => Number.isInteger(code) && code >= 1 && code <= 5)).toBe(true);
    expect(variance(errors)).toBeGreaterThan(0.5);
    expect(variance(errors)).toBeLessThan(1.4);
  },
);
