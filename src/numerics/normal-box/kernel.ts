// The loops over points behind `NormalBox`, and their version without WebAssembly.
import { logPnorm, pnorm, qnorm } from "../normal.js";

/**
 * Holds one row of draws for each coordinate, and a weight for each point. Matrices have `width`
 * numbers to a row. `from` is a position in `factor`, whose entries from there multiply the draws.
 */
export interface BoxKernel {
  readonly width: number;
  readonly factor: Float64Array;
  readonly matrix: Float64Array;
  readonly weights: Float32Array | Float64Array;
  /** Where `combine` writes. */
  readonly combination: Float32Array | Float64Array;
  /** Where `weighMoments` writes. */
  readonly moments: Float32Array | Float64Array;
  /** Sets the number of points, a multiple of 16, and gives them equal weights. */
  begin(points: number): void;
  /** Draws coordinate `j` so that factor[from … from + j] times the draws lies between the limits. */
  drawBounded(
    j: number,
    from: number,
    lower: number,
    upper: number,
    step: number,
    shift: number,
  ): void;
  drawFree(j: number, step: number, shift: number): void;
  /** Completes `weights`, and returns the log of the factor that was taken out of them. */
  finish(): number;
  drawAt(j: number, point: number): number;
  combine(from: number, count: number): void;
  /** The lower triangle of Σ w (1, x)(1, x)′ over `count` coordinates. It spoils draws and weights. */
  weighMoments(count: number): void;
  /** Replaces `matrix` by L⁻ᵀ times it; with `triangle`, its lower triangle alone. */
  backSolve(size: number, columns: number, triangle: boolean): void;
}

/** An interval that starts further out than this is moved in to it, and its weight corrected. */
export const FLOOR = -10;
/** The lattice keeps this far from 0 and 1: the spacing of single-precision numbers below 1. */
export const EDGE = 2 ** -24;

/** Room for a further column, in whole blocks of eight. */
export function widthFor(size: number): number {
  return (size + 8) & ~7;
}

function latticeAt(point: number, step: number, shift: number): number {
  const folded = Math.abs((shift + Math.imul(point, step)) | 0) * 2 ** -31;
  return Math.min(Math.max(folded, EDGE), 1 - EDGE);
}

export class PlainKernel implements BoxKernel {
  readonly width: number;
  readonly factor: Float64Array;
  readonly matrix: Float64Array;
  readonly weights: Float64Array;
  readonly combination: Float64Array;
  readonly moments: Float64Array;
  private readonly draws: readonly Float64Array[];
  private points: number = 0;

  constructor(size: number, points: number) {
    this.width = widthFor(size);
    this.factor = new Float64Array(this.width ** 2);
    this.matrix = new Float64Array(this.width ** 2);
    this.moments = new Float64Array(this.width ** 2);
    this.weights = new Float64Array(points);
    this.combination = new Float64Array(points);
    this.draws = Array.from({ length: size }, () => new Float64Array(points));
  }

  /** Until `finish`, the weights are logs. */
  begin(points: number): void {
    this.points = points;
    this.weights.fill(0, 0, points);
  }

  drawBounded(
    j: number,
    from: number,
    lower: number,
    upper: number,
    step: number,
    shift: number,
  ): void {
    this.combine(from, j);
    for (let s = 0; s < this.points; s++) {
      const a = (lower - this.combination[s]) / this.factor[from + j];
      const b = (upper - this.combination[s]) / this.factor[from + j];
      const top = Math.min(b, -a);
      const excess = Math.min(top - FLOOR, 0);
      const bottom = pnorm(Math.min(a, -b) - excess);
      const mass = pnorm(top - excess) - bottom;
      const u = latticeAt(s, step, shift);
      const x = qnorm(bottom + (top < b ? 1 - u : u) * mass) + excess;
      this.draws[j][s] = top < b ? -x : x;
      this.weights[s] += Math.log(mass) + (excess < 0 ? logPnorm(top) - logPnorm(FLOOR) : 0);
    }
  }

  drawFree(j: number, step: number, shift: number): void {
    for (let s = 0; s < this.points; s++) this.draws[j][s] = qnorm(latticeAt(s, step, shift));
  }

  finish(): number {
    const { weights, points } = this;
    let largest = -Infinity;
    for (let s = 0; s < points; s++) largest = Math.max(largest, weights[s]);
    for (let s = 0; s < points; s++) weights[s] = Math.exp(weights[s] - largest);
    return largest;
  }

  drawAt(j: number, point: number): number {
    return this.draws[j][point];
  }

  combine(from: number, count: number): void {
    const { combination, points } = this;
    combination.fill(0, 0, points);
    for (let l = 0; l < count; l++) {
      const [factor, row] = [this.factor[from + l], this.draws[l]];
      for (let s = 0; s < points; s++) combination[s] += factor * row[s];
    }
  }

  weighMoments(count: number): void {
    const { weights, points, moments, width } = this;
    const rows = [this.combination.fill(1, 0, points), ...this.draws.slice(0, count)];
    for (let j = 0; j <= count; j++) {
      for (let k = 0; k <= j; k++) {
        let sum = 0;
        for (let s = 0; s < points; s++) sum += weights[s] * rows[j][s] * rows[k][s];
        moments[j * width + k] = sum;
      }
    }
  }

  backSolve(size: number, columns: number, triangle: boolean): void {
    const { factor, matrix, width } = this;
    for (let i = size - 1; i >= 0; i--) {
      for (let c = 0; c < (triangle ? i + 1 : columns); c++) {
        let rest = matrix[i * width + c];
        for (let l = i + 1; l < size; l++) rest -= factor[l * width + i] * matrix[l * width + c];
        matrix[i * width + c] = rest / factor[i * width + i];
      }
    }
  }
}
