import { qnorm } from "../normal.js";
import { studentScores } from "./student.js";

/** Values keep this far from 0 and 1, where densities are infinite. */
export const EDGE = 1e-10;
/** A difference quotient over a narrower cell than this would be mostly rounding error. */
const NARROWEST = 1e-5;

/** One argument of a copula. Its transformations are computed once, and serve every family. */
export class Uniforms {
  readonly values: Float64Array;
  private logs: Float64Array | undefined;
  private logLogs: Float64Array | undefined;
  private normals: Float64Array | undefined;
  private students: Map<number, Float64Array> | undefined;
  private mirror: Uniforms | undefined;

  /** Takes `values` over, and moves them inside the edges. NaN becomes a half. */
  constructor(values: Float64Array) {
    for (let i = 0; i < values.length; i++) {
      const u = values[i];
      if (!(u >= EDGE && u <= 1 - EDGE)) values[i] = u < EDGE ? EDGE : u > 0.5 ? 1 - EDGE : 0.5;
    }
    this.values = values;
  }

  /** 1 − u. */
  get flipped(): Uniforms {
    if (this.mirror) return this.mirror;
    const rest = new Float64Array(this.values.length);
    for (let i = 0; i < rest.length; i++) rest[i] = 1 - this.values[i];
    this.mirror = new Uniforms(rest);
    this.mirror.mirror = this;
    return this.mirror;
  }

  /** log u. */
  get log(): Float64Array {
    return (this.logs ??= logsOf(this.values, 1));
  }

  /** log(−log u). */
  get logLog(): Float64Array {
    return (this.logLogs ??= logsOf(this.log, -1));
  }

  /** The quantiles of Student's t, which are the normal's for infinite `df`. */
  scores(df: number): Float64Array {
    if (!this.normals) {
      this.normals = new Float64Array(this.values.length);
      for (let i = 0; i < this.values.length; i++) this.normals[i] = qnorm(this.values[i]);
    }
    if (df === Infinity) return this.normals;
    this.students ??= new Map();
    const scores = this.students.get(df) ?? studentScores(this.normals, df);
    this.students.set(df, scores);
    return scores;
  }
}

function logsOf(x: Float64Array, sign: number): Float64Array {
  const logs = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) logs[i] = Math.log(sign * x[i]);
  return logs;
}

/** A variable on the copula scale: F(x), and for a discrete one also its limit from the left. */
export interface CopulaData {
  readonly upper: Uniforms;
  readonly lower?: Uniforms;
  /** How often each row counts; 0 where the variable is missing. */
  readonly weights: Float64Array;
}

/** Takes `upper` and `lower` over, and widens the cells that are too narrow. */
export function copulaData(
  weights: Float64Array,
  upper: Float64Array,
  lower?: Float64Array,
): CopulaData {
  if (!lower) return { weights, upper: new Uniforms(upper) };
  for (let i = 0; i < upper.length; i++) {
    if (upper[i] - lower[i] >= NARROWEST) continue;
    const middle = Number.isNaN(upper[i]) ? 0.5 : (upper[i] + lower[i]) / 2;
    lower[i] = Math.min(Math.max(middle - NARROWEST / 2, 0), 1 - NARROWEST);
    upper[i] = lower[i] + NARROWEST;
  }
  return { weights, upper: new Uniforms(upper), lower: new Uniforms(lower) };
}

/** The variable with its order reversed. */
export function reversed({ upper, lower, weights }: CopulaData): CopulaData {
  return lower
    ? { weights, upper: lower.flipped, lower: upper.flipped }
    : { weights, upper: upper.flipped };
}

/** The weights of the rows that have both variables. */
export function jointWeights({ weights: a }: CopulaData, { weights: b }: CopulaData): Float64Array {
  if (a === b) return a;
  const both = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) both[i] = a[i] < b[i] ? a[i] : b[i];
  return both;
}
