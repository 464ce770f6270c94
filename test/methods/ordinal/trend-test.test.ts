import { expect, test } from "vitest";
import { dataset, estimate } from "../../../src/index.js";
import { expectClose, items, R, weighted } from "./reference.js";

const columns = ["y1", "y2"];
const run = async (data, options, settings = {}) => {
  const method = { use: "trend-test", columns, ...options };
  return (await estimate(data, { estimand: "test", method, ...settings })).estimates[0];
};
const ordinal = (data) => dataset(data, { types: { y1: "ordinal", y2: "ordinal" } });

test.each([
  { use: "fractional-ordinal", columns, link: "probit" },
  { use: "pattern-propensity" },
  { use: "complete-case" },
])("with the general standard error, it is the Wald test of C − D by $use", async (method) => {
  const settings = { design: { weights: "w" }, seed: 5 };
  const estimand = "net_concordance(y1, y2)";
  const [wald] = (await estimate(ordinal(weighted), { estimand, method, ...settings })).estimates;
  const ours = await run(weighted, { method, standard_error: "general" }, settings);
  expectClose([ours.estimate, ours.pValue], [wald.estimate / wald.se, wald.pValue], 10);
});

test.each(["independence", "general"])(
  "chained imputations, with the %s error, give nearly the fractional statistic",
  async (standard_error) => {
    const method = { use: "chained", m: 40, iterations: 5 };
    const pooled = await run(items, { method, standard_error });
    // Forty imputations leave the statistic a Monte Carlo error of about a tenth of itself.
    expect(
      Math.abs(pooled.estimate / (await run(items, { standard_error })).estimate - 1),
    ).toBeLessThan(0.3);
    expect(pooled.df).toBeLessThan(items.x.length - 1);
  },
);

test("on complete data, the error under independence follows from the midranks", async () => {
  const { a, b } = R.data;
  const n = a.length;
  const [u, v] = [a, b].map((y) =>
    y.map((own) => y.reduce((s, x) => s + Math.sign(own - x), 0) / n),
  );
  const slopes = u.map((score, i) => 2 * score * v[i]);
  const mean = slopes.reduce((s, x) => s + x) / n;
  const se = Math.sqrt(slopes.reduce((s, x) => s + (x - mean) ** 2, 0) / (n * (n - 1)));
  const data = { y1: a, y2: b };
  const net = await estimate(data, { estimand: "net_concordance(y1, y2)", method: "full-data" });
  expect((await run(data, {})).estimate).toBeCloseTo(net.estimates[0].estimate / se, 9);
});

test("the two errors coincide when the estimated table is independent", async () => {
  // Every pattern holds the same independent table.
  const cells = [1, 1, 2, 3].flatMap((y1) => [1, 2, 2, 3].map((y2) => ({ y1, y2 })));
  const data = [{}, { y1: null }, { y2: null }].flatMap((holes) =>
    cells.map((cell) => ({ ...cell, ...holes })),
  );
  const [atNull, general] = await Promise.all(
    ["independence", "general"].map(async (standard_error) => {
      const method = { use: "trend-test", standard_error };
      return (await estimate(data, { estimand: "test", method })).details;
    }),
  );
  expect(atNull.netConcordance).toBeCloseTo(0, 9);
  expect(atNull.se).toBeCloseTo(general.se, 9);
});

test("a misspelt option of the inner method is refused", async () => {
  const method = { use: "fractional-ordinal", lnk: "probit" };
  await expect(run(items, { method })).rejects.toThrow(/link/);
});
