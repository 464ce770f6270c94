import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { FitError } from "../numerics/errors.js";
import { backSolve, cholesky, choleskySolve, multiply } from "../numerics/matrices.js";
import { type Basis, orthonormalise } from "../numerics/orthonormalise.js";
import { addScaled, combine, dot, mean, variance } from "../numerics/vectors.js";
import type { Regression } from "./least-squares.js";
import { emptyProbabilities, LINKS, type LinkName, type Probabilities } from "./links.js";

export interface BinaryOptions {
  readonly link?: LinkName;
  readonly weights?: Float64Array;
}

/** The likelihood has no maximum: some rows' probabilities run off to 0 or 1. */
export interface Separation {
  /** Indices of the columns whose coefficients are running off, the fastest first. */
  readonly columns: readonly number[];
  /** Whether some probabilities run to 0, as opposed to only to 1. */
  readonly towardsZero: boolean;
}

export interface BinaryFit extends Regression {
  readonly probabilities: Probabilities;
  /** Each row's unweighted score by its linear predictor: y − p for the logit. */
  readonly scores: Float64Array;
  readonly separation?: Separation;
}

const MOST_STEPS = 200;
/** The Newton decrement is the squared distance to the maximum, in standard errors. */
const CONVERGED = 1e-18;
/** Separation: the likelihood is this flat, yet predictors keep moving by DRIFT, step after step. */
const FLAT = 1e-8;
const DRIFT = 0.01;
const DRIFTING_STEPS = 3;
/** A step that moves no predictor by more than this cannot overshoot, so needs no check. */
const SAFE_MOVE = 1;

/** −2 log likelihood. */
export function binaryDeviance(y: Float64Array, at: Probabilities, weights?: Float64Array): number {
  let total = 0;
  // Multiplying likelihoods until they near underflow saves most of the logarithms.
  let product = 1;
  for (let i = 0; i < y.length; i++) {
    const likelihood = y[i] * at.event[i] + (1 - y[i]) * at.nonEvent[i];
    if (weights) total += weights[i] * Math.log(likelihood);
    else product *= likelihood;
    if (product < 1e-100) {
      total += Math.log(product);
      product = 1;
    }
  }
  return -2 * (total + Math.log(product));
}

function largestMagnitude(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

function describeSeparation(
  columns: readonly Float64Array[],
  basis: Basis,
  step: Float64Array,
  move: Float64Array,
): Separation {
  const drift = backSolve(basis.lower, step);
  const speeds = basis.kept.map((j, k) => Math.abs(drift[k]) * Math.sqrt(variance(columns[j])));
  const fastest = Math.max(...speeds);
  const running = speeds.flatMap((speed, k) => (speed > 0.05 * fastest ? k : []));
  return {
    columns: running.sort((a, b) => speeds[b] - speeds[a]).map((k) => basis.kept[k]),
    towardsZero: move.some((change) => change < -DRIFT),
  };
}

function fillScores(
  y: Float64Array,
  { event, nonEvent, slope }: Probabilities,
  scores: Float64Array,
  information: Float64Array,
): void {
  for (let i = 0; i < y.length; i++) {
    const factor = slope[i] / (event[i] * nonEvent[i]);
    scores[i] = factor * (y[i] * nonEvent[i] - (1 - y[i]) * event[i]);
    information[i] = factor * slope[i];
  }
}

/**
 * Logistic, probit or cloglog regression of a 0/1 outcome by Fisher scoring. Separation is
 * reported, not thrown, with the fit stopped where the likelihood went flat.
 */
export function fitBinary(
  columns: readonly Float64Array[],
  y: Float64Array,
  options: BinaryOptions = {},
): BinaryFit {
  const { weights } = options;
  const link = LINKS[options.link ?? "logit"];
  const magnitudes = weights?.map(Math.abs);
  const basis = orthonormalise(columns, magnitudes);
  const size = basis.kept.length;
  const rows = y.length;
  const unit = magnitudes ? mean(magnitudes) : 1;
  const probabilities = emptyProbabilities(rows);
  const work = new Float64Array(4 * rows);
  const [predictor, move, scores, information] = [0, 1, 2, 3].map((k) =>
    work.subarray(k * rows, (k + 1) * rows),
  );
  const loadings = new Float64Array(size);
  let step: Float64Array = loadings;
  let factor: Float64Array | undefined;
  let drifting = 0;
  const finish = (inner: Float64Array, separated: boolean): BinaryFit => ({
    kept: basis.kept,
    coefficients: backSolve(basis.lower, loadings),
    lower: multiply(basis.lower, inner, size),
    probabilities,
    scores,
    separation: separated ? describeSeparation(columns, basis, step, move) : undefined,
  });

  link.evaluate(predictor, probabilities);
  for (let count = 0; count < MOST_STEPS; count++) {
    fillScores(y, probabilities, scores, information);
    if (weights) for (let i = 0; i < rows; i++) information[i] *= weights[i];
    const next = cholesky(crossProduct(basis.columns, information), size);
    if (!next && factor) return finish(factor, true);
    if (!next) break;
    factor = next;
    const gradient = crossVector(
      basis.columns,
      weights ? scores.map((s, i) => s * weights[i]) : scores,
    );
    step = choleskySolve(factor, gradient);
    const decrement = dot(gradient, step) / unit;
    const largest = largestMagnitude(combine(basis.columns, step, move));
    if (decrement < CONVERGED && largest < DRIFT) return finish(factor, false);
    drifting = decrement < FLAT && largest > DRIFT ? drifting + 1 : 0;
    if (drifting === DRIFTING_STEPS) return finish(factor, true);

    const before = largest > SAFE_MOVE ? binaryDeviance(y, probabilities, weights) : Infinity;
    for (let share = 1, taken = 0; ; taken = share, share /= 2) {
      addScaled(predictor, share - taken, move);
      addScaled(loadings, share - taken, step);
      link.evaluate(predictor, probabilities);
      if (share * largest <= SAFE_MOVE || binaryDeviance(y, probabilities, weights) <= before)
        break;
    }
  }
  throw new FitError(
    "The binary regression did not converge; try fewer or less extreme predictors.",
  );
}
