import { expect, test } from "vitest";
import { Dataset, impute } from "../../../src/index.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { drawPoisson } from "../../../src/numerics/samplers.js";
import { mean, sum, variance } from "../../../src/numerics/vectors.js";
import { awkwardCases } from "../awkward-data.js";

const poisson = (m = 5) => ({ method: { use: "chained", imputer: { y: "poisson" }, m } });
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Two groups of 100 rows. In the second, y is observed in the first 40 only. */
function groups(rate) {
  const random = RandomStream.from("poisson imputer");
  const g = Float64Array.from({ length: 200 }, (_, i) => +(i >= 100));
  const y = g.map((level, i) => (i < 140 ? drawPoisson(random, rate(level, i)) : Number.NaN));
  const data = new Dataset([
    { name: "g", type: "binary", levels: ["a", "b"], values: g },
    { name: "y", type: "count", values: y },
  ]);
  return { data, total: sum(y.subarray(100, 140)) };
}

test("a group's imputed total has the mean and variance of its posterior predictive law", async () => {
  const { data, total } = groups((level) => 1 + 5 * level);
  const imputed = await impute(data, poisson(600));
  const totals = Float64Array.from(imputed.columns[0].draws, sum);
  const [centre, spread] = [1.5 * total, 1.5 * total * (1 + 1.5)];
  expect(Math.abs(mean(totals) - centre)).toBeLessThan(4 * Math.sqrt(spread / 600));
  expect(Math.abs(variance(totals) / spread - 1)).toBeLessThan(4 * Math.sqrt(2 / 600));
  expect(codes(imputed)).toEqual([]);
});

test("overdispersion and separation are reported", async () => {
  expect(codes(await impute(groups((_, i) => 1 + 9 * (i % 2)).data, poisson()))).toEqual([
    "overdispersed",
  ]);
  const separated = await impute(groups((level) => 4 - 4 * level).data, poisson());
  expect(codes(separated)).toEqual(["separation"]);
  expect(mean(Float64Array.from(separated.columns[0].draws, mean))).toBeLessThan(0.2);
});

test.each(awkwardCases("continuous").filter(({ data }) => data.has("y")))(
  "it imputes counts given $title",
  async ({ data }) => {
    const values = data.column("y").values.map((value) => Math.round(Math.exp(0.7 * value)));
    const { columns } = await impute(
      data.withColumns([{ name: "y", type: "count", values }]),
      poisson(2),
    );
    const draws = columns.find(({ name }) => name === "y")?.draws ?? [];
    expect(draws.length > 0).toBe(values.some(Number.isNaN));
    expect(
      draws.every((draw) => draw.every((value) => Number.isInteger(value) && value >= 0)),
    ).toBe(true);
  },
);
