// EM, accelerated by the extrapolation of Anderson (1965). A step is kept only if it goes uphill.
import { factorise, solveBoth } from "./small-systems.js";

/** One step of EM from a point. */
export interface Step {
  readonly point: Float64Array;
  /** The objective at `point`, and the log likelihood within it. */
  value: number;
  logLikelihood: number;
  readonly image: Float64Array;
  /** The complete-data information on each parameter, by which lengths are measured. */
  readonly information: Float64Array;
}

export interface ClimbLimits {
  /** It has converged when EM's step is this short: in squared standard errors, or twice its gain. */
  readonly tolerance: number;
  /** Or when it is this share of the first step. */
  readonly relative?: number;
  /** The most passes over the data. */
  readonly iterations: number;
  /** Told the objective after every step that is kept. */
  readonly onStep?: (value: number) => void;
}

export interface Summit extends Step {
  readonly converged: boolean;
  readonly iterations: number;
}

const MEMORY = 8;
/** Keeps the least squares solvable when the remembered changes are nearly dependent. */
const RIDGE = 1e-8;
const MOST_HALVINGS = 8;
/** A step this short that gains nothing is lost in rounding error or at a variance floor. */
const STALLED = 1e-2;

function lengthOf({ point, image, information }: Step): number {
  let total = 0;
  for (let k = 0; k < point.length; k++) total += information[k] * (image[k] - point[k]) ** 2;
  return total;
}

/** How the last few moves of the point changed EM's step and its image. */
class History {
  count = 0;
  private readonly size: number;
  private readonly moves: Float64Array;
  private readonly images: Float64Array;
  private readonly weighted: Float64Array;
  private readonly gram = new Float64Array(MEMORY * MEMORY);
  private readonly mix = new Float64Array(MEMORY);

  constructor(size: number) {
    this.size = size;
    this.moves = new Float64Array(MEMORY * size);
    this.images = new Float64Array(MEMORY * size);
    this.weighted = new Float64Array(size);
  }

  add(before: Step, after: Step): void {
    const { size, moves, images } = this;
    const at = (this.count++ % MEMORY) * size;
    for (let k = 0; k < size; k++) {
      images[at + k] = after.image[k] - before.image[k];
      moves[at + k] = images[at + k] - (after.point[k] - before.point[k]);
    }
  }

  /** Writes the mix of past changes that best cancels the step; false if that would go back. */
  extrapolate({ point, image, information }: Step, into: Float64Array): boolean {
    const { size, moves, images, weighted, gram, mix } = this;
    const count = Math.min(this.count, MEMORY);
    for (let a = 0; a < count; a++) {
      let along = 0;
      for (let k = 0; k < size; k++) {
        weighted[k] = information[k] * moves[a * size + k];
        along += weighted[k] * (image[k] - point[k]);
      }
      mix[a] = along;
      for (let b = 0; b <= a; b++) {
        let entry = 0;
        for (let k = 0; k < size; k++) entry += weighted[k] * moves[b * size + k];
        gram[a * count + b] = b < a ? entry : entry * (1 + RIDGE);
      }
    }
    factorise(gram, count);
    solveBoth(gram, count, mix, 0);
    let forward = 0;
    for (let k = 0; k < size; k++) {
      let value = image[k];
      for (let a = 0; a < count; a++) value -= mix[a] * images[a * size + k];
      into[k] = value;
      forward += information[k] * (value - point[k]) * (image[k] - point[k]);
    }
    return forward > 0;
  }
}

function stretch({ point, image }: Step, factor: number, into: Float64Array): void {
  for (let k = 0; k < into.length; k++) into[k] = image[k] + (factor - 1) * (image[k] - point[k]);
}

/** `evaluate` completes a step from its point, which it may first move within bounds. */
export function climb(
  evaluate: (step: Step) => void,
  start: Float64Array,
  { tolerance, relative = 0, iterations: most, onStep }: ClimbLimits,
): Summit {
  const blank = (): Step => ({
    point: start.slice(),
    value: Number.NaN,
    logLikelihood: Number.NaN,
    image: start.slice(),
    information: start.slice(),
  });
  let [here, trial] = [blank(), blank()];
  evaluate(here);
  const history = new History(start.length);
  const enough = Math.max(tolerance, relative * lengthOf(here));
  let [iterations, reach] = [1, 1];
  const rises = (): boolean => {
    evaluate(trial);
    iterations++;
    return trial.value >= here.value;
  };
  for (;;) {
    onStep?.(here.value);
    const length = lengthOf(here);
    if (length <= enough || iterations >= most)
      return { ...here, converged: length <= enough, iterations };
    // Near a saddle the extrapolation points back to it, and ever longer plain steps get away.
    const mixed = history.count > 0 && history.extrapolate(here, trial.point);
    if (!mixed) stretch(here, reach, trial.point);
    if (rises()) reach *= mixed ? 1 : 2;
    else {
      let halvings = mixed || reach > 1 ? 0 : 1;
      [history.count, reach] = [0, 1];
      do stretch(here, 2 ** -halvings, trial.point);
      while (!rises() && ++halvings <= MOST_HALVINGS);
      if (halvings > MOST_HALVINGS) return { ...here, converged: length < STALLED, iterations };
    }
    history.add(here, trial);
    [here, trial] = [trial, here];
  }
}
