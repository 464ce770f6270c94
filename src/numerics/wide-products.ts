// Xb and X′y for a matrix of many columns. Four columns at a time share each read of the vector.
import { addScaled, dot } from "./vectors.js";

/** Adds Xb to `target`. */
export function addCombination(
  target: Float64Array,
  columns: readonly Float64Array[],
  b: ArrayLike<number>,
): void {
  let j = 0;
  for (; j + 4 <= columns.length; j += 4) {
    const x0 = columns[j];
    const x1 = columns[j + 1];
    const x2 = columns[j + 2];
    const x3 = columns[j + 3];
    const b0 = b[j];
    const b1 = b[j + 1];
    const b2 = b[j + 2];
    const b3 = b[j + 3];
    for (let i = 0; i < target.length; i++)
      target[i] += b0 * x0[i] + b1 * x1[i] + (b2 * x2[i] + b3 * x3[i]);
  }
  for (; j < columns.length; j++) addScaled(target, b[j], columns[j]);
}

/** Writes X′y to the start of `into`. */
export function wideCrossVector(
  columns: readonly Float64Array[],
  y: Float64Array,
  into: Float64Array = new Float64Array(columns.length),
): Float64Array {
  let j = 0;
  for (; j + 4 <= columns.length; j += 4) {
    const x0 = columns[j];
    const x1 = columns[j + 1];
    const x2 = columns[j + 2];
    const x3 = columns[j + 3];
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let i = 0; i < y.length; i++) {
      const value = y[i];
      s0 += x0[i] * value;
      s1 += x1[i] * value;
      s2 += x2[i] * value;
      s3 += x3[i] * value;
    }
    into[j] = s0;
    into[j + 1] = s1;
    into[j + 2] = s2;
    into[j + 3] = s3;
  }
  for (; j < columns.length; j++) into[j] = dot(columns[j], y);
  return into;
}
