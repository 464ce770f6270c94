import { triangle } from "./model.js";
import { factorise, solveBoth } from "./small-systems.js";

const HALF_LOG_TWO_PI = Math.log(2 * Math.PI) / 2;

/**
 * One component's covariance, conditioned on a pattern of missingness. With K = Σ⁻¹, the missing
 * residuals M given the observed O have precision K[M,M] and mean −K[M,M]⁻¹ K[M,O] e. A row filled
 * with that mean has the Mahalanobis distance of its observed part, and |Σ[O,O]| = |Σ| |K[M,M]|.
 */
export class ComponentNormal {
  /** The packed lower triangle W with K = W′W. */
  readonly whitener: Float64Array;
  readonly precision: Float64Array;
  /** The factor of K[M,M] for the selected pattern, as `factorise` leaves it. */
  readonly factor: Float64Array;
  private readonly size: number;
  private halfLogDeterminant = 0;

  constructor(size: number) {
    this.size = size;
    this.whitener = new Float64Array(triangle(size));
    this.precision = new Float64Array(size * size);
    this.factor = new Float64Array(size * size);
  }

  /** Reads the covariance that starts at `at`, in the form that `Layout` describes. */
  load(parameters: Float64Array, at: number): void {
    const { size, whitener, precision } = this;
    this.halfLogDeterminant = 0;
    for (let k = 0; k < precision.length; k++) precision[k] = 0;
    for (let j = 0, row = 0; j < size; row += ++j) {
      const logSd = parameters[at + row + j] / 2;
      const scale = Math.exp(-logSd);
      this.halfLogDeterminant += logSd;
      for (let k = 0; k <= j; k++) {
        whitener[row + k] = k < j ? scale * parameters[at + row + k] : scale;
        for (let l = 0; l <= k; l++)
          precision[l * size + k] = precision[k * size + l] +=
            whitener[row + k] * whitener[row + l];
      }
    }
  }

  /** Selects a pattern, and returns minus the log density of its observed part at the mean. */
  select(missing: Int32Array): number {
    const { size, precision, factor } = this;
    const count = missing.length;
    for (let a = 0; a < count; a++)
      for (let b = 0; b <= a; b++)
        factor[a * count + b] = precision[missing[a] * size + missing[b]];
    factorise(factor, count);
    let [logs, product] = [0, 1];
    for (let a = 0; a < count; a++) {
      product *= factor[a * count + a];
      if (product > 1e-100 && product < 1e100) continue;
      logs += Math.log(product);
      product = 1;
    }
    if (product !== 1) logs += Math.log(product);
    return this.halfLogDeterminant - logs + (size - count) * HALF_LOG_TWO_PI;
  }

  /** Writes the selected pattern's conditional covariance, `count` wide, from `at`. */
  writeCovariance(count: number, into: Float64Array, at: number): void {
    for (let a = 0; a < count; a++) {
      for (let b = 0; b < count; b++) into[at + a * count + b] = +(a === b);
      solveBoth(this.factor, count, into, at + a * count);
    }
  }

  /** Writes each missing residual's slopes on all the residuals from `to`, given that covariance. */
  writeSlopes(
    missing: Int32Array,
    covariance: Float64Array,
    at: number,
    into: Float64Array,
    to: number,
  ): void {
    const { size, precision } = this;
    const count = missing.length;
    for (let a = 0; a < count; a++, to += size) {
      for (let j = 0; j < size; j++) {
        let slope = 0;
        for (let b = 0; b < count; b++)
          slope -= covariance[at + a * count + b] * precision[missing[b] * size + j];
        into[to + j] = slope;
      }
      for (let b = 0; b < count; b++) into[to + missing[b]] = 0;
    }
  }
}
