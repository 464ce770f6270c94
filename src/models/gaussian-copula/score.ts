// The copula's log likelihood and its derivatives (Christoffersen et al. 2021, equation 11 and S3).
import { type NormalBox, normalBox } from "../../numerics/normal-box/normal-box.js";
import type { RandomStream } from "../../numerics/random.js";
import type { CopulaRow, CopulaRows, Latents } from "./copula-rows.js";

/** A weighted sum over rows. */
export interface Score {
  readonly logLikelihood: number;
  readonly byMean: Float64Array;
  /** Twice the symmetric derivative by the covariance. */
  readonly byCovariance: Float64Array;
}

/** Each row gets from `fewest` to `most` points, which are powers of two, to reach `precision`. */
export interface Effort {
  readonly fewest: number;
  readonly most: number;
  readonly precision: number;
}

export const MOST_POINTS = 16_384;
const NO_LATENTS: readonly number[] = [];

/** Adds up the rows' derivatives, carrying each from its constraints to the latents. */
export class ScoreSum {
  logLikelihood: number = 0;
  private readonly data: CopulaRows;
  /** With room for the constant latent. Each pair's sum is split between its two entries. */
  private readonly byMean: Float64Array;
  private readonly halves: Float64Array;
  private readonly plus: Int32Array;
  private readonly minus: Int32Array;

  constructor(data: CopulaRows) {
    this.data = data;
    this.byMean = new Float64Array(data.size + 1);
    this.halves = new Float64Array((data.size + 1) ** 2);
    this.plus = new Int32Array(data.size);
    this.minus = new Int32Array(data.size);
  }

  /** Takes the derivatives that `NormalBox.differentiate` leaves. */
  add(box: NormalBox, weight: number): void {
    const { halves, byMean, plus, minus } = this;
    const { size: zero, boxPlus, boxMinus } = this.data;
    const { order, width, meanGradient } = box;
    const { matrix } = box.kernel;
    let differences = false;
    for (let a = 0; a < box.known + box.bounded; a++) {
      plus[a] = boxPlus[order[a]];
      minus[a] = boxMinus[order[a]];
      differences ||= minus[a] !== zero;
      byMean[plus[a]] += weight * meanGradient[a];
      byMean[minus[a]] -= weight * meanGradient[a];
      const p = plus[a] * (zero + 1);
      const m = minus[a] * (zero + 1);
      matrix[a * width + a] *= 0.5;
      for (let b = 0; b <= a; b++) {
        const entry = weight * matrix[a * width + b];
        halves[p + plus[b]] += entry;
        if (!differences) continue;
        halves[p + minus[b]] -= entry;
        halves[m + plus[b]] -= entry;
        halves[m + minus[b]] += entry;
      }
    }
  }

  total(): Score {
    const { size } = this.data;
    const byCovariance = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        byCovariance[i * size + j] =
          this.halves[i * (size + 1) + j] + this.halves[j * (size + 1) + i];
    return { logLikelihood: this.logLikelihood, byMean: this.byMean.slice(0, size), byCovariance };
  }
}

/**
 * Rows that are alike share one integral, whose error is then not averaged out. A lattice's error falls
 * about as fast as its points grow, so they get more by the root of their number, even past `most`.
 */
export function fewestFor({ members }: CopulaRow, { fewest }: Effort): number {
  return Math.max(
    fewest,
    Math.min(MOST_POINTS, fewest * 2 ** Math.ceil(Math.log2(members.length) / 2)),
  );
}

/** The most points that any row may get. */
export function roomFor({ rows }: CopulaRows, effort: Effort): number {
  return rows.reduce((most, row) => Math.max(most, fewestFor(row, effort)), effort.most);
}

/**
 * Evaluates the score by randomised quasi-Monte Carlo. Each row keeps its random shift, and keeps its
 * order and number of points until they are chosen again, so that the score is a smooth function.
 */
export class LatticeScore {
  private readonly data: CopulaRows;
  /** Each row's number of points. */
  private readonly points: Int32Array;
  private readonly squaredErrors: Float64Array;
  private readonly seeds: Int32Array;
  /** Laid out as the constraints are. */
  private readonly orders: Int16Array;
  private readonly room: number;

  constructor(data: CopulaRows, effort: Effort, random: RandomStream) {
    this.data = data;
    this.room = roomFor(data, effort);
    this.points = new Int32Array(data.rows.length);
    this.squaredErrors = new Float64Array(data.rows.length);
    this.seeds = this.points.map(() => random.index(2 ** 32));
    this.orders = new Int16Array(data.plus.length);
  }

  /** Over the rows at `chosen`, or all. With `effort`, orders and points are chosen afresh. */
  at(latents: Latents, effort?: Effort, chosen?: Int32Array): Score {
    const { data, orders, points, seeds } = this;
    const box = normalBox(data.size, this.room);
    const sum = new ScoreSum(data);
    data.use(latents);
    for (let k = 0; k < (chosen ?? points).length; k++) {
      const r = chosen ? chosen[k] : k;
      const row = data.rows[r];
      const { start, known, bounded, weight } = row;
      data.fill(box, row, NO_LATENTS);
      if (!effort) for (let i = known; i < known + bounded; i++) box.order[i] = orders[start + i];
      box.factorise(effort !== undefined);
      if (effort) for (let i = known; i < known + bounded; i++) orders[start + i] = box.order[i];
      if (bounded > 1) {
        if (effort)
          box.sampleUntil(fewestFor(row, effort), effort.most, effort.precision, seeds[r]);
        else box.sample(points[r], seeds[r]);
        points[r] = box.points;
        this.squaredErrors[r] = (weight * box.dispersion) / box.points;
      }
      box.differentiate();
      sum.logLikelihood += weight * (box.logDensity + box.logProbability);
      sum.add(box, weight);
    }
    return sum.total();
  }

  /** The mean of the rows' latest squared relative errors, by the formula for independent points. */
  meanSquaredError(): number {
    return this.squaredErrors.reduce((total, error) => total + error, 0) / this.data.totalWeight;
  }
}
