import { expect, test } from "vitest";
import { crossVector } from "../../src/numerics/cross-product.js";
import { combine } from "../../src/numerics/vectors.js";
import { addCombination, wideCrossVector } from "../../src/numerics/wide-products.js";

test.each([1, 4, 7, 9])("the products of %d columns equal the plain ones", (count) => {
  const columns = Array.from({ length: count }, (_, j) => Float64Array.of(j, 1 - j, j * j));
  const y = Float64Array.of(2, -3, 5);
  expect(wideCrossVector(columns, y)).toEqual(crossVector(columns, y));
  const b = columns.map((_, j) => j + 1);
  const target = y.slice();
  addCombination(target, columns, b);
  expect(target).toEqual(combine([y, ...columns], [1, ...b]));
});
