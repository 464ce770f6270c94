// The bootstrap with a prior (end of section 4): a draw minimises ω Σ wᵢ L(θ) − w₀ log π(θ).
//
// The estimating function U is the loss's gradient, up to sign. With H the derivative of Σ U, a draw
// solves H⁻¹ Σ wᵢ U(θ) = w₀ V ∇log π(θ), where V = (ωH)⁻¹. Without a given ω, V is the covariance of
// the draws under no prior, so the loss counts as a likelihood would, whatever its units.
import type { Dataset } from "../../data/dataset.js";
import type { DataEstimand, EstimatingFunction } from "../../estimands/estimand.js";
import { FitError, InputError } from "../../numerics/errors.js";
import { identity, multiply, solve, transpose } from "../../numerics/matrices.js";
import { solveEquations } from "../../numerics/newton.js";
import { findRoot } from "../../numerics/roots.js";
import { addScaled, dot, mean, scaled } from "../../numerics/vectors.js";
import {
  type NormalPrior,
  type PriorOption,
  priorFor,
} from "../bayesian-weighting/normal-prior.js";
import { replicateScatter } from "../route-covariance.js";

export interface BootstrapDraw {
  readonly data: Dataset;
  readonly weights: Float64Array;
  /** w₀. */
  readonly priorWeight: number;
}

export interface LossPrior {
  readonly prior: PriorOption;
  /** ω. */
  readonly lossWeight?: number;
}

/** Returns a function that gives the same draws again, when called for each index in turn. */
export type Restart = () => (index: number) => BootstrapDraw;

interface Calibration {
  /** H⁻¹ and V. */
  readonly inverse: Float64Array;
  readonly covariance: Float64Array;
  /** Of the draws under no prior. */
  readonly sds: Float64Array;
}

/** A prior that needs more outweighs the data beyond the precision of the arithmetic. */
const MOST_STAGES = 30;

function totals(
  system: EstimatingFunction,
  theta: Float64Array,
  weights: Float64Array,
): Float64Array {
  return Float64Array.from(system.at(theta), (column) => dot(column, weights));
}

/** H is a chord across a standard deviation either way, since a quantile's equation has only jumps. */
function calibrate(
  estimand: DataEstimand,
  roots: readonly Float64Array[],
  { data, weights }: BootstrapDraw,
  lossWeight?: number,
): Calibration {
  const size = roots[0].length;
  const series = Array.from(roots[0], (_, j) => Float64Array.from(roots, (root) => root[j]));
  const centre = Float64Array.from(series, mean);
  const spread = replicateScatter(series, centre, {
    scale: 1 / (roots.length - 1),
    centre: "mean",
  });
  const sds = centre.map((_, j) => Math.sqrt(spread[j * size + j]));
  const system = estimand.equations(data, data.rowCount);
  const equal = weights.map(() => 1);
  const chords = [...centre].flatMap((middle, j) => {
    const [low, high] = [-1, 1].map((side) =>
      totals(system, centre.with(j, middle + side * sds[j]), equal),
    );
    return [...high.map((total, k) => (total - low[k]) / (2 * sds[j]))];
  });
  const inverse = solve(transpose(Float64Array.from(chords), size), identity(size), size);
  if (!inverse?.every(Number.isFinite))
    throw new FitError(`The loss of ${estimand.text} has no curvature to weigh a prior against.`);
  if (lossWeight === undefined) return { inverse, covariance: spread, sds };
  return { inverse, covariance: scaled(inverse, Math.sign(inverse[0]) / lossWeight), sds };
}

/** The root of an increasing function, bracketed by ever longer steps from `start`. */
function rootNear(f: (x: number) => number, start: number, step: number): number {
  let [low, high] = [start, start];
  for (let reach = step; f(low) > 0; reach *= 2) low -= reach;
  for (let reach = step; f(high) < 0; reach *= 2) high += reach;
  return findRoot(f, low, high);
}

