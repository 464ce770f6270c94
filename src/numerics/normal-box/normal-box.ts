import { truncatedNormalMoments } from "../truncated-normal.js";
import { BoxFactor } from "./box-factor.js";
import { type BoxKernel, PlainKernel } from "./kernel.js";
import { latticeShift, latticeSteps } from "./lattice.js";
import { simdKernel } from "./simd-kernel.js";

/** Numbers of points are powers of two, from this one up. */
export const FEWEST_POINTS = 16;

/**
 * The probability that a normal vector lies in a box, its derivatives, and weighted draws from inside
 * it, by the sequential sampler of Genz (1992) on a randomly shifted lattice. Fill the problem, then
 * call `factorise`, then `sample` or `differentiate`. It allocates nothing, so one serves many rows.
 */
export class NormalBox extends BoxFactor {
  readonly kernel: BoxKernel;
  /** Of the bounded coordinates' limits, given the known values. */
  logProbability: number = 0;
  /** After `sample`: the number of points, and their weights' sum and squared coefficient of variation. */
  points: number = 0;
  totalWeight: number = 0;
  dispersion: number = 0;
  /** After `differentiate`, by position: the derivatives by the mean. */
  readonly meanGradient: Float64Array;
  /** The expectation of each standard normal. */
  private readonly expected: Float64Array;

  constructor(kernel: BoxKernel) {
    super(kernel.factor, kernel.width);
    this.kernel = kernel;
    this.meanGradient = new Float64Array(kernel.width);
    this.expected = new Float64Array(kernel.width);
  }

  /** Draws the bounded coordinates' standard normals. `seed` is a random 32-bit integer. */
  sample(points: number, seed: number): void {
    const { kernel, known, bounded, order, centres, width } = this;
    const steps = latticeSteps(points, bounded);
    kernel.begin(points);
    for (let j = 0, i = known; j < bounded; j++, i++) {
      const lower = this.lower[order[i]] - centres[i];
      const upper = this.upper[order[i]] - centres[i];
      kernel.drawBounded(j, i * width + known, lower, upper, steps[j], latticeShift(seed, j));
    }
    const logScale = kernel.finish();
    const { weights } = kernel;
    let total = 0;
    let squares = 0;
    for (let s = 0; s < points; s++) {
      total += weights[s];
      squares += weights[s] * weights[s];
    }
    this.points = points;
    this.totalWeight = total;
    this.dispersion = (points * squares) / (total * total) - 1;
    this.logProbability = logScale + Math.log(total / points);
  }

  /**
   * Samples `fewest` points, and again with more, up to `most`, while the probability's relative error
   * is above `precision`. The error is that of independent points, which the lattice improves on.
   */
  sampleUntil(fewest: number, most: number, precision: number, seed: number): void {
    for (let points = fewest; points !== 0; ) {
      this.sample(points, seed);
      while (points < most && points * precision * precision < this.dispersion) points *= 2;
      if (points === this.points) points = 0;
    }
  }

  /** After `sample`, extends each point to the first `count` free coordinates. */
  sampleFree(count: number, seed: number): void {
    const steps = latticeSteps(this.points, this.bounded + count);
    for (let j = this.bounded; j < this.bounded + count; j++)
      this.kernel.drawFree(j, steps[j], latticeShift(seed, j));
  }

  /**
   * The derivatives of `logDensity` + `logProbability`: L⁻ᵀE(u) by the mean, and, in the lower triangle
   * of `kernel.matrix`, L⁻ᵀ(E(uu′) − I)L⁻¹, which is twice those by the covariance (Christoffersen et
   * al. 2021, S4). It needs a `sample` first if two or more coordinates are bounded, and spoils it.
   */
  differentiate(): void {
    const { known, bounded, expected, width } = this;
    const { matrix, moments } = this.kernel;
    const size = known + bounded;
    let variance = 0;
    for (let i = 0; i < known; i++) expected[i] = this.scores[i];
    if (bounded === 0) this.logProbability = 0;
    else if (bounded === 1) variance = this.integrateOne();
    else this.kernel.weighMoments(bounded);
    const share = 1 / moments[0];
    if (bounded > 1)
      for (let j = 0; j < bounded; j++) expected[known + j] = share * moments[(j + 1) * width];
    for (let i = 0; i < size; i++) {
      const own = expected[i];
      const products = bounded > 1 && i >= known ? known : i + 1;
      for (let l = 0; l < products; l++)
        matrix[i * width + l] = matrix[l * width + i] = own * expected[l];
      const from = (i - known + 1) * width + 1 - known;
      for (let l = products; l <= i; l++)
        matrix[i * width + l] = matrix[l * width + i] = share * moments[from + l];
      matrix[i * width + i] += i === known ? variance - 1 : -1;
    }
    this.unwhiten(size, expected);
  }

  /** Replaces the symmetric M in `kernel.matrix` by L⁻ᵀML⁻¹, and sets `meanGradient` to L⁻ᵀ`vector`. */
  unwhiten(size: number, vector: Float64Array): void {
    const { kernel, width } = this;
    const { matrix } = kernel;
    for (let i = 0; i < size; i++) {
      matrix[i * width + size] = vector[i];
      // The kernel works on whole blocks of columns, and what is left there could turn subnormal.
      for (let l = size + 1; (l & 7) !== 0; l++) matrix[i * width + l] = 0;
    }
    kernel.backSolve(size, size + 1, false);
    for (let i = 0; i < size; i++) {
      this.meanGradient[i] = matrix[i * width + size];
      for (let l = 0; l < i; l++) matrix[i * width + l] = matrix[l * width + i];
    }
    kernel.backSolve(size, size, true);
  }

  /** One bounded coordinate has closed forms. Returns its standard normal's variance. */
  private integrateOne(): number {
    const i = this.known;
    const pivot = this.factor[i * this.width + i];
    const { mean, variance, logProbability } = truncatedNormalMoments(
      (this.lower[i] - this.centres[i]) / pivot,
      (this.upper[i] - this.centres[i]) / pivot,
    );
    this.expected[i] = mean;
    this.logProbability = logProbability;
    return variance;
  }
}

let shared: { box: NormalBox; size: number; points: number } | undefined;

/** An integrator with room for `size` coordinates and `points` points. It lasts until the next call. */
export function normalBox(size: number, points: number): NormalBox {
  if (shared && shared.size >= size && shared.points >= points) return shared.box;
  const room = { size: Math.max(size, shared?.size ?? 0), points };
  const kernel = simdKernel(room.size, points) ?? new PlainKernel(room.size, points);
  shared = { box: new NormalBox(kernel), ...room };
  return shared.box;
}
