import { evaluate } from "../../numerics/copulas/columns.js";
import { Dual } from "../../numerics/copulas/dual.js";
import type { Family } from "../../numerics/copulas/family.js";
import { logRatio } from "../../numerics/copulas/log-ratio.js";
import {
  FAMILIES,
  type FamilyName,
  type PairCopula,
  type Rotation,
  turned,
} from "../../numerics/copulas/pair-copula.js";
import type { CopulaData } from "../../numerics/copulas/uniforms.js";

/** Two variables, and the weights of the rows that have both. Rows from `rows` on have none. */
export interface PairSample {
  readonly a: CopulaData;
  readonly b: CopulaData;
  readonly weights: Float64Array;
  readonly rows: number;
  readonly total: number;
}

/** No step is longer than this in a working coordinate. */
const LONGEST_STEP = 1;
const MOST_EVALUATIONS = 100;

// The log-likelihood is nearly quadratic in Fisher's z of a correlation, and log(1 + θ) of the rest.
function toWorking(value: number, [low]: readonly number[]): number {
  return low < 0 ? Math.atanh(value) : Math.log1p(value);
}

function fromWorking(x: number, [low, high]: readonly number[], k: number): Dual {
  const value = Math.min(Math.max(low < 0 ? Math.tanh(x) : Math.expm1(x), low), high);
  const slope = low < 0 ? 1 - value * value : 1 + value;
  return k === 0 ? new Dual(value, slope, 0) : new Dual(value, 0, slope);
}

/** The weighted sums of the log-likelihood, its two scores, and their squares and product. */
const sums = new Float64Array(6);

function accumulate(
  weights: Float64Array,
  heap: Float64Array,
  places: readonly number[],
  from: number,
  count: number,
): void {
  const [at, firstAt, secondAt] = places;
  let value = 0;
  let first = 0;
  let second = 0;
  let firstSquare = 0;
  let product = 0;
  let secondSquare = 0;
  for (let i = 0; i < count; i++) {
    const weight = weights[from + i];
    const p = heap[firstAt + i];
    const q = heap[secondAt + i];
    value += weight * heap[at + i];
    first += weight * p;
    second += weight * q;
    firstSquare += weight * p * p;
    product += weight * p * q;
    secondSquare += weight * q * q;
  }
  sums[0] += value;
  sums[1] += first;
  sums[2] += second;
  sums[3] += firstSquare;
  sums[4] += product;
  sums[5] += secondSquare;
}

/**
 * The ascent of one family's log-likelihood, a step at a time so that a hopeless family can be left
 * early. The curvature starts as the scores' covariance and then follows BFGS. It is written out for
 * two parameters, since one imputation makes hundreds of thousands of these.
 */
export class PairAscent {
  logLikelihood = -Infinity;
  /** What the quadratic model says is left to gain. */
  gain = 0;
  evaluations = 0;
  readonly name: FamilyName;
  private readonly rotation: Rotation;
  private readonly df: number;
  private readonly family: Family;
  private readonly sample: PairSample;
  private readonly sides: readonly [CopulaData, CopulaData];
  private readonly limits: readonly (readonly number[])[];
  private point: number[];
  private gradient = [0, 0];
  private curvature = [1, 0, 1];
  private step = [0, 0];

  constructor(sample: PairSample, start: PairCopula & { family: FamilyName }) {
    this.name = start.family;
    this.rotation = start.rotation;
    this.df = start.family === "t" ? start.parameters[1] : Infinity;
    this.family = FAMILIES[start.family];
    this.sample = sample;
    this.sides = turned(start.rotation, sample.a, sample.b);
    const { ranges } = this.family;
    this.limits = [0, 1].map((k) => ranges[k]?.map((end) => toWorking(end, ranges[k])) ?? [0, 0]);
    this.point = [0, 1].map((k) =>
      ranges[k] ? this.within(toWorking(start.parameters[k], ranges[k]), k) : 0,
    );
    if (!this.measure(this.point)) return;
    const [value, p, q, pp, pq, qq] = sums;
    const { total } = sample;
    this.logLikelihood = value;
    this.gradient = [p, q];
    // The ridge keeps a parameter that the data do not determine from taking a wild step.
    const ridge = (square: number): number => 1e-4 * square + 1e-3;
    this.curvature = [
      pp - (p * p) / total + ridge(pp),
      pq - (p * q) / total,
      qq - (q * q) / total + ridge(qq),
    ];
    this.plan(LONGEST_STEP);
  }

