import { crossProduct } from "../../numerics/cross-product.js";
import { times } from "../../numerics/vectors.js";
import { wideCrossVector } from "../../numerics/wide-products.js";

const MOST_SWEEPS = 10_000;

/** Four entries a turn, which the compiler does not do by itself. */
function subtractRow(
  slopes: Float64Array,
  change: number,
  gram: Float64Array,
  row: number,
  size: number,
): void {
  let k = 0;
  for (let at = row; k + 4 <= size; k += 4, at += 4) {
    slopes[k] -= change * gram[at];
    slopes[k + 1] -= change * gram[at + 1];
    slopes[k + 2] -= change * gram[at + 2];
    slopes[k + 3] -= change * gram[at + 3];
  }
  for (; k < size; k++) slopes[k] -= change * gram[row + k];
}

/**
 * The columns that have had a chance to enter a lasso fit, with X′WX on them. Coordinate descent
 * then costs nothing per row (the covariance updates of Friedman, Hastie and Tibshirani 2010).
 */
export class WorkingSet {
  readonly columns: Float64Array[] = [];
  private capacity = 0;
  private gram: Float64Array = new Float64Array(0);
  /** The W of `gram`. It may lag behind the fit, which slows convergence but does not bias it. */
  private readonly curvatures: Float64Array;
  private readonly weighted: Float64Array;

  constructor(curvatures: Float64Array) {
    this.curvatures = curvatures.slice();
    this.weighted = new Float64Array(curvatures.length);
  }

  add(column: Float64Array): void {
    const last = this.columns.length;
    if (last === this.capacity) this.store(this.gram, last, last, 2 * last + 16);
    this.columns.push(column);
    const { gram, capacity, columns } = this;
    times(column, this.curvatures, this.weighted);
    const products = wideCrossVector(columns, this.weighted);
    for (let k = 0; k <= last; k++)
      gram[last * capacity + k] = gram[k * capacity + last] = products[k];
  }

  refresh(curvatures: Float64Array): void {
    const size = this.columns.length;
    this.curvatures.set(curvatures);
    this.store(crossProduct(this.columns, curvatures), size, size, this.capacity);
  }

  /**
   * Minimises the quadratic with this curvature and the given slopes, plus `lambda` × Σ penalty ×
   * |coefficient|, moving `coefficients` and using up `slopes`. Returns the size of the largest
   * move, as curvature × change².
   */
  descend(
    coefficients: Float64Array,
    slopes: Float64Array,
    penalties: Float64Array,
    lambda: number,
    tolerance: number,
  ): number {
    const { gram, capacity } = this;
    const size = this.columns.length;
    let first = 0;
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let largest = 0;
      for (let j = 0; j < size; j++) {
        const row = j * capacity;
        const curvature = gram[row + j];
        const pull = slopes[j] + curvature * coefficients[j];
        const excess = Math.abs(pull) - lambda * penalties[j];
        const next = excess > 0 ? (Math.sign(pull) * excess) / curvature : 0;
        const change = next - coefficients[j];
        if (change === 0) continue;
        coefficients[j] = next;
        largest = Math.max(largest, curvature * change * change);
        subtractRow(slopes, change, gram, row, size);
      }
      if (sweep === 0) first = largest;
      if (largest < tolerance) break;
    }
    return first;
  }

  private store(from: Float64Array, size: number, width: number, capacity: number): void {
    if (capacity !== this.capacity) this.gram = new Float64Array(capacity * capacity);
    this.capacity = capacity;
    for (let j = 0; j < size; j++)
      for (let k = 0; k < size; k++) this.gram[j * capacity + k] = from[j * width + k];
  }
}
