import { expect, test } from "vitest";
import { Component } from "../../../src/models/bayesian-mixture/component.js";
import { LatentRows } from "../../../src/models/bayesian-mixture/latent-rows.js";
import { mixtureData, mixtureStore } from "../../../src/models/bayesian-mixture/model.js";
import { backSolve } from "../../../src/numerics/matrices.js";
import { RandomStream } from "../../../src/numerics/random.js";
import { mean, variance } from "../../../src/numerics/vectors.js";

const ROWS = 2000;
const wide = { usual: 1, narrow: 1, narrowProbability: 0 };
const prior = { interceptSd: 0.7, slopeSd: 0.5, variances: [wide, wide, wide], diagonal: false };
/** A continuous, a binary and a rounded outcome. */
const LIMITS = [
  (y) => [y, y],
  (y) => (y > 0 ? [0, Infinity] : [-Infinity, 0]),
  (y) => [Math.floor(y), Math.floor(y) + 1],
];

test("rows drawn from the model keep its distribution, in every pattern, as they are redrawn", () => {
  const random = RandomStream.from("latent rows");
  const components = [0, 1].map(() => new Component(2, prior));
  for (const component of components) component.update(random);
  const x = random.normals(ROWS);
  const labels = x.map((value) => +(random.uniform() < 1 / (1 + Math.exp(-value))));
  const y = Array.from(x, (value, i) => {
    const { root, residuals } = components[labels[i]];
    const errors = backSolve(root, random.normals(3));
    return errors.map((error, j) => error - residuals[5 * j] * value - residuals[5 * j + 1]);
  });
  const outcomes = LIMITS.map((limits, j) => {
    const side = (k) => x.map((_, i) => ((i >> j) & 1 ? Number.NaN : limits(y[i][j])[k]));
    return { low: side(0), high: side(1) };
  });
  const data = mixtureData([x], outcomes);
  const store = mixtureStore(data, 2);
  const rows = new LatentRows(store, data, components, random);
  const latent = [2, 3, 4].map((j) => store.column("values", j, ROWS));
  store.column("logits", 1, ROWS).set(data.predictors[0]);
  data.places.forEach((place, i) => {
    rows.labels[place] = labels[i];
    latent.forEach((column, j) => void (column[place] = y[i][j]));
  });
  const features = (i) => {
    const [g, a, b, c] = [rows.labels[i] - 0.5, ...latent.map((column) => column[i])];
    return [g, a, b, c, g * Math.sign(b), g * a, g * c, a * b, b * c, a * a, b * b];
  };
  const before = Array.from(x, (_, i) => features(i));
  for (let k = 0; k < 8; k++) {
    rows.draw();
    const after = Array.from(x, (_, i) => features(i));
    for (const { start, end } of [...data.patterns, { start: 0, end: ROWS }]) {
      const scores = before[0].map((_, f) => {
        const changes = new Float64Array(end - start).map(
          (_, i) => after[start + i][f] - before[start + i][f],
        );
        return Math.abs(mean(changes)) / (Math.sqrt(variance(changes) / changes.length) || 1);
      });
      expect(Math.max(...scores)).toBeLessThan(4.5);
    }
  }
  const moved = before.filter(([g], i) => g !== rows.labels[i] - 0.5).length;
  expect(moved).toBeGreaterThan(ROWS / 50);
  const inside = (j) =>
    latent[j].every((v, i) => !(v < data.outcomes[j].low[i] || v > data.outcomes[j].high[i]));
  expect([0, 1, 2].map(inside)).toEqual([true, true, true]);
});
