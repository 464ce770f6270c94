import { expect, test } from "vitest";
import { ConditionalDraws } from "../../src/numerics/conditional-draws.js";
import { indices } from "../../src/numerics/order.js";
import { RandomStream } from "../../src/numerics/random.js";
import { truncatedNormalMoments } from "../../src/numerics/truncated-normal.js";
import { mean, variance } from "../../src/numerics/vectors.js";

const ROWS = 3001;
const x = RandomStream.from("conditional draws").normals(ROWS);

/** Draws all rows but the first from N(3x, 2²), between limits that may be measured from x. */
function drawn(low, high, relativeTo, plain) {
  const lists = [new Int32Array(0), indices(ROWS).reverse()];
  const draws = new ConditionalDraws(ROWS, lists, RandomStream.from(low, high), plain);
  draws.columns[0].set(x);
  draws.coefficients.set([1.5, 0]);
  draws.condition(2);
  draws.draw(1, 0, 1000, low, high, relativeTo);
  draws.draw(1, 1000, ROWS - 1, low, high, relativeTo);
  return draws.columns[1].slice();
}

test.each([
  [-Infinity, Infinity, undefined],
  [0, Infinity, undefined],
  [-1, 0.5, undefined],
  [-Infinity, 0, 0],
])("draws on (%d, %d) have the right moments, with or without the kernel", (low, high, from) => {
  const z = drawn(low, high, from, false);
  expect(z).toEqual(drawn(low, high, from, true));
  expect(z[0]).toBe(0);
  const standard = z.slice(1).map((value, k) => {
    const own = x[k + 1];
    const [a, b] = [low, high].map((limit) => limit + (from === 0 ? own : 0));
    const moments = truncatedNormalMoments((a - 3 * own) / 2, (b - 3 * own) / 2);
    if (value < a || value > b) return Number.NaN;
    return ((value - 3 * own) / 2 - moments.mean) / Math.sqrt(moments.variance);
  });
  // Four standard errors, at a kurtosis of 9 at most.
  expect(Math.abs(mean(standard))).toBeLessThan(4 / Math.sqrt(ROWS));
  expect(Math.abs(variance(standard) - 1)).toBeLessThan(4 * Math.sqrt(8 / ROWS));
});
