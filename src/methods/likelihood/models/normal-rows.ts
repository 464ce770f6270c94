// The likelihood of a normal regression whose outcome is observed in some rows and imputed in others.
import { combine, dot } from "../../../numerics/vectors.js";
import type { SampledSlope } from "../model.js";
import { LOG_ROOT_TWO_PI, type Sampling, standardDraws } from "../proposal.js";

/** Beyond this many standard deviations, squared, a normal density adds nothing to a sum. */
const NEGLIGIBLE = 1400;

export function normalLogDensity(residual: number, logSd: number): number {
  return -0.5 * (residual * Math.exp(-logSd)) ** 2 - logSd - LOG_ROOT_TWO_PI;
}

/**
 * Its parameters are the coefficients, then the logarithm of the residual standard deviation. The
 * outcome must be scaled so that its missing values have a standard proposal: mean 0, variance 1.
 */
export class NormalRows {
  /** The draws for the rows whose outcome is missing, in order; `m` for each. */
  readonly draws: Float64Array;
  /** 1 / (m h) for each draw. */
  readonly shares: Float64Array;
  private readonly columns: readonly Float64Array[];
  private readonly outcome: Float64Array;
  private readonly m: number;
  private last: [Float64Array, SampledSlope] | undefined;

  /** Without `sampling`, a missing outcome is integrated out exactly and contributes nothing. */
  constructor(columns: readonly Float64Array[], outcome: Float64Array, sampling?: Sampling) {
    this.columns = columns;
    this.outcome = outcome;
    this.m = sampling?.m ?? 0;
    const none = new Float64Array(0);
    const { values, shares } = sampling
      ? standardDraws(sampling, outcome.filter(Number.isNaN).length)
      : { values: none, shares: none };
    this.draws = values;
    this.shares = shares;
  }

  /** Remembers its last answer, since a larger model often moves only its other parameters. */
  at(point: Float64Array): SampledSlope {
    if (!this.last?.[0].every((entry, j) => entry === point[j]))
      this.last = [point.slice(), this.evaluate(point)];
    return this.last[1];
  }

  private evaluate(point: Float64Array): SampledSlope {
    const { columns, outcome, m, draws, shares } = this;
    const logSd = point[columns.length];
    const precision = Math.exp(-logSd);
    // Each row's mean, then in its place the row's expected standardised residual.
    const residuals = combine(columns, point);
    const effectiveDraws = new Float64Array(m && draws.length / m);
    let [value, bySpread, imputed] = [0, 0, 0];
    for (let i = 0; i < outcome.length; i++) {
      const centre = residuals[i];
      if (!Number.isNaN(outcome[i])) {
        const r = (outcome[i] - centre) * precision;
        value -= 0.5 * r * r + logSd + LOG_ROOT_TWO_PI;
        bySpread += r * r - 1;
        residuals[i] = r;
      } else if (m === 0) residuals[i] = 0;
      else {
        let total = 0;
        let first = 0;
        let second = 0;
        let squares = 0;
        for (let k = imputed * m, end = k + m; k < end; k++) {
          const r = (draws[k] - centre) * precision;
          const square = r * r;
          if (square > NEGLIGIBLE) continue;
          const ratio = shares[k] * Math.exp(-0.5 * square);
          total += ratio;
          first += ratio * r;
          second += ratio * square;
          squares += ratio * ratio;
        }
        value += Math.log(total) - logSd - LOG_ROOT_TWO_PI;
        bySpread += second / total - 1;
        residuals[i] = first / total;
        effectiveDraws[imputed++] = (total * total) / squares;
      }
    }
    const gradient = new Float64Array(columns.length + 1).fill(bySpread);
    for (let j = 0; j < columns.length; j++) gradient[j] = precision * dot(columns[j], residuals);
    return { value, gradient, effectiveDraws: m > 0 ? effectiveDraws : undefined };
  }
}
