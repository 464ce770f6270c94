import { expect, test } from "vitest";
import { elementary, FIRST_FREE, plainElementary } from "../../src/numerics/elementary.js";

const SIZES = [1e-300, 1e-18, 1e-9, 0.01, 0.29, 0.35, 0.41, 0.7, 1, 1.42, 5, 37, 300, 690];
const both = SIZES.flatMap((x) => [x, -x]);
const DOMAINS = {
  columnExp: both,
  columnExpm1: both,
  columnLog: [...SIZES, 1 - 1e-12, 1e300],
  columnLog1p: [...SIZES, -1e-20, -0.2, -0.3, -0.9999],
  columnLog1mExp: SIZES.map((x) => -x),
  columnLog1pExp: [...both, 1500, 0],
};

function apply({ kernel, heap }, name, x) {
  const [from, value, slope, spare] = [0, 1, 2, 3].map((k) => FIRST_FREE + 64 * k);
  heap.set(x, from);
  kernel[name](8 * from, 8 * value, 8 * slope, 8 * x.length, 8 * spare);
  return [value, slope].flatMap((start) => [...heap.subarray(start, start + x.length)]);
}

test.each(Object.keys(DOMAINS))(
  "%s and its slope keep their relative precision in SIMD",
  (name) => {
    const expected = apply(plainElementary(512), name, DOMAINS[name]);
    apply(elementary(512), name, DOMAINS[name]).forEach((found, i) => {
      expect(Math.abs(found - expected[i])).toBeLessThanOrEqual(1e-13 * Math.abs(expected[i]));
    });
  },
);

test("sums and products of columns are the same in SIMD and in plain code", () => {
  const run = ({ kernel, heap }) => {
    const [x, y, sum, product] = [0, 2, 4, 6].map((k) => 8 * (FIRST_FREE + k));
    heap.set([1, 2, 3, 5], FIRST_FREE);
    kernel.columnSum(sum, 16, 0.5, 2, x, -1, y, 10, y, 100, x);
    kernel.columnProduct(product, 16, x, y);
    return [...heap.subarray(FIRST_FREE + 4, FIRST_FREE + 8)];
  };
  for (const make of [elementary, plainElementary])
    expect(run(make(128))).toEqual([129.5, 249.5, 3, 10]);
});
