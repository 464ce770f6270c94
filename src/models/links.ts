import { dnorm, pnorm } from "../numerics/normal.js";

export const LINK_NAMES = ["logit", "probit", "cloglog"] as const;
export type LinkName = (typeof LINK_NAMES)[number];

/** A binary model at each row's linear predictor. Both probabilities keep their digits near 0. */
export interface Probabilities {
  readonly event: Float64Array;
  readonly nonEvent: Float64Array;
  /** The derivative of `event` by the linear predictor. */
  readonly slope: Float64Array;
}

export interface Link {
  /** The logit's score is y − p and its information is `slope`, which saves a fit much arithmetic. */
  readonly canonical?: boolean;
  /** Fills `into`. Predictors are clamped just short of where a probability would underflow. */
  evaluate(predictor: Float64Array, into: Probabilities): void;
  /** The second derivative of the probability over the first. */
  curvature(predictor: number): number;
}

export function emptyProbabilities(rows: number): Probabilities {
  const store = new Float64Array(3 * rows);
  return {
    event: store.subarray(0, rows),
    nonEvent: store.subarray(rows, 2 * rows),
    slope: store.subarray(2 * rows),
  };
}

function clamp(x: number, low: number, high: number): number {
  return x < low ? low : x > high ? high : x;
}

export const LINKS: Readonly<Record<LinkName, Link>> = {
  logit: {
    canonical: true,
    evaluate(predictor: Float64Array, { event, nonEvent, slope }: Probabilities): void {
      for (let i = 0; i < predictor.length; i++) {
        const oddsAgainst = Math.exp(-clamp(predictor[i], -300, 300));
        const p = 1 / (1 + oddsAgainst);
        event[i] = p;
        nonEvent[i] = oddsAgainst * p;
        slope[i] = oddsAgainst * p * p;
      }
    },
    curvature: (predictor) => -Math.tanh(predictor / 2),
  },
  probit: {
    evaluate(predictor: Float64Array, { event, nonEvent, slope }: Probabilities): void {
      for (let i = 0; i < predictor.length; i++) {
        const x = clamp(predictor[i], -25, 25);
        const tail = pnorm(-Math.abs(x));
        event[i] = x < 0 ? tail : 1 - tail;
        nonEvent[i] = x < 0 ? 1 - tail : tail;
        slope[i] = dnorm(x);
      }
    },
    curvature: (predictor) => -clamp(predictor, -25, 25),
  },
  cloglog: {
    evaluate(predictor: Float64Array, { event, nonEvent, slope }: Probabilities): void {
      for (let i = 0; i < predictor.length; i++) {
        const hazard = Math.exp(clamp(predictor[i], -300, 5.7));
        event[i] = -Math.expm1(-hazard);
        nonEvent[i] = Math.exp(-hazard);
        slope[i] = hazard * nonEvent[i];
      }
    },
    curvature: (predictor) => -Math.expm1(clamp(predictor, -300, 5.7)),
  },
};
