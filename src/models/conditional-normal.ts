import { choleskyInverse, choleskySolve } from "../numerics/matrices.js";
import type { PatternedRows } from "./patterned-rows.js";

/**
 * The distribution of a normal row's missing columns M given its observed ones O. With K the
 * precision matrix, its own precision is K[M,M] and its mean solves K[M,M] x = (Kμ)[M] − K[M,O] y,
 * so a pattern factorises only its missing block. Buffers are reused, as patterns run to thousands.
 */
export class ConditionalNormal {
  readonly precision: Float64Array;
  /** How many columns the selected pattern lacks. */
  count: number = 0;
  /** Those columns, in increasing order, in the first `count` places. */
  readonly missing: Int32Array;
  private readonly size: number;
  private readonly potential: Float64Array;
  /** L with LL′ = K[M,M], `count` wide, holding the reciprocals of its diagonal. */
  private readonly factor: Float64Array;
  private readonly inverse: Float64Array;

  /** `lower` is the Cholesky factor of the covariance. */
  constructor(mean: Float64Array, lower: Float64Array) {
    const size = mean.length;
    this.size = size;
    this.precision = choleskyInverse(lower, size);
    this.potential = choleskySolve(lower, mean);
    this.missing = new Int32Array(size);
    this.factor = new Float64Array(size * size);
    this.inverse = new Float64Array(size * size);
  }

  /** Makes pattern `g` the one that the other methods work on. */
  select(rows: PatternedRows, g: number): void {
    const { precision, factor, missing, size } = this;
    const first = rows.missingStarts[g];
    const count = rows.missingStarts[g + 1] - first;
    this.count = count;
    for (let a = 0; a < count; a++) {
      missing[a] = rows.missing[first + a];
      for (let b = 0; b <= a; b++) {
        let rest = precision[missing[a] * size + missing[b]];
        for (let k = 0; k < b; k++) rest -= factor[a * count + k] * factor[b * count + k];
        factor[a * count + b] = b < a ? rest * factor[b * count + b] : 1 / Math.sqrt(rest);
      }
    }
  }

  /** Writes the conditional mean of the row at `offset` in `values`, whose holes are 0. */
  mean(values: Float64Array, offset: number, into: Float64Array): void {
    const { precision, potential, factor, missing, size, count } = this;
    for (let a = 0; a < count; a++) {
      const row = missing[a] * size;
      let rest = potential[missing[a]];
      for (let j = 0; j < size; j++) rest -= precision[row + j] * values[offset + j];
      for (let k = 0; k < a; k++) rest -= factor[a * count + k] * into[k];
      into[a] = rest * factor[a * count + a];
    }
    for (let a = count - 1; a >= 0; a--) into[a] = this.deviation(a, into[a], into);
  }

  /**
   * How far missing value `a` lies from its conditional mean when it is `z` standard deviations
   * from its regression on the later missing values, whose own deviations are in `later`.
   */
  deviation(a: number, z: number, later: Float64Array): number {
    const { factor, count } = this;
    let rest = z;
    for (let k = a + 1; k < count; k++) rest -= factor[k * count + a] * later[k];
    return rest * factor[a * count + a];
  }

  /** Adds `weight` times the conditional covariance to the lower triangle of a full-size matrix. */
  addCovariance(weight: number, into: Float64Array): void {
    const { factor, inverse, missing, size, count } = this;
    // Row b of `inverse` is column b of L⁻¹.
    for (let b = 0; b < count; b++) {
      inverse[b * count + b] = factor[b * count + b];
      for (let a = b + 1; a < count; a++) {
        let rest = 0;
        for (let k = b; k < a; k++) rest -= factor[a * count + k] * inverse[b * count + k];
        inverse[b * count + a] = rest * factor[a * count + a];
      }
      for (let c = 0; c <= b; c++) {
        let entry = 0;
        for (let k = b; k < count; k++) entry += inverse[b * count + k] * inverse[c * count + k];
        into[missing[b] * size + missing[c]] += weight * entry;
      }
    }
  }
}
