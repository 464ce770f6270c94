import { expect, test } from "vitest";
import { lowerBound, orderOf } from "../../src/numerics/order.js";
import { RandomStream } from "../../src/numerics/random.js";

const SHAPES = {
  normal: (z) => z,
  tied: (z) => Math.round(z),
  constant: () => 0.1,
  "extremely skewed": (z) => Math.exp(100 * z),
  "of overflowing range": (z) => Math.sign(z) * 1.7e308 * Math.tanh(z * z),
  subnormal: (z) => Math.round(3 * z) * 5e-324,
};

test.each(Object.keys(SHAPES))("keys that are %s come out as from a stable sort", (shape) => {
  const random = RandomStream.from("order");
  for (const length of [0, 1, 2, 25, 1000, 40_000]) {
    const keys = Float64Array.from({ length }, () => SHAPES[shape](random.normal()));
    const expected = Array.from(keys, (_, i) => i).sort((i, j) => keys[i] - keys[j]);
    const { sorted, order } = orderOf(keys);
    expect(expected.findIndex((from, i) => order[i] !== from || sorted[i] !== keys[from])).toBe(-1);
  }
});

test("lowerBound counts the values below", () => {
  const all = Float64Array.of(1, 2, 2, 2, 5, 7, 7);
  for (let length = 0; length <= all.length; length++) {
    const sorted = all.subarray(0, length);
    for (const value of [0, 1, 2, 3, 7, 8]) {
      expect(lowerBound(sorted, value)).toBe(sorted.filter((x) => x < value).length);
    }
  }
});
