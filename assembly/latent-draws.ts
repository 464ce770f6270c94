// AssemblyScript, compiled to WebAssembly by scripts/build.js for src/numerics/conditional-draws.ts.
// Addresses and lengths count bytes.

/**
 * The usual case of `truncatedNormalFrom`, for the rows listed from `from` up to `to`: writes
 * origin + sd × draw to `into`, where the draw has mean `means` − origin / sd and lies between the
 * limits. The listed rows that need more than their 32 `bits` are left alone, and their places are
 * written to `unsettled`. Returns the end of that list.
 *
 * `table` holds the grid's reach and density and the fewest strips; `strips` an edge, slope and core
 * for each strip, 32 bytes apart.
 */
export function drawWithinCores(
  from: usize,
  to: usize,
  bits: usize,
  means: usize,
  origins: usize,
  into: usize,
  low: f64,
  high: f64,
  sd: f64,
  table: usize,
  strips: usize,
  grid: usize,
  unsettled: usize,
): usize {
  const reach = v128.load64_splat(table);
  const floor = f64x2.neg(reach);
  const density = v128.load64_splat(table, 8);
  const fewest = i32(load<f64>(table, 16));
  const limits = f64x2.replace_lane(f64x2.splat(low), 1, high);
  // Adding this leaves a number's nearest integer in its low bits.
  const rounder = f64x2.splat(6755399441055744.0);
  const unit = 1 / sd;
  for (let at = from; at < to; at += 4, bits += 4) {
    const row = usize(load<u32>(at)) << 3;
    const origin = load<f64>(origins + row);
    const mean = load<f64>(means + row) - unit * origin;
    const gaps = f64x2.sub(limits, f64x2.splat(mean));
    const inside = f64x2.pmin(reach, f64x2.pmax(floor, gaps));
    const cells = f64x2.add(f64x2.floor(f64x2.mul(f64x2.add(inside, reach), density)), rounder);
    const first = i32(load<u16>(grid + 2 * i32x4.extract_lane(cells, 0)));
    const count = i32(load<u16>(grid + 2 * i32x4.extract_lane(cells, 2), 2)) - first + 1;
    const position = u64(load<u32>(bits)) * u64(count);
    const strip = strips + (usize(first + i32(position >> 32)) << 5);
    const height = f64(i64(position & 0xffffffff)) * 2.3283064365386963e-10;
    const x = load<f64>(strip) + height * load<f64>(strip, 8);
    if (
      count >= fewest &&
      height < load<f64>(strip, 16) &&
      x >= f64x2.extract_lane(gaps, 0) &&
      x <= f64x2.extract_lane(gaps, 1)
    ) {
      store<f64>(into + row, origin + sd * (mean + x));
    } else {
      store<u32>(unsettled, u32(at - from) >> 2);
      unsettled += 4;
    }
  }
  return unsettled;
}