  get size(): number {
    return this.name === "t" ? 2 : this.family.ranges.length;
  }

  get copula(): PairCopula {
    const parameters = this.parametersAt(this.point).map(({ value }) => value);
    if (this.name === "t") parameters.push(this.df);
    return { family: this.name, rotation: this.rotation, parameters };
  }

  /** Whether more than `tolerance` is left to gain, and steps are left to gain it. */
  canGain(tolerance: number): boolean {
    return this.gain > tolerance && this.evaluations < MOST_EVALUATIONS;
  }

  /** Tries the planned step, learns from it, and plans the next. */
  advance(): void {
    const [s, t] = this.step;
    const trial = [this.within(this.point[0] + s, 0), this.within(this.point[1] + t, 1)];
    const finite = this.measure(trial);
    if (finite) this.learn(this.gradient[0] - sums[1], this.gradient[1] - sums[2]);
    if (!(finite && sums[0] >= this.logLikelihood)) {
      this.plan(Math.max(Math.abs(s), Math.abs(t)) / 2);
      return;
    }
    this.point = trial;
    this.logLikelihood = sums[0];
    this.gradient = [sums[1], sums[2]];
    this.plan(LONGEST_STEP);
  }

  private within(x: number, k: number): number {
    return Math.min(Math.max(x, this.limits[k][0]), this.limits[k][1]);
  }

  private parametersAt(point: readonly number[]): Dual[] {
    return this.family.ranges.map((range, k) => fromWorking(point[k], range, k));
  }

  private measure(point: readonly number[]): boolean {
    const formulas = this.family.at(this.parametersAt(point), this.df);
    const { rows, weights } = this.sample;
    this.evaluations++;
    sums.fill(0);
    evaluate(
      rows,
      this.family.ranges.length,
      () => logRatio(formulas, this.sides[0], this.sides[1]),
      (heap, places, from, count) => accumulate(weights, heap, places, from, count),
    );
    return Number.isFinite(sums[0] + sums[3] + sums[5]);
  }

  /** The BFGS update from the fall (p, q) in the gradient over the step. */
  private learn(p: number, q: number): void {
    const [s, t] = this.step;
    const [a, b, c] = this.curvature;
    const [u, v] = [a * s + b * t, b * s + c * t];
    const [expected, found] = [u * s + v * t, p * s + q * t];
    if (!(found > 0.05 * expected)) {
      this.curvature = [a / 4, b / 4, c / 4];
      return;
    }
    this.curvature = [
      a - (u * u) / expected + (p * p) / found,
      b - (u * v) / expected + (p * q) / found,
      c - (v * v) / expected + (q * q) / found,
    ];
  }

  /** Maximises the quadratic model over a box: at its peak, or else on one of the four sides. */
  private plan(reach: number): void {
    const [p, q] = this.gradient;
    const [a, b, c] = this.curvature;
    const clip = (move: number, k: number): number =>
      this.within(this.point[k] + Math.min(Math.max(move, -reach), reach), k) - this.point[k];
    this.gain = 0;
    const consider = (s: number, t: number): void => {
      const gain = p * s + q * t - (a * s * s + 2 * b * s * t + c * t * t) / 2;
      if (!(gain > this.gain)) return;
      this.gain = gain;
      this.step = [s, t];
    };
    const withFirst = (s: number): void => consider(s, clip((q - b * s) / c, 1));
    withFirst(clip((c * p - b * q) / (a * c - b * b), 0));
    for (let end = -reach, k = 0; k < 2; k++, end = reach) {
      withFirst(clip(end, 0));
      consider(clip((p - b * clip(end, 1)) / a, 0), clip(end, 1));
    }
  }
}
