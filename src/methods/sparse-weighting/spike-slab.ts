// The spike-and-slab prior (George and McCulloch 1993) and the step that draws a model from it.
import type { RandomStream } from "../../numerics/random.js";
import { expit, logit } from "../../numerics/special.js";

/** A coefficient is normal about 0, with variance `slab` if its term is in and `spike` if not. */
export interface SpikeSlab {
  readonly spike: number;
  readonly slab: number;
  /** The prior probability that a term is in. */
  readonly inclusion: number;
}

/** Indices of the candidates that are in, rising from 0, the intercept. */
export type Model = readonly number[];

/** Gives equal models the same identity, so that work on one can be cached. */
export class Models {
  private readonly known = new Map<string, Model>();

  of(members: Iterable<number>): Model {
    const model = [...new Set(members)].sort((a, b) => a - b);
    const key = model.join();
    if (!this.known.has(key)) this.known.set(key, model);
    return this.known.get(key) ?? model;
  }
}

/**
 * Most terms in the spike have less chance of entering than this. They are thinned: only that share
 * of them gets a trial, at a chance raised in proportion.
 */
const UNLIKELY = 0.02;

function drawSkips(random: RandomStream): number {
  return Math.floor(Math.log(random.uniform()) / Math.log1p(-UNLIKELY));
}

/** The indicators of a chain. */
export class Indicators {
  model: Model;
  readonly isIn: Uint8Array;
  private readonly models = new Models();
  private readonly base: number;
  private readonly slope: number;
  /** Unlikely terms to pass over before the next trial. */
  private skips: number;
  private readonly random: RandomStream;

  constructor(size: number, start: Model, prior: SpikeSlab, random: RandomStream) {
    this.model = this.models.of(start);
    this.isIn = new Uint8Array(size);
    for (const j of start) this.isIn[j] = 1;
    this.random = random;
    this.skips = drawSkips(random);
    this.base = logit(prior.inclusion) + Math.log(prior.spike / prior.slab) / 2;
    this.slope = (1 / prior.spike - 1 / prior.slab) / 2;
  }

  /** Equations 17 and 24 of Sang, Goh and Kim (2018). Terms in `forced` stay in. */
  update(coefficients: Float64Array, forced: Model = []): Model {
    const { isIn, base, slope, random } = this;
    const unlikely = logit(UNLIKELY);
    let changed = false;
    let nextForced = 1;
    for (let j = 1; j < isIn.length; j++) {
      let now = 1;
      if (nextForced < forced.length && forced[nextForced] === j) nextForced++;
      else {
        const logOdds = base + slope * coefficients[j] * coefficients[j];
        if (logOdds >= unlikely) now = +(random.uniform() < expit(logOdds));
        else if (this.skips-- > 0) now = 0;
        else {
          now = +(UNLIKELY * random.uniform() < expit(logOdds));
          this.skips = drawSkips(random);
        }
      }
      if (now !== isIn[j]) changed = true;
      isIn[j] = now;
    }
    if (changed) {
      const members: number[] = [];
      for (let j = 0; j < isIn.length; j++) if (isIn[j]) members.push(j);
      this.model = this.models.of(members);
    }
    return this.model;
  }
}

const LEAST_SCREENED = 10;
const ROWS_PER_TERM = 10;

/**
 * The intercept and the terms with the strongest associations, as many as `rows` can support. These
 * samplers drop a useless term far more readily than they find a useful one, so they start large.
 */
export function screenedModel(associations: Float64Array, rows: number): Model {
  const strength = (j: number): number => Math.abs(associations[j]);
  const ranked = [...associations.keys()].slice(1).sort((a, b) => strength(b) - strength(a));
  const count = Math.max(Math.min(LEAST_SCREENED, rows / 2), rows / ROWS_PER_TERM);
  return [0, ...ranked.slice(0, Math.ceil(count))];
}

/** The share of the draws in which each candidate is in. */
export function inclusionShares(draws: readonly Model[], size: number): Float64Array {
  const shares = new Float64Array(size);
  for (const model of draws) for (const j of model) shares[j]++;
  return shares.map((count) => count / draws.length);
}
