// A covariance matrix some of whose entries are fixed, updated by Metropolis steps.
import { choleskyInverse } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { factorOf } from "./regressions.js";

/** Steps of each pass, in posterior standard deviations of a correlation near zero. */
const STEP_SIZES = [2.4, 1.2, 0.6];

/**
 * The covariance of the latent variables behind categorical columns (Carpenter and Kenward 2013,
 * chapter 5). Within a column, variances are 1 and covariances 1/2, which treats its levels alike.
 * Entries between columns are free, so long as the matrix stays positive definite.
 */
export class ConstrainedCovariance {
  readonly matrix: Float64Array;
  inverse: Float64Array;
  private readonly size: number;
  private readonly free: readonly (readonly [number, number])[];
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  /** `columns` names the column of each variable. */
  constructor(columns: readonly string[]) {
    const size = columns.length;
    this.size = size;
    this.matrix = Float64Array.from(
      columns.flatMap((a, i) => columns.map((b, j) => (i === j ? 1 : a === b ? 0.5 : 0))),
    );
    this.inverse = choleskyInverse(factorOf(this.matrix, size), size);
    this.free = columns.flatMap((a, i) =>
      columns.slice(0, i).flatMap((b, j) => (a === b ? [] : [[i, j] as const])),
    );
    this.first = new Float64Array(size);
    this.second = new Float64Array(size);
  }

  /** Moves towards the density |Σ|^(−rows/2) exp(−tr(Σ⁻¹ scatter)/2). Returns Σ's Cholesky factor. */
  update(scatter: Float64Array, rows: number, random: RandomStream): Float64Array {
    for (const step of STEP_SIZES)
      for (const [i, j] of this.free) this.propose(i, j, step, scatter, rows, random);
    const lower = factorOf(this.matrix, this.size);
    this.inverse = choleskyInverse(lower, this.size);
    return lower;
  }

  /** The change has rank two, so the determinant and the inverse follow without a factorisation. */
  private propose(
    i: number,
    j: number,
    step: number,
    scatter: Float64Array,
    rows: number,
    random: RandomStream,
  ): void {
    const { size, inverse, first: u, second: v } = this;
    for (let a = 0; a < size; a++) {
      u[a] = inverse[i * size + a];
      v[a] = inverse[j * size + a];
    }
    // Half the range over which the entry keeps the matrix positive definite. It does not depend
    // on the entry, so the proposal is symmetric.
    const reach = Math.sqrt(u[i] * v[j]) / (u[i] * v[j] - u[j] * u[j]);
    const change = (step * reach * random.normal()) / Math.sqrt(rows);
    const ratio = (1 + change * u[j]) ** 2 - change * change * u[i] * v[j];
    if (!(ratio > 0)) return;
    // The inverse loses guu uu′ + guv (uv′ + vu′) + gvv vv′.
    const guu = (-change * change * v[j]) / ratio;
    const guv = (change * (1 + change * u[j])) / ratio;
    const gvv = (-change * change * u[i]) / ratio;
    let gain = 0;
    for (let a = 0; a < size; a++) {
      let su = 0;
      let sv = 0;
      for (let b = 0; b < size; b++) {
        su += scatter[a * size + b] * u[b];
        sv += scatter[a * size + b] * v[b];
      }
      gain += u[a] * (guu * su + 2 * guv * sv) + gvv * v[a] * sv;
    }
    if (!(2 * Math.log(random.uniform()) < gain - rows * Math.log(ratio))) return;
    this.matrix[i * size + j] += change;
    this.matrix[j * size + i] += change;
    for (let a = 0; a < size; a++) {
      const byU = guu * u[a] + guv * v[a];
      const byV = guv * u[a] + gvv * v[a];
      for (let b = 0; b < size; b++) inverse[a * size + b] -= byU * u[b] + byV * v[b];
    }
  }
}
