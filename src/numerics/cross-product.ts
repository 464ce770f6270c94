import { dot } from "./vectors.js";

function weightedDot(x: Float64Array, y: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += weights[i] * x[i] * y[i];
  return total;
}

/** X′WX for a matrix given by its columns, as a flat symmetric matrix. */
export function crossProduct(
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

/** X′y for a matrix given by its columns. */
export function crossVector(columns: readonly Float64Array[], y: Float64Array): Float64Array {
  const product = new Float64Array(columns.length);
  for (let j = 0; j < columns.length; j++) product[j] = dot(columns[j], y);
  return product;
}
