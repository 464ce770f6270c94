// Exact draws from the Pólya-gamma distribution PG(1, c) of Polson, Scott and Windle (2013).
//
// Four times a draw has a density proportional to f(x) exp(−z²x/2), where z = |c|/2 and f is the
// density of the time at which Brownian motion leaves (−1, 1). It is log-concave, being that of a sum
// of exponentials. For each narrow band of z, strips of equal area cover all the band's densities,
// and rejection from them nearly always ends with the uniform number that chose the strip.
import type { RandomStream } from "./random.js";

/** From this |c| on, the distribution is inverse Gaussian to within exp(−|c|), below rounding error. */
const FAR = 40;
/** Bands in each unit of |c|. */
const BANDS_PER_UNIT = 6;
const BANDS = FAR * BANDS_PER_UNIT;
/** The area of a strip, under a density of area about 1. */
const AREA = 1 / 256;
/** Numbers kept for a band: each strip's left edge and the share of its height that is always accepted. */
const ROOM = 640;

/** One more band, which stays empty, stands for the far values. */
const STRIPS = new Float64Array((BANDS + 1) * ROOM);
/** Zero until a band is first needed. Its last strip is an exponential tail. */
const STRIP_COUNTS = new Int32Array(BANDS + 1);
const TAIL_RATES = new Float64Array(BANDS);
const PIVOTS = new Float64Array(BANDS);
const LOG_SCALES = new Float64Array(BANDS);

/**
 * The density for z, scaled so that those of one band cross at its pivot. Of f's two series
 * (Devroye 2009) it takes the faster, whose fifth term is then below 1e-26.
 */
function height(band: number, z: number, x: number): number {
  if (x <= 0) return 0;
  const tilt = LOG_SCALES[band] - 0.5 * z * z * (x - PIVOTS[band]);
  const early = x < 2 / Math.PI;
  const q = Math.exp(early ? -4 / x : -Math.PI * Math.PI * x);
  const cube = q * q * q;
  const series = 1 - 3 * q + cube * (5 - 7 * cube);
  return early
    ? (series * Math.exp(tilt - 0.5 / x)) / (x * Math.sqrt(0.5 * Math.PI * x))
    : series * Math.exp(tilt - (Math.PI * Math.PI * x) / 8) * 0.5 * Math.PI;
}

/** Near enough for the height there to be the greatest, up to rounding. */
function modeOf(band: number, z: number): number {
  let [low, high] = [0, PIVOTS[band]];
  while (high - low > 1e-9 * high) {
    const third = (high - low) / 3;
    if (height(band, z, low + third) < height(band, z, high - third)) low += third;
    else high -= third;
  }
  return high;
}

/** At any x the band's heights lie between those of its two ends, so only these are looked at. */
function buildBand(band: number): number {
  const [least, middle, most] = [0, 0.5, 1].map((part) => (band + part) / (2 * BANDS_PER_UNIT));
  PIVOTS[band] = Math.tanh(middle) / middle;
  LOG_SCALES[band] = Math.log(Math.cosh(middle)) - 0.5 * middle * middle * PIVOTS[band];
  const modes = [modeOf(band, least), modeOf(band, most)];
  const highestBeyond = (x: number, further: typeof Math.max): number =>
    Math.max(height(band, least, further(x, modes[0])), height(band, most, further(x, modes[1])));
  const lowest = (x: number): number => Math.min(height(band, least, x), height(band, most, x));

  const edges = [modes[0]];
  while (edges[0] > 0) edges.unshift(edges[0] - AREA / highestBeyond(edges[0], Math.min));
  for (let x = modes[0]; ; ) {
    const top = highestBeyond(x, Math.max);
    edges.push(x + AREA / top);
    x += AREA / top;
    // Past the pivot the least z is highest, and by log-concavity it falls faster than its last chord.
    const rate = (Math.log(top / height(band, least, x)) * top) / AREA;
    if (edges[edges.length - 2] < PIVOTS[band] || height(band, least, x) > AREA * rate) continue;
    TAIL_RATES[band] = rate;
    break;
  }
  edges.forEach((left, k) => {
    const right = edges[k + 1];
    STRIPS[band * ROOM + 2 * k] = left;
    STRIPS[band * ROOM + 2 * k + 1] =
      right === undefined ? 0 : (Math.min(lowest(left), lowest(right)) * (right - left)) / AREA;
  });
  STRIP_COUNTS[band] = edges.length;
  return edges.length;
}

/** Inverse Gaussian with mean 2/c and shape 1 (Michael, Schucany and Haas 1976). */
function drawFar(random: RandomStream, c: number, u: number): number {
  const w = random.normal() ** 2 / c;
  const ratio = 1 + w + Math.sqrt(w * (2 + w));
  return (2 / c) * (u * (1 + ratio) < 1 ? ratio : 1 / ratio);
}

/** The usual case, in a loop without calls. A uniform number that settles nothing changes its sign. */
function drawQuickly(
  tilts: Float64Array,
  into: Float64Array,
  strips: Float64Array,
  counts: Int32Array,
): void {
  for (let i = 0; i < tilts.length; i++) {
    const c = Math.abs(tilts[i]);
    const band = c < FAR ? (c * BANDS_PER_UNIT) | 0 : BANDS;
    const position = into[i] * counts[band];
    const strip = position | 0;
    const share = position - strip;
    const at = band * ROOM + 2 * strip;
    const core = strips[at + 1];
    into[i] =
      share < core
        ? 0.25 * (strips[at] + ((strips[at + 2] - strips[at]) * share) / core)
        : -into[i];
  }
}

/** Finishes a draw that its first uniform number, `u`, did not settle. */
function drawSlowly(random: RandomStream, c: number, u: number): number {
  if (!(c < FAR)) return drawFar(random, c, u);
  const band = (c * BANDS_PER_UNIT) | 0;
  const count = STRIP_COUNTS[band] || buildBand(band);
  for (let position = u * count; ; position = random.uniform() * count) {
    const strip = position | 0;
    const share = position - strip;
    const at = band * ROOM + 2 * strip;
    const left = STRIPS[at];
    const inTail = strip === count - 1;
    const width = inTail ? 1 / TAIL_RATES[band] : STRIPS[at + 2] - left;
    if (share < STRIPS[at + 1]) return left + (width * share) / STRIPS[at + 1];
    const v = random.uniform();
    const x = left + width * (inTail ? -Math.log(v) : v);
    if (share * AREA * (inTail ? v : 1) < width * height(band, c / 2, x)) return x;
  }
}

/**
 * Writes a PG(1, c) draw to `into` for each c of `tilts`, which must be another array of the same
 * length. Given such a draw, a logistic likelihood in c is normal.
 *
 * @example
 * drawPolyaGamma(random, logOdds, weights);
 */
export function drawPolyaGamma(
  random: RandomStream,
  tilts: Float64Array,
  into: Float64Array,
): void {
  random.fillCoarse(into);
  drawQuickly(tilts, into, STRIPS, STRIP_COUNTS);
  for (let i = 0; i < tilts.length; i++)
    if (into[i] < 0) into[i] = 0.25 * drawSlowly(random, Math.abs(tilts[i]), -into[i]);
}
