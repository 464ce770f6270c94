// AssemblyScript, compiled to WebAssembly by scripts/build.js for src/numerics/column-store.ts, which
// says what each function does. Addresses, strides and lengths count numbers, not bytes. The heap
// begins with that file's CONSTANTS, each twice.

function pairAt(address: usize): v128 {
  return v128.load(address << 3);
}

function constant(index: usize): v128 {
  return v128.load(index << 4);
}

/** c₀ + c₁ x + (c₂ + c₃ x) x², for the four constants from `index` on. */
function cubic(index: usize, x: v128, square: v128): v128 {
  const low = f64x2.add(constant(index), f64x2.mul(constant(index + 1), x));
  const high = f64x2.add(constant(index + 2), f64x2.mul(constant(index + 3), x));
  return f64x2.add(low, f64x2.mul(high, square));
}

function clampedExp(exact: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(exact, constant(0)), constant(1));
  // x = k log 2 + r, where the low bits of `rounded` are the exponent of 2^k.
  const rounded = f64x2.add(constant(2), f64x2.mul(constant(3), x));
  const k = f64x2.sub(rounded, constant(2));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, constant(4))), f64x2.mul(k, constant(5)));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const top = f64x2.add(inline.always(cubic(14, r, r2)), f64x2.mul(r4, constant(18)));
  const middle = f64x2.add(inline.always(cubic(10, r, r2)), f64x2.mul(r4, top));
  const series = f64x2.add(inline.always(cubic(6, r, r2)), f64x2.mul(r4, middle));
  return f64x2.mul(series, i64x2.shl(rounded, 52));
}

export function storeCombine(
  from: usize,
  stride: usize,
  count: usize,
  factors: usize,
  into: usize,
  rows: usize,
): void {
  const step = stride << 3;
  const end = (factors + count) << 3;
  for (let i: usize = 0; i < rows; i += 8) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let j = factors << 3, at = (from + i) << 3; j < end; j += 8, at += step) {
      const factor = v128.load64_splat(j);
      a = f64x2.add(a, f64x2.mul(factor, v128.load(at)));
      b = f64x2.add(b, f64x2.mul(factor, v128.load(at, 16)));
      c = f64x2.add(c, f64x2.mul(factor, v128.load(at, 32)));
      d = f64x2.add(d, f64x2.mul(factor, v128.load(at, 48)));
    }
    const to = (into + i) << 3;
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
}

export function storeAddSquares(
  from: usize,
  stride: usize,
  count: usize,
  factor: f64,
  shift: f64,
  base: usize,
  into: usize,
  rows: usize,
): void {
  const factors = f64x2.splat(factor);
  const shifts = f64x2.splat(shift);
  for (let i: usize = 0; i < rows; i += 2) {
    let total = f64x2.splat(0);
    for (let j: usize = 0, at = from + i; j < count; j++, at += stride) {
      const x = pairAt(at);
      total = f64x2.add(total, f64x2.mul(x, x));
    }
    const value = f64x2.add(f64x2.add(pairAt(base + i), shifts), f64x2.mul(factors, total));
    if (i + 1 < rows) v128.store((into + i) << 3, value);
    else v128.store64_lane((into + i) << 3, value, 0);
  }
}

export function storeExp(from: usize, into: usize, rows: usize): void {
  for (let i: usize = 0; i < rows; i += 2)
    v128.store((into + i) << 3, inline.always(clampedExp(pairAt(from + i))));
}

export function storeLog(from: usize, into: usize, rows: usize): void {
  for (let i: usize = 0; i < rows; i += 2) {
    // x = 2^k m with m between √½ and √2, and log m = 2 atanh s.
    const x = pairAt(from + i);
    const exponent = i64x2.shr_u(f64x2.mul(x, constant(19)), 52);
    const k = f64x2.sub(v128.or(exponent, constant(20)), constant(21));
    const one = constant(6);
    const m = i64x2.add(i64x2.sub(x, i64x2.shl(exponent, 52)), one);
    const s = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
    const t = f64x2.mul(s, s);
    const t2 = f64x2.mul(t, t);
    const t4 = f64x2.mul(t2, t2);
    const top = f64x2.add(constant(30), f64x2.mul(t, constant(31)));
    const middle = f64x2.add(inline.always(cubic(26, t, t2)), f64x2.mul(t4, top));
    const series = f64x2.add(inline.always(cubic(22, t, t2)), f64x2.mul(t4, middle));
    const rest = f64x2.add(f64x2.mul(s, series), f64x2.mul(k, constant(5)));
    v128.store((into + i) << 3, f64x2.add(f64x2.mul(k, constant(4)), rest));
  }
}

export function storeChoose(
  from: usize,
  stride: usize,
  count: usize,
  uniforms: usize,
  rows: usize,
): void {
  for (let i: usize = 0; i < rows; i += 2) {
    const first = from + i;
    const end = first + count * stride;
    let most = pairAt(first);
    for (let at = first + stride; at < end; at += stride) most = f64x2.pmax(most, pairAt(at));
    let total = f64x2.splat(0);
    for (let at = first; at < end; at += stride) {
      total = f64x2.add(total, inline.always(clampedExp(f64x2.sub(pairAt(at), most))));
      v128.store(at << 3, total);
    }
    const target = f64x2.mul(total, pairAt(uniforms + i));
    let below = f64x2.splat(0);
    for (let at = first; at < end; at += stride)
      below = f64x2.add(below, v128.and(f64x2.lt(pairAt(at), target), constant(6)));
    v128.store((uniforms + i) << 3, below);
  }
}

export function storeTally(
  from: usize,
  stride: usize,
  count: usize,
  groups: usize,
  into: usize,
  rows: usize,
): void {
  const step = stride << 3;
  const width = count << 3;
  for (let i: usize = 0; i < rows; i++) {
    const first = (from + i) << 3;
    const end = first + count * step;
    let line = (into + <usize>load<f64>((groups + i) << 3) * count * count) << 3;
    for (let a = first; a < end; a += step, line += width) {
      const entry = load<f64>(a);
      for (let b = first, to = line; b <= a; b += step, to += 8)
        store<f64>(to, load<f64>(to) + entry * load<f64>(b));
    }
  }
}
