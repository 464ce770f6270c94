// AssemblyScript, compiled to WebAssembly by scripts/build.js for src/numerics/elementary.ts.
// Lengths and addresses count bytes, and every length is a multiple of 16. Memory starts with the
// numbers of CONSTANTS, each twice. Each function writes f(x) to `value` and f′(x) to `slope`.

function constant(index: usize): v128 {
  return v128.load(index << 4);
}

/** c₀ + c₁ x, for the two constants from `index` on. */
function pair(index: usize, x: v128): v128 {
  return f64x2.add(constant(index), f64x2.mul(constant(index + 1), x));
}

/** Writes eˣ to `power` and eˣ − 1 to `excess`, each to full relative precision. */
function powers(x: usize, power: usize, excess: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    const y = f64x2.pmin(f64x2.pmax(v128.load(x + i), constant(1)), constant(2));
    // y = k log 2 + r, where the low bits of `rounded` are the exponent of 2^k.
    const rounded = pair(3, y);
    const k = f64x2.sub(rounded, constant(3));
    const r = f64x2.sub(f64x2.sub(y, f64x2.mul(k, constant(5))), f64x2.mul(k, constant(6)));
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const low = f64x2.add(pair(7, r), f64x2.mul(r2, pair(9, r)));
    const middle = f64x2.add(pair(11, r), f64x2.mul(r2, pair(13, r)));
    const high = f64x2.add(pair(15, r), f64x2.mul(r2, constant(17)));
    const series = f64x2.add(low, f64x2.mul(r4, f64x2.add(middle, f64x2.mul(r4, high))));
    const scale = i64x2.shl(rounded, 52);
    const part = f64x2.mul(f64x2.mul(r, scale), series);
    v128.store(power + i, f64x2.add(scale, part));
    v128.store(excess + i, f64x2.add(f64x2.sub(scale, constant(0)), part));
  }
}

/** Writes log x to `value`. `excess` holds x − 1, which is used in place of x near 1. */
function logarithms(x: usize, excess: usize, value: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    // x = 2^k m with m between √½ and √2, and log m = 2 atanh((m − 1) / (m + 1)).
    const y = v128.load(x + i);
    const exponent = i64x2.shr_u(f64x2.mul(y, constant(18)), 52);
    const k = f64x2.sub(v128.or(exponent, constant(19)), constant(20));
    const m = i64x2.add(i64x2.sub(y, i64x2.shl(exponent, 52)), constant(0));
    const near = f64x2.eq(m, y);
    const f = v128.bitselect(v128.load(excess + i), f64x2.sub(m, constant(0)), near);
    const s = f64x2.div(f, f64x2.add(f, constant(22)));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const low = f64x2.add(pair(22, s2), f64x2.mul(s4, pair(24, s2)));
    const high = f64x2.add(pair(26, s2), f64x2.mul(s4, pair(28, s2)));
    const series = f64x2.add(low, f64x2.mul(f64x2.mul(s4, s4), high));
    v128.store(value + i, f64x2.add(f64x2.mul(k, constant(21)), f64x2.mul(s, series)));
  }
}

export function columnExp(x: usize, value: usize, slope: usize, length: usize): void {
  powers(x, value, slope, length);
  memory.copy(slope, value, length);
}

export function columnExpm1(x: usize, value: usize, slope: usize, length: usize): void {
  powers(x, slope, value, length);
}

export function columnLog(x: usize, value: usize, slope: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    v128.store(value + i, f64x2.sub(v128.load(x + i), constant(0)));
    v128.store(slope + i, f64x2.div(constant(0), v128.load(x + i)));
  }
  logarithms(x, value, value, length);
}

export function columnLog1p(x: usize, value: usize, slope: usize, length: usize): void {
  for (let i: usize = 0; i < length; i += 16) {
    const whole = f64x2.add(v128.load(x + i), constant(0));
    v128.store(value + i, whole);
    v128.store(slope + i, f64x2.div(constant(0), whole));
  }
  logarithms(value, x, value, length);
}

export function columnLog1mExp(
  x: usize,
  value: usize,
  slope: usize,
  length: usize,
  spare: usize,
): void {
  powers(x, spare, value, length);
  for (let i: usize = 0; i < length; i += 16) {
    const whole = f64x2.neg(v128.load(value + i));
    const excess = f64x2.neg(v128.load(spare + i));
    v128.store(value + i, whole);
    v128.store(spare + i, excess);
    v128.store(slope + i, f64x2.div(excess, whole));
  }
  logarithms(value, spare, value, length);
}

export function columnLog1pExp(
  x: usize,
  value: usize,
  slope: usize,
  length: usize,
  spare: usize,
): void {
  for (let i: usize = 0; i < length; i += 16)
    v128.store(value + i, f64x2.neg(f64x2.abs(v128.load(x + i))));
  powers(value, spare, value, length);
  columnLog1p(spare, value, slope, length);
  const zero = f64x2.splat(0);
  for (let i: usize = 0; i < length; i += 16) {
    const positive = f64x2.gt(v128.load(x + i), zero);
    const top = v128.bitselect(constant(0), v128.load(spare + i), positive);
    v128.store(slope + i, f64x2.mul(top, v128.load(slope + i)));
    v128.store(value + i, f64x2.add(v128.load(value + i), v128.and(v128.load(x + i), positive)));
  }
}

/** Writes c + a x + b y + p s + q t to `value`. */
export function columnSum(
  value: usize,
  length: usize,
  c: f64,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
  p: f64,
  s: usize,
  q: f64,
  t: usize,
): void {
  const cs = f64x2.splat(c);
  const at = f64x2.splat(a);
  const bs = f64x2.splat(b);
  if (p === 0 && q === 0) {
    for (let i: usize = 0; i < length; i += 16) {
      const first = f64x2.add(f64x2.mul(at, v128.load(x + i)), f64x2.mul(bs, v128.load(y + i)));
      v128.store(value + i, f64x2.add(cs, first));
    }
    return;
  }
  const ps = f64x2.splat(p);
  const qs = f64x2.splat(q);
  for (let i: usize = 0; i < length; i += 16) {
    const first = f64x2.add(f64x2.mul(at, v128.load(x + i)), f64x2.mul(bs, v128.load(y + i)));
    const second = f64x2.add(f64x2.mul(ps, v128.load(s + i)), f64x2.mul(qs, v128.load(t + i)));
    v128.store(value + i, f64x2.add(f64x2.add(cs, first), second));
  }
}

/** Writes x y to `value`. */
export function columnProduct(value: usize, length: usize, x: usize, y: usize): void {
  for (let i: usize = 0; i < length; i += 16)
    v128.store(value + i, f64x2.mul(v128.load(x + i), v128.load(y + i)));
}
