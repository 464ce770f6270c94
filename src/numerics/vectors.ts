export function sum(x: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i];
  return total;
}

export function dot(x: Float64Array, y: Float64Array): number {
  // Two running sums let the processor overlap the additions.
  let even = 0;
  let odd = 0;
  const pairs = x.length & ~1;
  for (let i = 0; i < pairs; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (pairs < x.length ? x[pairs] * y[pairs] : 0);
}

/** The mean, with a second pass that removes the rounding error of the first. */
export function mean(x: Float64Array): number {
  const rough = sum(x) / x.length;
  if (!Number.isFinite(rough)) return rough;
  let correction = 0;
  for (let i = 0; i < x.length; i++) correction += x[i] - rough;
  return rough + correction / x.length;
}

/** The sample covariance, with divisor n − 1. */
export function covariance(x: Float64Array, y: Float64Array): number {
  const meanX = mean(x);
  const meanY = x === y ? meanX : mean(y);
  let total = 0;
  for (let i = 0; i < x.length; i++) total += (x[i] - meanX) * (y[i] - meanY);
  return x.length < 2 ? Number.NaN : total / (x.length - 1);
}

/** The sample variance, with divisor n − 1. */
export function variance(x: Float64Array): number {
  return covariance(x, x);
}

/** The quantile of sorted values by linear interpolation (type 7 of Hyndman and Fan 1996). */
export function sortedQuantile(sorted: Float64Array, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const below = Math.floor(position);
  const share = position - below;
  return share === 0 ? sorted[below] : (1 - share) * sorted[below] + share * sorted[below + 1];
}

/** Adds `factor` times `x` to `target`, in place. */
export function addScaled(target: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * x[i];
}

// The loops below are written out because a typed array's own `map` is several times slower.

/** The elementwise product. */
export function times(
  x: Float64Array,
  y: Float64Array,
  product: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let i = 0; i < x.length; i++) product[i] = x[i] * y[i];
  return product;
}

export function squared(x: Float64Array): Float64Array {
  return times(x, x);
}

/** `factor` × x + `shift`. */
export function scaled(x: Float64Array, factor: number, shift: number = 0): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = factor * x[i] + shift;
  return result;
}

/** The linear combination of columns with the given coefficients. */
export function combine(
  columns: readonly Float64Array[],
  coefficients: ArrayLike<number>,
  target: Float64Array = new Float64Array(columns[0].length),
): Float64Array {
  if (columns.length < 2) target.fill(0);
  for (let j = 1; j < columns.length; j += 2) {
    const x = columns[j - 1];
    const y = columns[j];
    const a = coefficients[j - 1];
    const b = coefficients[j];
    if (j === 1) for (let i = 0; i < target.length; i++) target[i] = a * x[i] + b * y[i];
    else for (let i = 0; i < target.length; i++) target[i] += a * x[i] + b * y[i];
  }
  const last = columns.length - 1;
  if (last % 2 === 0) addScaled(target, coefficients[last], columns[last]);
  return target;
}

/** The entries of `x` at `rows`. */
export function gather(x: Float64Array, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = x[rows[i]];
  return picked;
}

/** The reverse of `gather`: `x` at `rows` of a vector that is otherwise zero. */
export function scatter(x: Float64Array, rows: ArrayLike<number>, length: number): Float64Array {
  const whole = new Float64Array(length);
  for (let k = 0; k < rows.length; k++) whole[rows[k]] = x[k];
  return whole;
}

export function filled(length: number, value: number): Float64Array {
  return new Float64Array(length).fill(value);
}
