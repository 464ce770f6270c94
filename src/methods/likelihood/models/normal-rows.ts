// The likelihood of a normal regression whose outcome is observed in some rows and imputed in others.
import type { Slope } from "../../../numerics/quasi-newton.js";
import { combine, dot } from "../../../numerics/vectors.js";
import { LOG_ROOT_TWO_PI, type Sampling, standardDraws } from "../proposal.js";
import { GRID_POINTS, gridded, type PointSets } from "./gridded-draws.js";

/** Beyond this many standard deviations, squared, a normal density underflows. */
const NEGLIGIBLE = 1400;
/**
 * The grid errs by under a thousandth of the sampling error while the density is at least this wide
 * and the draws hold this much of its area, which is √(2π) in all. Otherwise every draw is visited.
 */
const LEAST_SPREAD = 0.5;
const LEAST_AREA = 0.5;

export function normalLogDensity(residual: number, logSd: number): number {
  return -0.5 * (residual * Math.exp(-logSd)) ** 2 - logSd - LOG_ROOT_TWO_PI;
}

/** Over set `i`, the sums of w, w r, w r² and w², where w = share × exp(−r² / 2). */
function accumulate(
  { values, shares, starts }: PointSets,
  i: number,
  centre: number,
  precision: number,
  sums: Float64Array,
): void {
  let total = 0;
  let first = 0;
  let second = 0;
  let squares = 0;
  for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
    const r = (values[k] - centre) * precision;
    const square = r * r;
    if (square > NEGLIGIBLE) continue;
    const ratio = shares[k] * Math.exp(-0.5 * square);
    total += ratio;
    first += ratio * r;
    second += ratio * square;
    squares += ratio * ratio;
  }
  sums[0] = total;
  sums[1] = first;
  sums[2] = second;
  sums[3] = squares;
}

/**
 * Its parameters are the coefficients, then the logarithm of the residual standard deviation. The
 * outcome must be scaled so that its missing values have a standard proposal: mean 0, variance 1.
 */
export class NormalRows {
  /** For each row whose outcome is missing, in order, `m` values with their 1 / (m h). */
  readonly draws: PointSets | undefined;
  private readonly grid: PointSets | undefined;
  private readonly columns: readonly Float64Array[];
  private readonly outcome: Float64Array;
  private last: [Float64Array, Slope] | undefined;

  /** Without `sampling`, a missing outcome is integrated out exactly and contributes nothing. */
  constructor(columns: readonly Float64Array[], outcome: Float64Array, sampling?: Sampling) {
    this.columns = columns;
    this.outcome = outcome;
    if (!sampling) return;
    const count = outcome.filter(Number.isNaN).length;
    const starts = Int32Array.from({ length: count + 1 }, (_, i) => i * sampling.m);
    const { values, shares } = standardDraws(sampling, count);
    this.draws = { values, shares, starts };
    this.grid = sampling.m > 2 * GRID_POINTS ? gridded(this.draws) : undefined;
  }

  /** Remembers its last answer, since a larger model often moves only its other parameters. */
  at(point: Float64Array): Slope {
    if (!this.last?.[0].every((entry, j) => entry === point[j]))
      this.last = [point.slice(), this.evaluate(point)];
    return this.last[1];
  }

  effectiveDraws(point: Float64Array): Float64Array {
    const { columns, outcome, draws } = this;
    if (!draws) return new Float64Array(0);
    const sums = new Float64Array(4);
    const centres = combine(columns, point).filter((_, i) => Number.isNaN(outcome[i]));
    return centres.map((centre, i) => {
      accumulate(draws, i, centre, Math.exp(-point[columns.length]), sums);
      return (sums[0] * sums[0]) / sums[3];
    });
  }

  private evaluate(point: Float64Array): Slope {
    const { columns, outcome, draws } = this;
    const logSd = point[columns.length];
    const precision = Math.exp(-logSd);
    const grid = precision * LEAST_SPREAD < 1 ? this.grid : undefined;
    // Each row's mean, then in its place the row's expected standardised residual.
    const residuals = combine(columns, point);
    const sums = new Float64Array(4);
    let [value, bySpread, imputed] = [0, 0, 0];
    for (let i = 0; i < outcome.length; i++) {
      const centre = residuals[i];
      if (!Number.isNaN(outcome[i])) {
        const r = (outcome[i] - centre) * precision;
        value -= 0.5 * r * r + logSd + LOG_ROOT_TWO_PI;
        bySpread += r * r - 1;
        residuals[i] = r;
      } else if (draws) {
        if (grid) accumulate(grid, imputed, centre, precision, sums);
        if (!grid || sums[0] * precision < LEAST_AREA)
          accumulate(draws, imputed, centre, precision, sums);
        imputed++;
        value += Math.log(sums[0]) - logSd - LOG_ROOT_TWO_PI;
        bySpread += sums[2] / sums[0] - 1;
        residuals[i] = sums[1] / sums[0];
      } else residuals[i] = 0;
    }
    const gradient = new Float64Array(columns.length + 1).fill(bySpread);
    for (let j = 0; j < columns.length; j++) gradient[j] = precision * dot(columns[j], residuals);
    return { value, gradient };
  }
}
