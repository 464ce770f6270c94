import { expect, test } from "vitest";
import { evaluate } from "../../src/language/evaluate.js";
import { GENERATORS } from "../../src/language/generators.js";
import { parse } from "../../src/language/parse.js";
import { pbeta, pchisq, pgamma, pt } from "../../src/numerics/distributions.js";
import { pnorm } from "../../src/numerics/normal.js";
import { RandomStream } from "../../src/numerics/random.js";

const ROWS = 10_000;
const draw = (text, rows = ROWS) =>
  evaluate(parse(text), {
    rows,
    lookup: () => undefined,
    names: () => [],
    random: RandomStream.from(1, text),
  });
const binomial = (n, p) => (k) => (k < 0 ? 0 : k >= n ? 1 : pbeta(p, k + 1, n - k, true));
const poisson = (mean) => (k) => (k < 0 ? 0 : pgamma(mean, k + 1, true));

const LAWS = {
  "normal(1, 2)": (x) => pnorm((x - 1) / 2),
  "normal(variance = 4)": (x) => pnorm(x / 2),
  "lognormal(1, 0.5)": (x) => pnorm((Math.log(x) - 1) / 0.5),
  "uniform(-1, 3)": (x) => (x + 1) / 4,
  "exponential(4)": (x) => 1 - Math.exp(-4 * x),
  "exponential(scale = 4)": (x) => 1 - Math.exp(-x / 4),
  "gamma(3, 2)": (x) => pgamma(2 * x, 3),
  "gamma(0.05, scale = 2)": (x) => pgamma(x / 2, 0.05),
  "weibull(2, 3)": (x) => 1 - Math.exp(-((x / 3) ** 2)),
  "chisq(1.5)": (x) => pchisq(x, 1.5),
  "t(2.5)": (x) => pt(x, 2.5),
  "beta(2, 5)": (x) => pbeta(x, 2, 5),
  "beta(0.02, 0.5)": (x) => pbeta(x, 0.02, 0.5),
  "logistic(1, 2)": (x) => 1 / (1 + Math.exp((1 - x) / 2)),
  "bernoulli(0.3)": binomial(1, 0.3),
  "binomial(10, 0.3)": binomial(10, 0.3),
  "binomial(25, 0.9)": binomial(25, 0.9),
  "binomial(100000, 0.001)": binomial(100_000, 0.001),
  "poisson(0.4)": poisson(0.4),
  "poisson(25)": poisson(25),
  "poisson(5000)": poisson(5000),
  "categorical(0.2, 0, 0.8) + 0": (k) => [0, 0.2, 0.2, 1][k],
};

test.each(Object.entries(LAWS))("%s follows its distribution function", (text, law) => {
  const sorted = draw(text).toSorted();
  const discrete = sorted.every(Number.isInteger);
  let distance = 0;
  sorted.forEach((x, i) => {
    if (x !== sorted[i + 1]) distance = Math.max(distance, Math.abs(law(x) - (i + 1) / ROWS));
    if (discrete && x !== sorted[i - 1])
      distance = Math.max(distance, Math.abs(law(x - 1) - i / ROWS));
  });
  // Kolmogorov's critical value at level 1e-4.
  expect(distance * Math.sqrt(ROWS)).toBeLessThan(2.23);
});

test("every generator has a law above", () => {
  const covered = Object.keys(LAWS).map((text) => text.split("(")[0]);
  expect(covered).toEqual(expect.arrayContaining([...GENERATORS.keys()]));
});

test("degenerate parameters give constants", () => {
  const texts = [
    "binomial(500, 1)",
    "binomial(500, 0)",
    "poisson(0)",
    "normal(2, 0)",
    "uniform(3, 3)",
  ];
  expect(texts.map((text) => [...new Set(draw(text, 50))])).toEqual([[500], [0], [0], [2], [3]]);
});

test.each([
  ["uniform(2, 1)", "min is 2, which is above max"],
  ["normal(0, -1)", "sd must be at least 0"],
  ["normal(0, 1, variance = 1)", "both sd and variance"],
  ["bernoulli(1.2)", "expit()"],
  ["binomial(2.5, 0.5)", "a whole number"],
  ["gamma()", 'needs its argument "shape"'],
  ["categorical(0.5, 0.6)", "sum of 1"],
  ["quantile(normal(), 2)", "Use 0 to 1"],
])("%s is refused", (text, words) => {
  expect(() => draw(text, 3)).toThrow(words);
});
