// AssemblyScript, compiled to WebAssembly by scripts/build.js for src/numerics/normal-box/simd-kernel.ts.
// Rows hold one single-precision number for each point. Lengths, strides and addresses count bytes,
// and every length is a multiple of 64. Each step is a loop of its own, so that iterations overlap.

// The constants of simd-kernel.ts start the memory, each four times.
const ONE: usize = 0;
const TAIL_SHIFT: usize = 16;
const TAIL_REACH: usize = 32;
const TAIL_SERIES: usize = 48;
const GAUSS_EXPONENT: usize = 208;
const POWER_SERIES: usize = 224;
const FLOOR: usize = 320;
const EPSILON: usize = 336;
const BELOW_ONE: usize = 352;
const FROM_INTEGER: usize = 368;
const ROOT_HALF: usize = 384;
const LOG_TWO: usize = 400;
const LOG_SERIES: usize = 416;
const ROOT_SHIFT: usize = 480;
const QUANTILE_SERIES: usize = 496;
const MANTISSA: usize = 720;
const ROUNDER: usize = 736;

/** c₀ + c₁ x, for the two constants at `address`. */
function linear(address: usize, x: v128): v128 {
  return f32x4.add(v128.load(address), f32x4.mul(v128.load(address, 16), x));
}

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Multiplies each of `values` by 2 to the power of its entry in `powers`, which is above −126. */
function timesPowerOfTwo(values: usize, powers: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    const power = v128.load(powers + i);
    // Adding 1.5 × 2²³ rounds, and leaves the whole part in the low bits.
    const rounded = f32x4.add(power, v128.load(ROUNDER));
    const f = f32x4.sub(power, f32x4.sub(rounded, v128.load(ROUNDER)));
    const f2 = f32x4.mul(f, f);
    const high = plusProduct(linear(POWER_SERIES + 32, f), f2, linear(POWER_SERIES + 64, f));
    const series = plusProduct(linear(POWER_SERIES, f), f2, high);
    const scaled = i32x4.add(series, i32x4.shl(rounded, 23));
    v128.store(values + i, f32x4.mul(v128.load(values + i), scaled));
  }
}

/** Writes Φ(−|x|) for each x of `limits` to `tails`, which may be the same row. */
function normalTails(limits: usize, tails: usize, spare: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    const t = f32x4.pmin(f32x4.abs(v128.load(limits + i)), v128.load(TAIL_REACH));
    const s = f32x4.div(v128.load(ONE), f32x4.add(t, v128.load(TAIL_SHIFT)));
    const y = linear(TAIL_SERIES, s);
    const y2 = f32x4.mul(y, y);
    const low = plusProduct(linear(TAIL_SERIES + 32, y), y2, linear(TAIL_SERIES + 64, y));
    const high = plusProduct(linear(TAIL_SERIES + 96, y), y2, linear(TAIL_SERIES + 128, y));
    v128.store(tails + i, f32x4.mul(s, plusProduct(low, f32x4.mul(y2, y2), high)));
    v128.store(spare + i, f32x4.mul(f32x4.mul(t, t), v128.load(GAUSS_EXPONENT)));
  }
  timesPowerOfTwo(tails, spare, length);
}

/** Replaces each probability q by Φ⁻¹(q), as (2q − 1) times a smooth function of log 4q(1 − q). */
function normalQuantiles(row: usize, spare: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    const q = v128.load(row + i);
    const twice = f32x4.add(q, q);
    const rest = f32x4.sub(v128.load(ONE), q);
    const v = f32x4.mul(twice, f32x4.add(rest, rest));
    const exponent = i32x4.shr_s(i32x4.sub(v, v128.load(ROOT_HALF)), 23);
    const m = i32x4.sub(v, i32x4.shl(exponent, 23));
    const r = f32x4.div(f32x4.sub(m, v128.load(ONE)), f32x4.add(m, v128.load(ONE)));
    const r2 = f32x4.mul(r, r);
    const series = plusProduct(
      linear(LOG_SERIES, r2),
      f32x4.mul(r2, r2),
      linear(LOG_SERIES + 32, r2),
    );
    const whole = f32x4.mul(f32x4.convert_i32x4_s(exponent), v128.load(LOG_TWO));
    v128.store(spare + i, f32x4.sub(v128.load(ROOT_SHIFT), plusProduct(whole, r, series)));
  }
  for (let i: usize = 0; i < length; i += 16) {
    const q = v128.load(row + i);
    const s = f32x4.sqrt(v128.load(spare + i));
    v128.store(spare + i, linear(QUANTILE_SERIES, f32x4.div(v128.load(ONE), s)));
    v128.store(row + i, f32x4.mul(s, f32x4.sub(f32x4.add(q, q), v128.load(ONE))));
  }
  for (let i: usize = 0; i < length; i += 16) {
    const y = v128.load(spare + i);
    const y2 = f32x4.mul(y, y);
    const y4 = f32x4.mul(y2, y2);
    const low = plusProduct(linear(QUANTILE_SERIES + 32, y), y2, linear(QUANTILE_SERIES + 64, y));
    const mid = plusProduct(linear(QUANTILE_SERIES + 96, y), y2, linear(QUANTILE_SERIES + 128, y));
    const top = plusProduct(linear(QUANTILE_SERIES + 160, y), y2, linear(QUANTILE_SERIES + 192, y));
    const series = plusProduct(low, y4, plusProduct(mid, y4, top));
    v128.store(row + i, f32x4.mul(v128.load(row + i), series));
  }
}

