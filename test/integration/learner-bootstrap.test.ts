import { expect, test } from "vitest";
import { dataset, estimate } from "../../src/index.js";
import { mean, variance } from "../../src/numerics/vectors.js";
import { method, simulate } from "../methods/learner-imputation/simulate.js";

test.each(["half-sample", "bootstrap"])(
  "the %s variance is the linearised one of regression imputation",
  async (kind) => {
    const { x, y } = simulate(300, (value, e) => value + 2 * e);
    const seen = [...x.keys()].filter((i) => y[i] !== null);
    const [xs, ys] = [x, y].map((column) => Float64Array.from(seen, (i) => column[i]));
    const [centre, level] = [mean(xs), mean(ys)];
    const slope =
      mean(xs.map((value, k) => (value - centre) * (ys[k] - level))) /
      mean(xs.map((value) => (value - centre) ** 2));
    const gap = (mean(Float64Array.from(x)) - centre) / variance(xs);
    const influence = Float64Array.from(x, (value, i) => {
      const fitted = level + slope * (value - centre);
      return y[i] === null
        ? fitted
        : fitted + (300 / seen.length) * (1 + gap * (value - centre)) * (y[i] - fitted);
    });
    const se = async (noise) => {
      const options = method({ learner: "linear", noise, variance: kind, resamples: 1000 });
      return (await estimate({ x, y }, { estimand: "mean(y)", method: options })).estimates[0].se;
    };
    const expected = variance(influence) / 300;
    const noise =
      ((300 - seen.length) * variance(ys.map((value, k) => value - slope * xs[k]))) / 300 ** 2;
    // 1,000 resamples give a standard error to 2.2%.
    expect(Math.abs((await se("none")) / Math.sqrt(expected) - 1)).toBeLessThan(0.07);
    expect(Math.abs((await se("residual")) / Math.sqrt(expected + noise) - 1)).toBeLessThan(0.07);
  },
);

test.each(["binary", "count"])(
  "the variance of a %s outcome matched to one neighbour allows for reusing donors",
  async (type) => {
    const { x, y } = simulate(1000, (_, e) => +(e > 0));
    const donors = [...x.keys()].filter((i) => y[i] !== null);
    const uses = new Float64Array(x.length);
    for (const value of x)
      uses[donors.reduce((a, b) => (Math.abs(x[b] - value) < Math.abs(x[a] - value) ? b : a))]++;
    const exact = Math.sqrt(uses.reduce((total, count) => total + count ** 2 / 4, 0)) / x.length;
    const options = method({ learner: "nearest-neighbour", donors: 1, noise: "none" });
    const data = dataset({ x, y }, { types: { y: type } });
    const [{ se }] = (await estimate(data, { estimand: "mean(y)", method: options })).estimates;
    expect(se / exact).toBeGreaterThan(0.9);
    expect(se / exact).toBeLessThan(1.3);
  },
);
