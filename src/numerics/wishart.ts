import { multiply, transpose } from "./matrices.js";
import type { RandomStream } from "./random.js";
import { drawChisq } from "./samplers.js";

/**
 * The lower Cholesky factor of a Wishart matrix, by Bartlett's decomposition. `scaleRoot` is that of
 * the scale matrix, and `df` must exceed `size` − 1.
 */
export function drawWishartRoot(
  random: RandomStream,
  df: number,
  scaleRoot: Float64Array,
  size: number,
): Float64Array {
  const bartlett = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) bartlett[i * size + j] = random.normal();
    bartlett[i * size + i] = Math.sqrt(drawChisq(random, df - i));
  }
  return multiply(scaleRoot, bartlett, size);
}

/** A Wishart matrix, whose mean is `df` times the scale matrix. */
export function drawWishart(
  random: RandomStream,
  df: number,
  scaleRoot: Float64Array,
  size: number,
): Float64Array {
  const root = drawWishartRoot(random, df, scaleRoot, size);
  return multiply(root, transpose(root, size), size);
}