/** One coordinate of a shifted lattice, folded into (0, 1). The integers wrap round the unit circle. */
function latticeRow(row: usize, length: usize, step: i32, shift: i32): void {
  let state = i32x4(shift, shift + step, shift + 2 * step, shift + 3 * step);
  const advance = i32x4.splat(4 * step);
  for (let i: usize = 0; i < length; i += 16) {
    const u = f32x4.mul(f32x4.abs(f32x4.convert_i32x4_s(state)), v128.load(FROM_INTEGER));
    v128.store(row + i, f32x4.pmin(f32x4.pmax(u, v128.load(EPSILON)), v128.load(BELOW_ONE)));
    state = i32x4.add(state, advance);
  }
}

/**
 * Writes the combination of `count` rows to `out`. Its coefficients are the doubles at `factors` times
 * `scale`, which are first rounded into `singles`.
 */
export function boxCombine(
  out: usize,
  singles: usize,
  rows: usize,
  stride: usize,
  length: usize,
  factors: usize,
  count: usize,
  scale: f64,
): void {
  for (let l: usize = 0; l < count; l++)
    store<f32>(singles + 4 * l, f32(scale * load<f64>(factors + 8 * l)));
  const end = singles + 4 * count;
  for (let i: usize = 0; i < length; i += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let from = singles, at = rows + i; from < end; from += 4, at += stride) {
      const factor = v128.load32_splat(from);
      a = plusProduct(a, factor, v128.load(at));
      b = plusProduct(b, factor, v128.load(at, 16));
      c = plusProduct(c, factor, v128.load(at, 32));
      d = plusProduct(d, factor, v128.load(at, 48));
    }
    v128.store(out + i, a);
    v128.store(out + i, b, 16);
    v128.store(out + i, c, 32);
    v128.store(out + i, d, 48);
  }
}

/** Standard normal values at one coordinate of the lattice. */
export function boxDrawFree(row: usize, spare: usize, length: usize, step: i32, shift: i32): void {
  latticeRow(row, length, step, shift);
  normalQuantiles(row, spare, length);
}

/**
 * Draws `row` between `lower` and `upper`, less the centres in the first row of `work`, and multiplies
 * the weights by the intervals' probabilities. `work` has seven rows, of which the last two are the
 * weights' powers of two and mantissas. Intervals are mirrored into the lower tail, where precision
 * is relative, and those beyond FLOOR are moved up to it.
 */
export function boxDrawBounded(
  row: usize,
  work: usize,
  stride: usize,
  length: usize,
  lower: f32,
  upper: f32,
  step: i32,
  shift: i32,
): void {
  const near = work + stride;
  const far = near + stride;
  const tails = far + stride;
  const mirrored = tails + stride;
  const powers = mirrored + stride;
  const weights = powers + stride;
  const low = f32x4.splat(lower);
  const high = f32x4.splat(upper);
  const zero = f32x4.splat(0);
  for (let i: usize = 0; i < length; i += 16) {
    const a = f32x4.sub(low, v128.load(work + i));
    const b = f32x4.sub(high, v128.load(work + i));
    const top = f32x4.pmin(b, f32x4.neg(a));
    const excess = f32x4.pmin(f32x4.sub(top, v128.load(FLOOR)), zero);
    const fall = f32x4.mul(excess, f32x4.add(top, v128.load(FLOOR)));
    v128.store(powers + i, plusProduct(v128.load(powers + i), fall, v128.load(GAUSS_EXPONENT)));
    v128.store(mirrored + i, f32x4.lt(top, b));
    v128.store(near + i, f32x4.pmax(top, v128.load(FLOOR)));
    v128.store(far + i, f32x4.sub(f32x4.pmin(a, f32x4.neg(b)), excess));
    v128.store(work + i, excess);
  }
  normalTails(near, tails, row, length);
  if (isFinite(upper - lower)) normalTails(far, far, row, length);
  else for (let i: usize = 0; i < length; i += 16) v128.store(far + i, zero);
  latticeRow(row, length, step, shift);
  for (let i: usize = 0; i < length; i += 16) {
    const one = v128.load(ONE);
    const tail = v128.load(tails + i);
    const top = v128.bitselect(f32x4.sub(one, tail), tail, f32x4.gt(v128.load(near + i), zero));
    const bottom = v128.load(far + i);
    const mass = f32x4.pmax(f32x4.sub(top, bottom), f32x4.mul(top, v128.load(EPSILON)));
    const u = v128.load(row + i);
    const share = v128.bitselect(f32x4.sub(one, u), u, v128.load(mirrored + i));
    v128.store(row + i, f32x4.pmin(plusProduct(bottom, share, mass), v128.load(BELOW_ONE)));
    const weight = f32x4.mul(v128.load(weights + i), mass);
    const power = f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.sub(weight, one), 23));
    v128.store(powers + i, f32x4.add(v128.load(powers + i), power));
    v128.store(weights + i, v128.or(v128.and(weight, v128.load(MANTISSA)), one));
  }
  normalQuantiles(row, near, length);
  for (let i: usize = 0; i < length; i += 16) {
    const x = f32x4.add(v128.load(row + i), v128.load(work + i));
    v128.store(row + i, v128.xor(x, i32x4.shl(v128.load(mirrored + i), 31)));
  }
}

