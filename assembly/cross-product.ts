// AssemblyScript, compiled to WebAssembly by scripts/build.js for src/numerics/simd-cross-product.ts.

/** Adds the two lanes of a running sum to the number at `address`. */
function accumulate(address: usize, sum: v128): void {
  store<f64>(address, load<f64>(address) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}

/** Adds the products of two columns of `a` with four of `b` to a 2 × 4 tile of `product`. */
function addTile(a: usize, b: usize, stride: usize, product: usize, width: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s03 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s13 = s00;
  for (const end = a + stride; a < end; a += 16, b += 16) {
    const a0 = v128.load(a);
    const a1 = v128.load(a + stride);
    let x = v128.load(b);
    s00 = f64x2.add(s00, f64x2.mul(a0, x));
    s10 = f64x2.add(s10, f64x2.mul(a1, x));
    x = v128.load(b + stride);
    s01 = f64x2.add(s01, f64x2.mul(a0, x));
    s11 = f64x2.add(s11, f64x2.mul(a1, x));
    x = v128.load(b + 2 * stride);
    s02 = f64x2.add(s02, f64x2.mul(a0, x));
    s12 = f64x2.add(s12, f64x2.mul(a1, x));
    x = v128.load(b + 3 * stride);
    s03 = f64x2.add(s03, f64x2.mul(a0, x));
    s13 = f64x2.add(s13, f64x2.mul(a1, x));
  }
  accumulate(product, s00);
  accumulate(product + 8, s01);
  accumulate(product + 16, s02);
  accumulate(product + 24, s03);
  accumulate(product + width, s10);
  accumulate(product + width + 8, s11);
  accumulate(product + width + 16, s12);
  accumulate(product + width + 24, s13);
}

/**
 * Adds the lower triangle of A′B to `product`, which has `size` numbers to a row. A and B hold
 * `columns` columns of `rows` numbers, one after another; `rows` is even and `size` is `columns`
 * rounded up to a multiple of four. Entries beyond `columns` are left with no meaning.
 */
export function addProducts(
  a: usize,
  b: usize,
  rows: usize,
  columns: usize,
  product: usize,
  size: usize,
): void {
  const stride = rows * 8;
  for (let j: usize = 0; j < columns; j += 2) {
    for (let k: usize = 0; k <= j; k += 4) {
      addTile(a + j * stride, b + k * stride, stride, product + 8 * (j * size + k), 8 * size);
    }
  }
}

/** Writes each column of `a`, times `weights`, to `b`. */
export function weigh(a: usize, b: usize, rows: usize, columns: usize, weights: usize): void {
  const stride = rows * 8;
  for (const end = a + columns * stride; a < end; a += stride, b += stride) {
    for (let i: usize = 0; i < stride; i += 16) {
      v128.store(b + i, f64x2.mul(v128.load(a + i), v128.load(weights + i)));
    }
  }
}
