import { simdCrossProduct } from "./simd-cross-product.js";
import { dot } from "./vectors.js";

/** The kernel measures faster from this many columns, and this many rows × columns². */
const SIMD_COLUMNS = 2;
const SIMD_PRODUCTS = 250;

function weightedDot(x: Float64Array, y: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += weights[i] * x[i] * y[i];
  return total;
}

/** `crossProduct` without WebAssembly. */
export function plainCrossProduct(
  columns: readonly Float64Array[],
  weights?: Float64Array,
): Float64Array {
  const size = columns.length;
  const product = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      const entry = weights
        ? weightedDot(columns[j], columns[k], weights)
        : dot(columns[j], columns[k]);
      product[j * size + k] = product[k * size + j] = entry;
    }
  }
  return product;
}

/** X′WX for a matrix given by its columns, as a flat symmetric matrix. */
export function crossProduct(
  columns: readonly Float64Array[],
  weights?: Float64Array,
): Float64Array {
  const size = columns.length;
  const worthCopying = size >= SIMD_COLUMNS && size * size * columns[0].length >= SIMD_PRODUCTS;
  return (
    (worthCopying && simdCrossProduct(columns, weights)) || plainCrossProduct(columns, weights)
  );
}

/** X′y for a matrix given by its columns. */
export function crossVector(columns: readonly Float64Array[], y: Float64Array): Float64Array {
  const product = new Float64Array(columns.length);
  for (let j = 0; j < columns.length; j++) product[j] = dot(columns[j], y);
  return product;
}
