// The loops over points by assembly/normal-box.ts, four at a time in single precision. Its Φ is
// within a relative 1e-5 and its Φ⁻¹ within 2e-5, far below the error of any affordable lattice.
import { solve } from "../matrices.js";
import { pnorm, qnorm } from "../normal.js";
import { SimdWorkspace } from "../simd-workspace.js";
import { type BoxKernel, EDGE, FLOOR, widthFor } from "./kernel.js";

/** The exports of assembly/normal-box.ts, which describes their arguments. */
type Exports = Record<
  "boxCombine" | "boxDrawFree" | "boxDrawBounded" | "boxWeights" | "boxMoments" | "boxBackSolve",
  (...numbers: number[]) => number
>;

/** The polynomial through `f` at Chebyshev's nodes in [−1, 1], from the constant term up. */
function interpolate(f: (y: number) => number, terms: number): number[] {
  const nodes = Array.from({ length: terms }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / terms));
  const powers = Float64Array.from(nodes.flatMap((y) => nodes.map((_, power) => y ** power)));
  return [...(solve(powers, Float64Array.from(nodes, f), terms) as Float64Array)];
}

/** The line that takes [low, high] to [−1, 1], then the polynomial for `f` in its value. */
function series(f: (x: number) => number, low: number, high: number, terms: number): number[] {
  const [middle, half] = [(low + high) / 2, (high - low) / 2];
  return [-middle / half, 1 / half, ...interpolate((y) => f(middle + half * y), terms)];
}

/** The shifts gave the least error among those tried. The reaches keep every product normal. */
const [TAIL_SHIFT, TAIL_REACH] = [3.5, 11.5];
const [ROOT_SHIFT, LOG_REACH] = [6, 72];

/** Φ(−t) exp(t²/2) / s, at s = 1 / (t + shift). */
function tailRatio(s: number): number {
  const t = 1 / s - TAIL_SHIFT;
  return (pnorm(-t) * Math.exp(0.5 * t * t)) / s;
}

/** r Φ⁻¹(q) / (2q − 1), at r = 1 / √(shift − log 4q(1 − q)). */
function quantileRatio(r: number): number {
  const product = Math.exp(ROOT_SHIFT - 1 / (r * r));
  const distance = Math.sqrt(1 - product);
  return (-r * qnorm(product / (2 + 2 * distance))) / distance;
}

/** In the order of the addresses in assembly/normal-box.ts. */
function constants(): number[] {
  return [
    [1, TAIL_SHIFT, TAIL_REACH],
    series(tailRatio, 1 / (TAIL_REACH + TAIL_SHIFT), 1 / TAIL_SHIFT, 8),
    -0.5 * Math.LOG2E,
    interpolate((y) => 2 ** (y / 2), 6).map((coefficient, power) => coefficient * 2 ** power),
    [FLOOR, EDGE, 1 - EDGE, 2 ** -31, Math.SQRT1_2, Math.LN2],
    [2, 2 / 3, 2 / 5, 2 / 7, ROOT_SHIFT],
    series(quantileRatio, (LOG_REACH + ROOT_SHIFT) ** -0.5, ROOT_SHIFT ** -0.5, 12),
    // The number whose bits are those of a mantissa, and the one whose addition rounds.
    [(2 ** 23 - 1) * 2 ** -149, 1.5 * 2 ** 23],
  ].flat();
}

const CONSTANT_BYTES = 1024;
/** The rows before the draws: five of scratch, then the weights' powers and mantissas. */
const WORK_ROWS = 7;
/** `boxMoments` reads this many rows past the last. */
const SPARE_ROWS = 3;

class SimdKernel implements BoxKernel {
  readonly width: number;
  readonly factor: Float64Array;
  readonly matrix: Float64Array;
  readonly weights: Float32Array;
  readonly combination: Float32Array;
  readonly moments: Float32Array;
  private readonly simd: Exports;
  private readonly singles: Float32Array;
  /** In bytes. The work rows are `room` apart; those of draws only `stride`, to stay in the cache. */
  private readonly work: number;
  private readonly room: number;
  private readonly draws: number;
  private readonly factorAt: number;
  private readonly matrixAt: number;
  private stride: number = 0;
  private length: number = 0;

