import { expect, test } from "vitest";
import { Dataset, impute } from "../../src/index.js";
import { nearestStarts } from "../../src/methods/chained/nearest-starts.js";
import { variableOf } from "../../src/methods/chained/variable.js";
import { RandomStream } from "../../src/numerics/random.js";
import { gather, mean } from "../../src/numerics/vectors.js";
import { INCOMPLETE } from "../models/vine/worked-example.js";

const numbers = (name, values) => ({ name, type: "continuous", values });
const random = RandomStream.from(2025);
const x = random.normals(500);
const y = x.map((value) => value + 0.3 * random.normal());
const incomplete = new Dataset([
  numbers("x", x),
  numbers(
    "y",
    y.map((value, i) => (x[i] + 1.5 * random.normal() > 0.5 ? NaN : value)),
  ),
]);

async function imputedY(options, data = incomplete) {
  const method = { use: "chained", imputer: "d-vine", iterations: 1, ...options };
  const [{ rows, draws }] = (await impute(data, { method, workers: 1 })).columns;
  return { rows, draws, bias: mean(Float64Array.from(draws, mean)) - mean(gather(y, rows)) };
}

test("missingness that depends on a predictor biases the fit to all rows, but not the default", async () => {
  expect(Math.abs((await imputedY({})).bias)).toBeLessThan(0.1);
  expect((await imputedY({ fit_on: "all" })).bias).toBeLessThan(-0.15);
});

test("empirical margins impute observed values, and kernel margins new ones", async () => {
  const seen = new Set(incomplete.column("y").values);
  const settings = { m: 1, families: ["gaussian"] };
  expect((await imputedY(settings)).draws[0].every((value) => seen.has(value))).toBe(true);
  expect(
    (await imputedY({ ...settings, margins: "kernel" })).draws[0].some((value) => seen.has(value)),
  ).toBe(false);
});

test("a nominal predictor counts whatever the order of its levels", async () => {
  const group = x.map((_, i) => i % 3);
  const values = x.map((value, i) => (i % 5 === 0 ? NaN : value + 10 * (group[i] === 1)));
  const data = new Dataset([
    { name: "g", type: "nominal", levels: ["a", "b", "c"], values: group },
    numbers("y", values),
  ]);
  const { rows, draws } = await imputedY({ m: 2 }, data);
  expect(mean(draws[0].map((value, k) => +(value > 5 === (group[rows[k]] === 1))))).toBeGreaterThan(
    0.9,
  );
});

const example = new Dataset([
  numbers("y1", INCOMPLETE[0]),
  numbers("y2", INCOMPLETE[1]),
  { name: "y3", type: "binary", levels: ["F", "T"], values: INCOMPLETE[2] },
]);

test("the thesis's procedure runs on its example, from the neighbours that it prints", async () => {
  const pools = nearestStarts(
    example.columns.map((column, j) => variableOf(column, j, false)),
    5,
  );
  expect([...pools({ target: 1, predictors: [0, 2] })[0]]).toEqual([7.58, 5.41, 7.66, 6.93, 6.46]);
  const method = {
    use: "chained",
    imputer: "d-vine",
    start: "nearest",
    margins: "kernel",
    fit_on: "all",
    m: 1,
    iterations: 2,
  };
  const { columns } = await impute(example, { method });
  expect(columns[0].draws[0].every((value) => value > 2 && value < 10)).toBe(true);
});

test("a nearest start reaches the chains", async () => {
  // The first column is drawn from the second's starting values, which alone can know of x.
  const noisy = (name) =>
    numbers(
      name,
      x.map((value, i) => (i % 4 === 0 ? NaN : value + 0.4 * random.normal())),
    );
  const data = new Dataset([numbers("x", x), noisy("a"), noisy("b")]);
  const error = async (start) => {
    const { rows, draws } = await imputedY(
      { imputer: "normal", m: 1, predictors: { a: "b", b: "x" }, start },
      data,
    );
    return mean(draws[0].map((value, k) => Math.abs(value - x[rows[k]])));
  };
  expect(await error("nearest")).toBeLessThan(0.7);
  expect(await error("random")).toBeGreaterThan(0.9);
});
