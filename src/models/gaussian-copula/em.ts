// EM for the copula. By Fisher's identity the score holds the E step: the latents' expected second
// moments are Σ + Σ (2 ∂l/∂Σ) Σ / n.
import { fixedPoint } from "../../numerics/fixed-point.js";
import { cholesky, choleskySolve, multiply, sandwich } from "../../numerics/matrices.js";
import { FEWEST_POINTS } from "../../numerics/normal-box/normal-box.js";
import { gather } from "../../numerics/vectors.js";
import type { Latents } from "./copula-rows.js";
import {
  type CopulaFit,
  type CopulaModel,
  type Limits,
  largestChange,
  logPrior,
  productOf,
  rescaled,
  rootOf,
} from "./parameters.js";
import type { Effort, LatticeScore, Score } from "./score.js";

/** Solves Ax = b, where A is the `standard` block of the covariance with `entry` applied to each. */
function solveStandard(
  { data, standard }: CopulaModel,
  covariance: Float64Array,
  entry: (value: number) => number,
  b: Float64Array,
): Float64Array {
  const block = Float64Array.from(
    standard.flatMap((i) => standard.map((j) => entry(covariance[i * data.size + j]))),
  );
  return choleskySolve(rootOf(block, standard.length), b);
}

/** S − ΣΛΣ, for the diagonal Λ that gives unit variances. At a fixed point Λ holds Lagrange multipliers. */
function withUnitVariances(
  model: CopulaModel,
  covariance: Float64Array,
  moments: Float64Array,
): Float64Array {
  const { standard } = model;
  const { size } = model.data;
  const excess = Float64Array.from(standard, (i) => moments[i * (size + 1)] - 1);
  const multipliers = solveStandard(model, covariance, (value) => value * value, excess);
  const diagonal = new Float64Array(size * size);
  for (const [k, i] of standard.entries()) diagonal[i * (size + 1)] = multipliers[k];
  const correction = sandwich(covariance, diagonal, size);
  const corrected = moments.map((value, k) => value - correction[k]);
  // Far from the fixed point it may overshoot, and rescaling alone must do.
  return cholesky(corrected, size) ? corrected : moments;
}

/** One step of EM from `latents`, given the score there. */
export function emStep(model: CopulaModel, latents: Latents, score: Score): Latents {
  const { data, standard, independent, ridge } = model;
  const { size, totalWeight } = data;
  const { mean, covariance } = latents;
  const shift = multiply(covariance, score.byMean, size).map((value) => value / totalWeight);
  const move = shift.slice();
  if (standard.length > 0) {
    const held = solveStandard(model, covariance, (value) => value, gather(shift, standard));
    for (const [k, j] of standard.entries())
      for (let i = 0; i < size; i++) move[i] -= covariance[i * size + j] * held[k];
    for (const j of standard) move[j] = 0;
  }
  const change = sandwich(covariance, score.byCovariance, size);
  const moments = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0, at = i * size; j <= i; j++, at++) {
      const recentring = move[i] * move[j] - shift[i] * move[j] - move[i] * shift[j];
      const total = totalWeight * (covariance[at] + recentring) + change[at];
      moments[at] = moments[j * size + i] =
        (total + ridge * independent.covariance[at]) / (totalWeight + ridge);
    }
  }
  return rescaled(model, {
    mean: mean.map((value, i) => value + move[i]),
    covariance: standard.length > 0 ? withUnitVariances(model, covariance, moments) : moments,
  });
}

/** A fall in log likelihood beyond this is a failed extrapolation, not the integrals' error. */
const SETBACK = 2;
/** No extrapolation moves a mean or an entry of the Cholesky factor further than this. */
const REACH = 0.25;

function packed({ mean, covariance }: Latents): Float64Array {
  const point = new Float64Array(mean.length + covariance.length);
  point.set(rootOf(covariance, mean.length));
  point.set(mean, covariance.length);
  return point;
}

/**
 * EM with Anderson's acceleration, on the Cholesky factor so that every point is a covariance. It
 * returns early, with its best step, when an extrapolation lowers the likelihood.
 */
function accelerate(
  model: CopulaModel,
  start: Latents,
  scoreAt: (latents: Latents, pass: number) => Score,
  { tolerance, iterations }: Limits,
  setback: number,
): CopulaFit {
  const { size } = model.data;
  let best = { value: -Infinity, next: start };
  let [passes, converged] = [0, false];
  const map = (point: Float64Array): Float64Array => {
    const unscaled = { mean: point.slice(size * size), covariance: productOf(point, size) };
    const latents = passes === 0 ? start : rescaled(model, unscaled);
    const failed = passes > 0 && !cholesky(latents.covariance, size);
    const score = failed ? undefined : scoreAt(latents, passes);
    passes++;
    const value = score ? score.logLikelihood + logPrior(model, latents) : Number.NaN;
    // Returning the point itself ends the iteration.
    if (!score || !(value > best.value - setback)) return point;
    best = { value: Math.max(value, best.value), next: emStep(model, latents, score) };
    converged = largestChange(latents, best.next) <= tolerance;
    return converged ? point : packed(best.next);
  };
  fixedPoint(map, packed(start), { tolerance: 0, steps: iterations, reach: REACH });
  return { ...best.next, converged, passes };
}

/** Rough passes, with few points, bring the fit near enough to choose the rows' orders and points. */
const ROUGH_PASSES = 8;
const ROUGH_SLACK = 10;
/** The choice is renewed this often, in case the fit has drifted. */
const PLANNED_PASSES = 40;

/** Maximum likelihood by EM. Without `start` it begins with rough passes from independence. */
export function fitByEm(
  model: CopulaModel,
  score: LatticeScore,
  effort: Effort,
  { tolerance, iterations }: Limits,
  start?: Latents,
): CopulaFit {
  let fit: CopulaFit = { ...(start ?? model.independent), converged: false, passes: 0 };
  if (!start) {
    const points = Math.max(FEWEST_POINTS, effort.fewest / 2);
    const rough = { fewest: points, most: effort.most, precision: Infinity };
    const limits = {
      tolerance: ROUGH_SLACK * tolerance,
      iterations: Math.min(ROUGH_PASSES, iterations),
    };
    // Their likelihoods are too noisy to compare closely.
    const setback = SETBACK + 0.01 * model.data.totalWeight;
    fit = {
      ...accelerate(model, fit, (at) => score.at(at, rough), limits, setback),
      converged: false,
    };
  }
  while (!fit.converged && fit.passes < iterations) {
    const last = fit.passes + Math.min(PLANNED_PASSES, iterations - fit.passes);
    for (let fresh = true; !fit.converged && fit.passes < last; fresh = false) {
      const scoreAt = (at: Latents, pass: number): Score =>
        score.at(at, fresh && pass === 0 ? effort : undefined);
      const next = accelerate(
        model,
        fit,
        scoreAt,
        { tolerance, iterations: last - fit.passes },
        SETBACK,
      );
      fit = { ...next, passes: fit.passes + next.passes };
    }
  }
  return fit;
}
