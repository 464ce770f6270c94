import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dataset, estimate } from "../../src/index.js";
import { pnorm } from "../../src/numerics/normal.js";
import { mean, squared, variance } from "../../src/numerics/vectors.js";
import { run, simulator, table } from "../methods/latent-normal/simulate.js";

const R = JSON.parse(
  readFileSync(new URL("../fixtures/latent-normal.json", import.meta.url), "utf8"),
);

test("latent-normal gives each missing cell the distribution that jomo gives it", async () => {
  const m = 500;
  const imputed = await run("latent-normal", dataset(R.holes), { m, iterations: 40 });
  const scores = (name, f, theirs) => {
    const { draws } = imputed.columns.find((column) => column.name === name);
    return theirs.map((value, k) => {
      const own = Float64Array.from(draws, (draw) => f(draw[k]));
      // jomo's 1,000 draws come from one chain, and are counted as half as many.
      return (mean(own) - value) / Math.sqrt(Math.max(variance(own), 0.01) * (1 / m + 1 / 500));
    });
  };
  for (const all of [
    [...scores("y", (y) => y, R.jomo.y), ...scores("y", (y) => y * y, R.jomo.y_squared)],
    scores("b", (code) => code, R.jomo.b),
    R.jomo.g.flatMap((theirs, level) => scores("g", (code) => +(code === level), theirs)),
  ]) {
    expect(Math.sqrt(mean(squared(Float64Array.from(all))))).toBeLessThan(1.35);
  }
});

test.each([
  ["gerbil", "ordinal"],
  ["rank-copula", "ordinal"],
  ["latent-normal", "binary"],
])("%s is unbiased and covers when values are missing at random", async (use, type) => {
  const replications = 150;
  const cuts = type === "binary" ? [0.5] : [-1, 0.5];
  const truths = { "mean(y)": 0, "mean(g == 0)": pnorm(cuts[0] / Math.SQRT2), "lm(y ~ x).x": 0.5 };
  const results = [];
  for (let r = 0; r < replications; r++) {
    const { noise, each, lose } = simulator(300, r);
    const [x, e, f] = [noise(), noise(), noise()];
    const y = each((i) => 0.5 * x[i] + 0.6 * e[i] + 0.8 * f[i]);
    const g = each((i) => cuts.filter((cut) => x[i] + e[i] > cut).length);
    const chance = (i) => pnorm(0.6 * x[i] - 0.6);
    const levels = [...Array(cuts.length + 1).keys()];
    const data = table({ x, y: lose(y, chance), g: [type, levels, lose(g, chance)] });
    const method = { use, m: 5, iterations: 25 };
    const estimand = Object.keys(truths);
    results.push((await estimate(data, { estimand, method, seed: r, workers: 1 })).estimates);
  }
  const covered = Object.values(truths).map((truth, k) => {
    const errors = Float64Array.from(results, (own) => own[k].estimate - truth);
    expect(Math.abs(mean(errors))).toBeLessThan(3.5 * Math.sqrt(variance(errors) / replications));
    return results.filter((own) => own[k].lower <= truth && truth <= own[k].upper).length;
  });
  // Three binomial standard errors.
  for (const count of covered) expect(Math.abs(count / replications - 0.95)).toBeLessThan(0.054);
});
