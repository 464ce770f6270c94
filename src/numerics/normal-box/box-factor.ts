import { pnorm } from "../normal.js";
import { truncatedNormalMoments } from "../truncated-normal.js";

/** A conditional variance is kept above this share of the variance, so that rounding cannot end it. */
const LEAST_VARIANCE = 1e-12;

const [TABLE_REACH, TABLE_STEPS] = [8, 32];
const TABLE = Float64Array.from({ length: 2 * TABLE_REACH * TABLE_STEPS + 2 }, (_, k) =>
  pnorm(k / TABLE_STEPS - TABLE_REACH),
);

/** Φ to about 1%, in the lower tail too, which is enough to choose an order. */
function roughPnorm(x: number): number {
  if (!(x > -TABLE_REACH)) return 0;
  const position = (Math.min(x, TABLE_REACH) + TABLE_REACH) * TABLE_STEPS;
  const k = position | 0;
  return TABLE[k] + (position - k) * (TABLE[k + 1] - TABLE[k]);
}

/**
 * A centred normal vector of which some coordinates are known, some lie between limits and the rest
 * are free, in that order; and the Cholesky factor L that writes it as L times standard normals.
 */
export class BoxFactor {
  /** The numbers in a row of each matrix. */
  readonly width: number;
  /** To be filled, in both triangles, with `lower` and `upper`. A known value goes in `lower`. */
  readonly covariance: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  known: number = 0;
  bounded: number = 0;
  free: number = 0;
  /** The coordinate at each position of the factor. Only the bounded ones move. */
  readonly order: Int32Array;
  readonly factor: Float64Array;
  /** By position: the standard normal behind a known value, and the mean given all those values. */
  readonly scores: Float64Array;
  readonly centres: Float64Array;
  /** Of the known values. */
  logDensity: number = 0;
  /** By position: the variance that is left, and the mean if earlier draws take their expectations. */
  private readonly variances: Float64Array;
  private readonly guesses: Float64Array;

  constructor(factor: Float64Array, width: number) {
    this.factor = factor;
    this.width = width;
    this.covariance = new Float64Array(width * width);
    this.order = new Int32Array(width);
    this.lower = new Float64Array(width);
    this.upper = new Float64Array(width);
    this.scores = new Float64Array(width);
    this.centres = new Float64Array(width);
    this.variances = new Float64Array(width);
    this.guesses = new Float64Array(width);
  }

  /**
   * With `reorder`, each position takes the bounded coordinate whose interval is least likely (Genz
   * and Bretz 2009, section 4.1.3). Without it, their part of `order` must be filled.
   */
  factorise(reorder: boolean): void {
    const { known, order, variances, guesses, centres, scores, factor, width, covariance } = this;
    const end = known + this.bounded;
    const size = end + this.free;
    for (let i = 0; i < size; i++) {
      if (reorder || i < known || i >= end) order[i] = i;
      variances[i] = covariance[order[i] * (width + 1)];
      centres[i] = 0;
    }
    this.logDensity = 0;
    for (let j = 0; j < known; j++) {
      const pivot = this.eliminate(j, size);
      const score = (this.lower[j] - centres[j]) / pivot;
      scores[j] = score;
      this.logDensity -= 0.5 * score * score + Math.log(pivot * Math.sqrt(2 * Math.PI));
      for (let i = j + 1; i < size; i++) centres[i] += factor[i * width + j] * score;
    }
    for (let i = known; i < end; i++) guesses[i] = centres[i];
    for (let j = known; j < size; j++) {
      const choosing = reorder && j + 1 < end;
      if (choosing) this.exchange(j, this.leastLikely(j, end));
      const pivot = this.eliminate(j, size);
      if (!choosing) continue;
      const { mean } = truncatedNormalMoments(
        (this.lower[order[j]] - guesses[j]) / pivot,
        (this.upper[order[j]] - guesses[j]) / pivot,
      );
      for (let i = j + 1; i < end; i++) guesses[i] += factor[i * width + j] * mean;
    }
  }

  private leastLikely(start: number, end: number): number {
    const { lower, upper, order, guesses, variances } = this;
    let best = start;
    let least = Infinity;
    for (let i = start; i < end; i++) {
      const scale = 1 / Math.sqrt(variances[i]);
      const a = (lower[order[i]] - guesses[i]) * scale;
      const b = (upper[order[i]] - guesses[i]) * scale;
      const probability =
        a + b > 0 ? roughPnorm(-a) - roughPnorm(-b) : roughPnorm(b) - roughPnorm(a);
      if (!(probability < least)) continue;
      least = probability;
      best = i;
    }
    return best;
  }

  private exchange(j: number, i: number): void {
    if (i === j) return;
    const { factor, width, order } = this;
    for (let l = 0; l < j; l++) swap(factor, j * width + l, i * width + l);
    swap(this.variances, j, i);
    swap(this.guesses, j, i);
    swap(this.centres, j, i);
    const coordinate = order[j];
    order[j] = order[i];
    order[i] = coordinate;
  }

  /** Fills column `j` of the factor, two rows at a time, and returns its diagonal entry. */
  private eliminate(j: number, size: number): number {
    const { factor, width, order, covariance, variances } = this;
    const own = order[j] * width;
    const row = j * width;
    const pivot = Math.sqrt(Math.max(variances[j], LEAST_VARIANCE * covariance[own + order[j]]));
    const scale = 1 / pivot;
    factor[row + j] = pivot;
    // The arrays have room for one position past the last.
    order[size] = 0;
    for (let i = j + 1; i < size; i += 2) {
      const first = i * width;
      const second = first + width;
      let a = covariance[own + order[i]];
      let b = covariance[own + order[i + 1]];
      for (let l = 0; l < j; l++) {
        const shared = factor[row + l];
        a -= factor[first + l] * shared;
        b -= factor[second + l] * shared;
      }
      a *= scale;
      b *= scale;
      factor[first + j] = a;
      factor[second + j] = b;
      variances[i] -= a * a;
      variances[i + 1] -= b * b;
    }
    return pivot;
  }
}

function swap(values: Float64Array, a: number, b: number): void {
  const value = values[a];
  values[a] = values[b];
  values[b] = value;
}
