// The lasso's λ by cross-validation (Lee and Kim 2022, section 5).
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { shuffle } from "../../numerics/samplers.js";
import type { BlockedRows } from "./blocked-rows.js";
import { MixtureEm } from "./em.js";
import type { Mixture } from "./model.js";

export interface PenaltyChoice {
  readonly penalty: number;
  /** Each λ that was tried, in increasing order, with its held-out log likelihood. */
  readonly path: readonly { readonly penalty: number; readonly logLikelihood: number }[];
}

const FOLDS = 10;
/** λ runs over the pilot's times 2 to these powers: from 0.08 to 80 for 400 rows. */
const POWERS = { least: -7, most: 3 };
const TOLERANCE = 2e-5;

/** The λ at which the size of the mixture is chosen: about the standard deviation of a gate's score. */
export function pilotPenalty(rows: number): number {
  return Math.sqrt(rows) / 2;
}

/** Walks both ways from the pilot's λ, with warm starts, until the held-out likelihood falls. */
export function choosePenalty(
  rows: BlockedRows,
  weights: Float64Array,
  pilot: Mixture,
  iterations: number,
  random: RandomStream,
): PenaltyChoice {
  const { length } = weights;
  const order = shuffle(random, indices(length));
  const count = Math.min(FOLDS, length);
  const folds = Array.from({ length: count }, (_, fold) => ({
    // The training rows are scaled up, so that λ means the same as for all of them.
    training: weights.map((w, i) => (order[i] % count === fold ? 0 : (w * count) / (count - 1))),
    held: weights.map((w, i) => (order[i] % count === fold ? w : 0)),
  }));
  const limits = { tolerance: TOLERANCE * length, iterations };
  const path: { penalty: number; logLikelihood: number }[] = [];
  const score = (power: number, fits: Float64Array[]): number => {
    const penalty = pilot.penalty * 2 ** power;
    const em = new MixtureEm(rows, { ...pilot, penalty });
    let logLikelihood = 0;
    folds.forEach(({ training, held }, fold) => {
      fits[fold] = em.fit(fits[fold], training, limits).parameters;
      logLikelihood += em.sums.logLikelihood(fits[fold], held);
    });
    path.push({ penalty, logLikelihood });
    return logLikelihood;
  };
  const middle = folds.map(() => pilot.parameters);
  let [best, chosen] = [score(0, middle), 0];
  for (const step of [1, -1]) {
    const fits = [...middle];
    for (let power = step; power >= POWERS.least && power <= POWERS.most; power += step) {
      const value = score(power, fits);
      if (value > best) [best, chosen] = [value, power];
      else break;
    }
  }
  return { penalty: pilot.penalty * 2 ** chosen, path: path.sort((a, b) => a.penalty - b.penalty) };
}
