// EM for the copula. By Fisher's identity the score holds the E step: the latents' expected second
// moments are Σ + Σ (2 ∂l/∂Σ) Σ / n.
import { fixedPoint } from "../../numerics/fixed-point.js";
import {
  cholesky,
  choleskyInverse,
  choleskySolve,
  multiply,
  rowOf,
  sandwich,
} from "../../numerics/matrices.js";
import { FEWEST_POINTS } from "../../numerics/normal-box/normal-box.js";
import { dot, gather } from "../../numerics/vectors.js";
import type { Latents } from "./copula-rows.js";
import {
  type CopulaFit,
  type CopulaModel,
  isScaleFree,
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

/** S − ΣΛΣ for a diagonal Λ; or S, when far from the fixed point that would overshoot. */
function corrected(
  covariance: Float64Array,
  moments: Float64Array,
  multipliers: Float64Array,
): Float64Array {
  const size = multipliers.length;
  const correction = multiply(
    covariance.map((value, k) => value * multipliers[k % size]),
    covariance,
    size,
  );
  const rest = moments.map((value, k) => value - correction[k]);
  return cholesky(rest, size) ? rest : moments;
}

/** Corrects the `standard` variances to 1. At a fixed point Λ holds the Lagrange multipliers. */
function withUnitVariances(
  model: CopulaModel,
  covariance: Float64Array,
  moments: Float64Array,
): Float64Array {
  const { standard, data } = model;
  if (standard.length === 0) return moments;
  const excess = Float64Array.from(standard, (i) => moments[i * (data.size + 1)] - 1);
  const solved = solveStandard(model, covariance, (value) => value * value, excess);
  const multipliers = new Float64Array(data.size);
  for (const [k, i] of standard.entries()) multipliers[i] = solved[k];
  return corrected(covariance, moments, multipliers);
}

/**
 * EM lets binary and nominal latents change scale, which speeds it (Liu, Rubin and Wu 1998), and then
 * rescales them. The prior is on the rescaled latents, so its pull on their scale is taken out here.
 */
function withoutPriorScale(
  model: CopulaModel,
  covariance: Float64Array,
  moments: Float64Array,
): Float64Array {
  const { data, independent, ridge } = model;
  const { size } = data;
  const scaleFree = data.margins.filter(isScaleFree);
  if (ridge === 0 || scaleFree.length === 0) return moments;
  const precision = choleskyInverse(rootOf(covariance, size), size);
  const multipliers = new Float64Array(size);
  for (const { first, means } of scaleFree) {
    for (let i = first; i < first + means.length; i++) {
      const pull = dot(rowOf(precision, i, size), rowOf(independent.covariance, i, size)) - 1;
      multipliers[first] += (ridge * pull) / (data.totalWeight + ridge);
    }
  }
  return corrected(covariance, moments, multipliers);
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
    covariance: withUnitVariances(model, covariance, withoutPriorScale(model, covariance, moments)),
  });
}

/** A fall in log likelihood beyond this is a failed extrapolation, not the integrals' error. */
const SETBACK = 2;
/** Extrapolation starts afresh after this many passes without a new best likelihood. */
const PATIENCE = 4;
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
 * returns early, with the step from its best point, when extrapolation fails to raise the likelihood.
 */
function accelerate(
  model: CopulaModel,
  start: Latents,
  scoreAt: (latents: Latents, pass: number) => Score,
  { tolerance, iterations }: Limits,
  setback: number,
): CopulaFit {
  const { size, totalWeight } = model.data;
  let best = { value: -Infinity, next: start, pass: 0 };
  let [passes, converged, stalled] = [0, false, false];
  const map = (point: Float64Array): Float64Array => {
    const unscaled = { mean: point.slice(size * size), covariance: productOf(point, size) };
    const latents = passes === 0 ? start : rescaled(model, unscaled);
    const failed = passes > 0 && !cholesky(latents.covariance, size);
    const score = failed ? undefined : scoreAt(latents, passes);
    passes++;
    const value = score ? score.logLikelihood + logPrior(model, latents) : Number.NaN;
    // Returning the point itself ends the iteration.
    if (!score || !(value > best.value - setback)) return point;
    const next = emStep(model, latents, score);
    const change = largestChange(latents, next);
    // The first step is plain EM, which with exact integrals would raise the likelihood.
    stalled =
      passes === 2 && value < best.value && change > tolerance && change ** 2 < 1 / totalWeight;
    converged = change <= tolerance || stalled;
    if (value > best.value || converged) best = { value, next, pass: passes };
    return converged || passes - best.pass >= PATIENCE ? point : packed(next);
  };
  fixedPoint(map, packed(start), { tolerance: 0, steps: iterations, reach: REACH });
  return { ...best.next, converged, stalled, passes };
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