  constructor(simd: Exports, buffer: ArrayBufferLike, width: number, room: number) {
    const cells = width * width;
    this.simd = simd;
    this.width = width;
    this.room = room;
    this.singles = new Float32Array(buffer);
    constants().forEach((constant, k) => void this.singles.fill(constant, 4 * k, 4 * k + 4));
    this.factorAt = CONSTANT_BYTES;
    this.matrixAt = CONSTANT_BYTES + 8 * cells;
    this.factor = new Float64Array(buffer, this.factorAt, cells);
    this.matrix = new Float64Array(buffer, this.matrixAt, cells);
    this.moments = new Float32Array(buffer, CONSTANT_BYTES + 16 * cells, cells);
    this.work = CONSTANT_BYTES + 20 * cells;
    this.combination = new Float32Array(buffer, this.work, room / 4);
    this.weights = new Float32Array(buffer, this.work + (WORK_ROWS - 1) * room, room / 4);
    this.draws = this.weights.byteOffset;
  }

  /** The weights come first, so that they and the draws are evenly spaced. */
  private row(j: number): number {
    return this.draws + (j + 1) * this.stride;
  }

  private combineScaled(from: number, count: number, scale: number): void {
    const { work, room, stride, length } = this;
    const factors = this.factorAt + 8 * from;
    this.simd.boxCombine(work, work + room, this.row(0), stride, length, factors, count, scale);
  }

  begin(points: number): void {
    this.length = 4 * points;
    // Rows a power of two apart would compete for cache lines.
    this.stride = this.length + 64;
    const powers = (this.draws - this.room) / 4;
    this.singles.fill(0, powers, powers + points);
    this.weights.fill(1, 0, points);
  }

  drawBounded(
    j: number,
    from: number,
    lower: number,
    upper: number,
    step: number,
    shift: number,
  ): void {
    const { work, room, length } = this;
    const scale = 1 / this.factor[from + j];
    this.combineScaled(from, j, scale);
    this.simd.boxDrawBounded(
      this.row(j),
      work,
      room,
      length,
      scale * lower,
      scale * upper,
      step,
      shift,
    );
  }

  drawFree(j: number, step: number, shift: number): void {
    this.simd.boxDrawFree(this.row(j), this.work, this.length, step, shift);
  }

  finish(): number {
    return Math.LN2 * this.simd.boxWeights(this.draws, this.draws - this.room, this.length);
  }

  drawAt(j: number, point: number): number {
    return this.singles[this.row(j) / 4 + point];
  }

  combine(from: number, count: number): void {
    this.combineScaled(from, count, 1);
  }

  weighMoments(count: number): void {
    const out = this.matrixAt + 8 * this.width ** 2;
    this.simd.boxMoments(this.draws, this.stride, this.length, count + 1, out, 4 * this.width);
  }

  backSolve(size: number, columns: number, triangle: boolean): void {
    this.simd.boxBackSolve(this.factorAt, this.matrixAt, 8 * this.width, size, columns, +triangle);
  }
}

/** A kernel for up to `size` coordinates and `points` points, or undefined where it cannot run. */
export function simdKernel(size: number, points: number): BoxKernel | undefined {
  const width = widthFor(size);
  const room = 4 * Math.max(points, 16 * Math.ceil(size / 16)) + 64;
  const bytes = CONSTANT_BYTES + 20 * width ** 2 + (WORK_ROWS + size + SPARE_ROWS) * room;
  const workspace = new SimdWorkspace<Exports>();
  const simd = workspace.withRoom(bytes / 8);
  return simd && new SimdKernel(simd, workspace.heap.buffer, width, room);
}