/** Folds the powers of two into the weights, less the largest, which it returns. */
export function boxWeights(weights: usize, powers: usize, length: usize): f32 {
  let lanes = v128.load(powers);
  for (let i: usize = 16; i < length; i += 16) lanes = f32x4.pmax(lanes, v128.load(powers + i));
  lanes = f32x4.pmax(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  lanes = f32x4.pmax(lanes, v128.shuffle<f32>(lanes, lanes, 1, 0, 3, 2));
  // Smaller weights count for nothing, and their products would be subnormal, which is slow.
  const least = f32x4.splat(-60);
  for (let i: usize = 0; i < length; i += 16)
    v128.store(powers + i, f32x4.pmax(f32x4.sub(v128.load(powers + i), lanes), least));
  timesPowerOfTwo(weights, powers, length);
  return f32x4.extract_lane(lanes, 0);
}

/** The sums of the lanes of four vectors. */
function laneSums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/**
 * Writes the lower triangle of Σ w (1, x)(1, x)′ to `out`, which has `width` bytes to a row. The
 * weights are the first of the `count` rows, all of which are overwritten; three more must be readable.
 */
export function boxMoments(
  rows: usize,
  stride: usize,
  length: usize,
  count: usize,
  out: usize,
  width: usize,
): void {
  const end = rows + count * stride;
  for (let i: usize = 0; i < length; i += 16) v128.store(rows + i, f32x4.sqrt(v128.load(rows + i)));
  for (let row = rows + stride; row < end; row += stride)
    for (let i: usize = 0; i < length; i += 16)
      v128.store(row + i, f32x4.mul(v128.load(row + i), v128.load(rows + i)));
  for (let j: usize = 0; j < count; j++) {
    for (let k: usize = 0; k <= j; k += 4) {
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      const left = rows + j * stride;
      for (let at = left, right = rows + k * stride; at < left + length; at += 16, right += 16) {
        const x = v128.load(at);
        a = plusProduct(a, x, v128.load(right));
        b = plusProduct(b, x, v128.load(right + stride));
        c = plusProduct(c, x, v128.load(right + 2 * stride));
        d = plusProduct(d, x, v128.load(right + 3 * stride));
      }
      v128.store(out + j * width + 4 * k, laneSums(a, b, c, d));
    }
  }
}

/**
 * Replaces the doubles of M by L⁻ᵀM, eight of its `columns` at a time. Both have `size` rows of
 * `width` bytes. With `triangle`, only the lower triangle is wanted.
 */
export function boxBackSolve(
  lower: usize,
  matrix: usize,
  width: usize,
  size: i32,
  columns: i32,
  triangle: bool,
): void {
  const end = lower + size * width;
  for (let i = size - 1; i >= 0; i--) {
    const diagonal = lower + i * width + 8 * i;
    const inverse = f64x2.splat(1 / load<f64>(diagonal));
    const wanted = triangle ? i + 1 : columns;
    for (let first = 0; first < wanted; first += 8) {
      const row = matrix + i * width + 8 * first;
      let a = v128.load(row);
      let b = v128.load(row, 16);
      let c = v128.load(row, 32);
      let d = v128.load(row, 48);
      for (let from = diagonal + width, at = row + width; from < end; from += width, at += width) {
        const factor = v128.load64_splat(from);
        a = f64x2.sub(a, f64x2.mul(factor, v128.load(at)));
        b = f64x2.sub(b, f64x2.mul(factor, v128.load(at, 16)));
        c = f64x2.sub(c, f64x2.mul(factor, v128.load(at, 32)));
        d = f64x2.sub(d, f64x2.mul(factor, v128.load(at, 48)));
      }
      v128.store(row, f64x2.mul(a, inverse));
      v128.store(row, f64x2.mul(b, inverse), 16);
      v128.store(row, f64x2.mul(c, inverse), 32);
      v128.store(row, f64x2.mul(d, inverse), 48);
    }
  }
}
