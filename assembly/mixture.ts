// AssemblyScript, compiled to WebAssembly by scripts/build.js for src/models/mixture/kernels.ts.
// Addresses, strides and lengths count bytes. A stride is a multiple of 64.

/** Writes `base` plus a combination of `count` columns to `out`, which may be one of them. */
export function combineColumns(
  out: usize,
  base: usize,
  columns: usize,
  stride: usize,
  count: usize,
  coefficients: usize,
  length: usize,
): void {
  const last = coefficients + 8 * count;
  let i: usize = 0;
  for (; i + 64 <= length; i += 64) {
    let a = v128.load(base + i);
    let b = v128.load(base + i, 16);
    let c = v128.load(base + i, 32);
    let d = v128.load(base + i, 48);
    for (let k = coefficients, at = columns + i; k < last; k += 8, at += stride) {
      const factor = v128.load64_splat(k);
      a = f64x2.add(a, f64x2.mul(factor, v128.load(at)));
      b = f64x2.add(b, f64x2.mul(factor, v128.load(at, 16)));
      c = f64x2.add(c, f64x2.mul(factor, v128.load(at, 32)));
      d = f64x2.add(d, f64x2.mul(factor, v128.load(at, 48)));
    }
    v128.store(out + i, a);
    v128.store(out + i, b, 16);
    v128.store(out + i, c, 32);
    v128.store(out + i, d, 48);
  }
  for (; i < length; i += 8) {
    let total = load<f64>(base + i);
    for (let k = coefficients, at = columns + i; k < last; k += 8, at += stride)
      total += load<f64>(k) * load<f64>(at);
    store<f64>(out + i, total);
  }
}

/** Adds |Wy|² to `out` for each row y of `count` columns. W is a packed lower triangle. */
export function addWhitenedSquares(
  out: usize,
  columns: usize,
  stride: usize,
  count: usize,
  lower: usize,
): void {
  for (let i: usize = 0; i < stride; i += 64) {
    let sumA = v128.load(out + i);
    let sumB = v128.load(out + i, 16);
    let sumC = v128.load(out + i, 32);
    let sumD = v128.load(out + i, 48);
    let k = lower;
    for (let j: usize = 1; j <= count; j++) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let at = columns + i, last = k + 8 * j; k < last; k += 8, at += stride) {
        const factor = v128.load64_splat(k);
        a = f64x2.add(a, f64x2.mul(factor, v128.load(at)));
        b = f64x2.add(b, f64x2.mul(factor, v128.load(at, 16)));
        c = f64x2.add(c, f64x2.mul(factor, v128.load(at, 32)));
        d = f64x2.add(d, f64x2.mul(factor, v128.load(at, 48)));
      }
      sumA = f64x2.add(sumA, f64x2.mul(a, a));
      sumB = f64x2.add(sumB, f64x2.mul(b, b));
      sumC = f64x2.add(sumC, f64x2.mul(c, c));
      sumD = f64x2.add(sumD, f64x2.mul(d, d));
    }
    v128.store(out + i, sumA);
    v128.store(out + i, sumB, 16);
    v128.store(out + i, sumC, 32);
    v128.store(out + i, sumD, 48);
  }
}

/** Writes each row's least entry to `least`, and each entry's excess over it, up to `most`, to `out`. */
export function excessOverLeast(
  out: usize,
  columns: usize,
  stride: usize,
  count: usize,
  least: usize,
  most: f64,
): void {
  const cap = f64x2.splat(most);
  const end = count * stride;
  for (let i: usize = 0; i < stride; i += 32) {
    let a = v128.load(columns + i);
    let b = v128.load(columns + i, 16);
    for (let at = i + stride; at < end; at += stride) {
      a = f64x2.pmin(a, v128.load(columns + at));
      b = f64x2.pmin(b, v128.load(columns + at, 16));
    }
    v128.store(least + i, a);
    v128.store(least + i, b, 16);
    for (let at = i; at < end; at += stride) {
      v128.store(out + at, f64x2.pmin(f64x2.sub(v128.load(columns + at), a), cap));
      v128.store(out + at, f64x2.pmin(f64x2.sub(v128.load(columns + at, 16), b), cap), 16);
    }
  }
}

/** Divides each row of `count` columns by its sum, which it writes to `sums`. */
export function normaliseRows(columns: usize, stride: usize, count: usize, sums: usize): void {
  const one = f64x2.splat(1);
  const end = columns + count * stride;
  for (let i: usize = 0; i < stride; i += 32) {
    let a = f64x2.splat(0);
    let b = a;
    for (let at = columns + i; at < end; at += stride) {
      a = f64x2.add(a, v128.load(at));
      b = f64x2.add(b, v128.load(at, 16));
    }
    v128.store(sums + i, a);
    v128.store(sums + i, b, 16);
    a = f64x2.div(one, a);
    b = f64x2.div(one, b);
    for (let at = columns + i; at < end; at += stride) {
      v128.store(at, f64x2.mul(v128.load(at), a));
      v128.store(at, f64x2.mul(v128.load(at, 16), b), 16);
    }
  }
}
