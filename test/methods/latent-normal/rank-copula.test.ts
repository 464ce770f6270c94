import { expect, test } from "vitest";
import { mean } from "../../../src/numerics/vectors.js";
import { drawsOf, run, simulator, table } from "./simulate.js";

test("the imputations follow any increasing transformation of the columns", async () => {
  const { noise, each, lose } = simulator(60, "ranks");
  const [x, e] = [noise(), noise()];
  const y = lose(
    each((i) => x[i] + e[i]),
    0.3,
  );
  const draw = async (columns) =>
    drawsOf(await run("rank-copula", table(columns), { m: 2, iterations: 10 }), "y");
  const plain = await draw({ x, y });
  expect(await draw({ x: x.map((v) => v ** 3), y: y.map(Math.exp) })).toEqual(plain.map(Math.exp));
});

test("under missingness at random, latent order recovers a share that observed quantiles miss", async () => {
  const { noise, each, lose } = simulator(2000, "at random");
  const [x, e] = [noise(), noise()];
  const full = each((i) => +(x[i] + e[i] > 0));
  const values = lose(full, (i) => (x[i] > 0 ? 0.8 : 0.1));
  const data = table({ x, b: ["binary", [0, 1], values] });
  const truth = mean(full.filter((_, i) => Number.isNaN(values[i])));
  const error = async (quantiles) =>
    mean(drawsOf(await run("rank-copula", data, { quantiles, m: 4, iterations: 40 }), "b")) - truth;
  // The standard error is about 0.025.
  expect(Math.abs(await error("latent"))).toBeLessThan(0.075);
  expect(await error("observed")).toBeLessThan(-0.1);
});
