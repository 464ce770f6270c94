import { expect, test } from "vitest";
import { Dataset, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { mean } from "../../../src/numerics/vectors.js";
import { column } from "../../models/copula-data.js";

const random = RandomStream.from("iterated forests");
const run = (columns, options) =>
  impute(new Dataset(columns), { method: { use: "iterated-forests", trees: 20, ...options } });
const lose = (values, part) => values.map((value, i) => (i % 5 === part ? Number.NaN : value));

test("it recovers a relation that no correlation shows, and says when it stops early", async () => {
  const x = random.uniforms(400).map((u) => 2 * u - 1);
  const y = x.map((value) => value * value);
  const columns = [
    column(
      "y",
      "continuous",
      y.map((value, i) => (i % 10 < 2 ? Number.NaN : value)),
    ),
    column(
      "x",
      "continuous",
      x.map((value, i) => (i % 10 > 6 ? Number.NaN : value)),
    ),
  ];
  const errorOf = async (options) => {
    const { rows, draws } = (await run(columns, options)).columns[0];
    return mean(draws[0].map((value, k) => (value - y[rows[k]]) ** 2));
  };
  // The variance of y is 4 / 45.
  expect(await errorOf({})).toBeLessThan(0.1 * (4 / 45));
  expect((await run(columns, { iterations: 1 })).diagnostics.map(({ code }) => code)).toEqual([
    "not-converged",
  ]);
});

test("balanced classes impute a rare level where it is commoner than usual, though never likeliest", async () => {
  const group = Array.from({ length: 1000 }, (_, i) => i % 2);
  const rare = group.map((code) => +(random.uniform() < (code ? 0.3 : 0.02)));
  const columns = [column("group", "binary", group, 2), column("rare", "binary", lose(rare, 0), 2)];
  expect(mean((await run(columns)).columns[0].draws[0])).toBe(0);
  const { rows, draws } = (await run(columns, { classes: "balanced" })).columns[0];
  expect([...draws[0]]).toEqual([...rows].map((row) => group[row]));
});

test("the units of one column do not change the others' imputations", async () => {
  const x = random.normals(60);
  const [y, w] = [1, 2].map((part) =>
    lose(
      x.map((value) => value + random.normal()),
      part,
    ),
  );
  const imputed = (scale) =>
    run([
      column("x", "continuous", x),
      column("y", "continuous", y),
      column(
        "w",
        "continuous",
        w.map((value) => scale * value),
      ),
    ]);
  expect((await imputed(1024)).columns[0]).toEqual((await imputed(1)).columns[0]);
});