function minimiser(
  system: EstimatingFunction,
  start: Float64Array,
  { weights, priorWeight }: BootstrapDraw,
  { inverse, covariance, sds }: Calibration,
  prior: NormalPrior,
): Float64Array | undefined {
  const { size } = system;
  const gaps = (theta: Float64Array): Float64Array => {
    const { values, gradients } = system.report(theta);
    const pull = new Float64Array(size);
    values.forEach((value, k) => {
      addScaled(pull, (priorWeight * (value - prior.means[k])) / prior.sds[k] ** 2, gradients[k]);
    });
    const gap = multiply(inverse, totals(system, theta, weights), size);
    addScaled(gap, 1, multiply(covariance, pull, size));
    return gap;
  };
  if (!system.smooth)
    return Float64Array.of(rootNear((x) => gaps(Float64Array.of(x))[0], start[0], sds[0]));
  // In standard deviations from a point one away, so that the solver's tolerances need no units.
  const thetaAt = (point: Float64Array): Float64Array =>
    start.map((x, j) => x + sds[j] * (point[j] - 1));
  const values = (point: Float64Array): Float64Array =>
    gaps(thetaAt(point)).map((gap, j) => gap / sds[j]);
  const ones = start.map(() => 1);
  const point = solveEquations({ values, magnitudes: () => scaled(ones, 100) }, ones);
  return point && thetaAt(point);
}

/**
 * A strong prior is brought in by stages, each of four times the weight. All at once, on a curved
 * function of θ, it can send Newton's method to a distant root that is no minimum.
 */
function stagedMinimiser(
  system: EstimatingFunction,
  root: Float64Array,
  draw: BootstrapDraw,
  calibration: Calibration,
  prior: NormalPrior,
): Float64Array | undefined {
  const { values, gradients } = system.report(root);
  const strength = gradients.reduce((total, gradient, k) => {
    const sd = Math.sqrt(
      Math.abs(dot(gradient, multiply(calibration.covariance, gradient, root.length))),
    );
    const reach = Math.max(sd, Math.abs(values[k] - prior.means[k]));
    return total + (draw.priorWeight * sd * reach) / prior.sds[k] ** 2;
  }, 0);
  const stages = strength > 1 ? Math.min(Math.ceil(Math.log2(strength) / 2), MOST_STAGES) : 0;
  let theta: Float64Array | undefined = root;
  for (let stage = stages; theta && stage >= 0; stage--) {
    const priorWeight = draw.priorWeight / 4 ** stage;
    theta = minimiser(system, theta, { ...draw, priorWeight }, calibration, prior);
  }
  return theta;
}

/** Each term's `count` draws under the prior. */
export function penalisedDraws(
  estimand: DataEstimand,
  terms: readonly string[],
  count: number,
  restart: Restart,
  { prior, lossWeight }: LossPrior,
): Float64Array[] {
  const normal = priorFor("prior", prior, terms);
  let next = restart();
  const roots = Array.from({ length: count }, (_, index) => {
    const { data, weights } = next(index);
    const system = estimand.equations(data, data.rowCount);
    if (system.smooth || system.size === 1) return system.solve(weights);
    const reason = "A quantile can take a prior only on its own.";
    throw new InputError(
      estimand.text,
      reason,
      "Estimate its parts one by one, or leave out prior.",
    );
  });
  const calibration = calibrate(estimand, roots, restart()(0), lossWeight);
  const series = terms.map(() => new Float64Array(count));
  next = restart();
  roots.forEach((root, index) => {
    const draw = next(index);
    const system = estimand.equations(draw.data, draw.data.rowCount);
    const theta = stagedMinimiser(system, root, draw, calibration, normal);
    if (!theta) {
      throw new FitError(
        `In draw ${index + 1} of ${count}, ${estimand.text} has no minimum under the prior. Widen the prior, or move it nearer the data.`,
      );
    }
    system.report(theta).values.forEach((value, k) => void (series[k][index] = value));
  });
  return series;
}
