import type { NormalBox } from "../../numerics/normal-box/normal-box.js";
import type { Margin } from "./margin.js";

/** The latents' distribution. The covariance is flat. */
export interface Latents {
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
}

/** Rows that are alike, and what they say of the latents. */
export interface CopulaRow {
  /** The rows of the data. */
  readonly members: readonly number[];
  readonly weight: number;
  /** Its constraints are numbers `start` to `start + known + bounded − 1`, the equalities first. */
  readonly start: number;
  readonly known: number;
  readonly bounded: number;
}

/** Groups the rows that agree on every column, which is worth trying only if all are discrete. */
function alikeRows(margins: readonly Margin[], rowCount: number): number[][] {
  const codes = margins.flatMap((margin) => (margin.kind === "continuous" ? [] : [margin.codes]));
  if (codes.length < margins.length) return Array.from({ length: rowCount }, (_, row) => [row]);
  const groups = new Map<string, number[]>();
  for (let row = 0; row < rowCount; row++) {
    const key = codes.map((code) => code[row]).join();
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups.values()];
}

/**
 * The observed cells as constraints lower ≤ z[plus] − z[minus] ≤ upper on the latents z, which are
 * followed by a constant 0 at index `size`. A nominal cell says that each other category's latent,
 * less its own, is negative; this is the matrix D of Christoffersen et al. (2021, equation 11).
 */
export class CopulaRows {
  readonly margins: readonly Margin[];
  /** The number of latents. */
  readonly size: number;
  readonly rows: readonly CopulaRow[];
  /** Of the rows that observe anything. */
  readonly totalWeight: number;
  readonly plus: Int16Array;
  readonly minus: Int16Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** After `fill`: `plus` and `minus` of each of the box's coordinates. */
  readonly boxPlus: Int32Array;
  readonly boxMinus: Int32Array;
  private readonly mean: Float64Array;
  private readonly covariance: Float64Array;
  private count: number = 0;

  constructor(margins: readonly Margin[], weights?: Float64Array) {
    const size = margins.reduce((total, { means }) => total + means.length, 0);
    const groups = alikeRows(margins, margins[0].column.values.length);
    this.margins = margins;
    this.size = size;
    this.plus = new Int16Array(groups.length * size);
    this.minus = new Int16Array(groups.length * size);
    this.lower = new Float64Array(groups.length * size);
    this.upper = new Float64Array(groups.length * size);
    this.boxPlus = new Int32Array(size);
    this.boxMinus = new Int32Array(size);
    this.mean = new Float64Array(size + 1);
    this.covariance = new Float64Array((size + 1) ** 2);
    this.rows = groups.map((members) => {
      const start = this.count;
      for (const margin of margins) this.addEquality(margin, members[0]);
      const known = this.count - start;
      for (const margin of margins) this.addLimits(margin, members[0]);
      const weight = members.reduce((total, row) => total + (weights ? weights[row] : 1), 0);
      return { members, weight, start, known, bounded: this.count - start - known };
    });
    this.totalWeight = this.rows.reduce(
      (total, { known, bounded, weight }) => total + (known + bounded > 0 ? weight : 0),
      0,
    );
  }

  private add(plus: number, minus: number, lower: number, upper: number): void {
    this.plus[this.count] = plus;
    this.minus[this.count] = minus;
    this.lower[this.count] = lower;
    this.upper[this.count++] = upper;
  }

  private addEquality(margin: Margin, row: number): void {
    if (margin.kind === "continuous" && margin.lower[row] === margin.upper[row])
      this.add(margin.first, this.size, margin.lower[row], margin.upper[row]);
  }

  private addLimits(margin: Margin, row: number): void {
    const { first } = margin;
    const zero = this.size;
    if (margin.kind === "continuous") {
      if (margin.lower[row] < margin.upper[row])
        this.add(first, zero, margin.lower[row], margin.upper[row]);
      return;
    }
    const code = margin.codes[row];
    if (code < 0) return;
    if (margin.kind !== "nominal") {
      this.add(first, zero, margin.cuts[code], margin.cuts[code + 1]);
      return;
    }
    const own = code === 0 ? zero : first + code - 1;
    for (let latent = first; latent < first + margin.means.length; latent++) {
      if (latent === own) this.add(own, zero, 0, Infinity);
      else this.add(latent, own, -Infinity, 0);
    }
  }

  /** Sets the distribution that `fill` uses. */
  use({ mean, covariance }: Latents): void {
    const { size } = this;
    this.mean.set(mean);
    for (let i = 0; i < size; i++)
      this.covariance.set(covariance.subarray(i * size, (i + 1) * size), i * (size + 1));
  }

  /** States a row's problem, with the latents listed in `free` as its free coordinates. */
  fill(box: NormalBox, { start, known, bounded }: CopulaRow, free: readonly number[]): void {
    const { boxPlus: plus, boxMinus: minus, mean, covariance, size: zero } = this;
    const { width, covariance: out } = box;
    const observed = known + bounded;
    box.known = known;
    box.bounded = bounded;
    box.free = free.length;
    let differences = false;
    for (let a = 0; a < observed + free.length; a++) {
      plus[a] = a < observed ? this.plus[start + a] : free[a - observed];
      minus[a] = a < observed ? this.minus[start + a] : zero;
      if (a < observed) {
        const centre = mean[plus[a]] - mean[minus[a]];
        box.lower[a] = this.lower[start + a] - centre;
        box.upper[a] = this.upper[start + a] - centre;
      }
      differences ||= minus[a] !== zero;
      const p = plus[a] * (zero + 1);
      const m = minus[a] * (zero + 1);
      for (let b = 0; b <= a; b++) {
        let entry = covariance[p + plus[b]];
        if (differences)
          entry += covariance[m + minus[b]] - covariance[p + minus[b]] - covariance[m + plus[b]];
        out[a * width + b] = out[b * width + a] = entry;
      }
    }
  }
}
