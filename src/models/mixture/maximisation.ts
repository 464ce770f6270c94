import type { Expectation } from "./expectation.js";
import { type Layout, type MixtureData, triangle } from "./model.js";
import { descendCoordinates, factorise, solveBoth } from "./small-systems.js";

/** Rows added to each component and each level, so that no log probability runs to −∞. */
const PSEUDO_COUNT = 0.01;
/** The precision of a normal prior on gate coefficients, which keeps them finite under separation. */
const GATE_RIDGE = 0.01;
/** No gate coefficient moves further in one step, since a saturated gate has almost no curvature. */
const LONGEST_GATE_STEP = 4;
/** Damps a regression's step, not its solution: what a component's rows do not identify stays put. */
const DAMPING = 1e-9;
/** A component with less weight than this keeps its parameters. */
const EMPTY = 1e-8;

/**
 * The M step. It is exact for constant gates without the lasso. Gates that vary take one partial
 * Newton step each (Lee and Kim 2022, section 5), halved because all move at once.
 */
export class Maximisation {
  private readonly sums: Expectation;
  private readonly data: MixtureData;
  private readonly layout: Layout;
  private readonly penalty: number;
  private readonly matrix: Float64Array;
  private readonly slope: Float64Array;
  /** Minus the new residuals' cross-products with the regressors, and the change in B. */
  private readonly left: Float64Array;
  private readonly change: Float64Array;
  private readonly scatter: Float64Array;
  private readonly variances: Float64Array;

  constructor(sums: Expectation, penalty: number) {
    const { data, layout } = sums.posterior.rows;
    const { gates, regressors, outcomes } = layout;
    this.sums = sums;
    this.data = data;
    this.layout = layout;
    this.penalty = penalty;
    this.matrix = new Float64Array(Math.max(gates, regressors) ** 2);
    this.slope = new Float64Array(Math.max(gates, regressors));
    this.left = new Float64Array(outcomes * regressors);
    this.change = new Float64Array(outcomes * regressors);
    this.scatter = new Float64Array(outcomes * outcomes);
    this.variances = new Float64Array(outcomes);
  }

  /** What the priors and the lasso add to the log likelihood at the E step's parameters. */
  logPrior(parameters: Float64Array): number {
    const { gates, regressors, covarianceAt, levelsAt, size } = this.layout;
    const { logs } = this.sums.posterior;
    let [total, lengths] = [0, 0];
    for (let from = 0; from < parameters.length; from += size) {
      if (gates === 1) total += PSEUDO_COUNT * logs[from];
      else for (let k = 0; k < gates; k++) total -= (GATE_RIDGE * parameters[from + k] ** 2) / 2;
      for (let k = levelsAt[0]; k < size; k++) total += PSEUDO_COUNT * logs[from + k];
      for (let k = 1; this.penalty > 0 && k < covarianceAt; k++) {
        const spared = this.data.intercept && k >= gates && (k - gates) % regressors === 0;
        if (!spared) lengths += Math.abs(parameters[from + k]);
      }
    }
    return total - this.penalty * lengths;
  }

  /** Moves `next` from the E step's parameters to the new ones, and writes the information on each. */
  run(next: Float64Array, information: Float64Array): void {
    const { masses, posterior } = this.sums;
    const { components, normals } = posterior;
    const { gates, covarianceAt, levelsAt, size } = this.layout;
    const total = masses.reduce((sum, mass) => sum + mass + PSEUDO_COUNT, 0);
    const shared = normals.length < components;
    information.fill(0);
    this.scatter.fill(0);
    for (let g = 0; g < components; g++) {
      if (gates > 1) this.moveGate(g, next, information);
      else {
        information[g * size] = masses[g] + PSEUDO_COUNT;
        next[g * size] = Math.log(information[g * size] / total);
      }
      this.countLevels(g, next, information);
      if (!(masses[g] > EMPTY)) continue;
      this.regress(g, next, information);
      if (!shared) this.setCovariance(g, masses[g], next, information);
    }
    if (gates > 1) this.centreGates(next);
    if (!shared) return;
    this.setCovariance(0, total - components * PSEUDO_COUNT, next, information);
    for (let g = 1; g < components; g++)
      for (let k = covarianceAt; k < levelsAt[0]; k++) next[g * size + k] = next[k];
  }

  /** Copies a lower triangle from the heap to `matrix`, in full, times `factor`. */
  private read(at: number, width: number, count: number, factor: number): void {
    const { heap } = this.sums.posterior.machine;
    const { matrix } = this;
    for (let a = 0; a < count; a++)
      for (let b = 0; b <= a; b++)
        matrix[a * count + b] = matrix[b * count + a] = factor * heap[at + a * width + b];
  }

  private moveGate(g: number, next: Float64Array, information: Float64Array): void {
    const { sums, matrix, slope } = this;
    const { gates, size } = this.layout;
    const from = g * size;
    this.read(sums.gateInformation(g), sums.gateWidth, gates, 2);
    for (let k = 0; k < gates; k++) {
      information[from + k] = matrix[k * gates + k] += GATE_RIDGE;
      slope[k] = sums.tallies[from + k] - GATE_RIDGE * next[from + k];
    }
    if (this.penalty > 0) {
      const moved = next.slice(from, from + gates);
      descendCoordinates(matrix, slope, moved, this.penalty, 1);
      for (let k = 0; k < gates; k++) slope[k] = moved[k] - next[from + k];
    } else {
      factorise(matrix, gates);
      solveBoth(matrix, gates, slope, 0);
    }
    let longest = LONGEST_GATE_STEP;
    for (let k = 0; k < gates; k++) longest = Math.max(longest, Math.abs(slope[k]));
    for (let k = 0; k < gates; k++) next[from + k] += slope[k] * (LONGEST_GATE_STEP / longest);
  }

  /** A shift of all gates leaves the likelihood alone, and this one suits the prior best. */
  private centreGates(next: Float64Array): void {
    const { gates, size } = this.layout;
    for (let k = 0; k < (this.penalty > 0 ? 1 : gates); k++) {
      let total = 0;
      for (let at = k; at < next.length; at += size) total += next[at];
      for (let at = k; at < next.length; at += size) next[at] -= total / (next.length / size);
    }
  }

  private countLevels(g: number, next: Float64Array, information: Float64Array): void {
    const { levelsAt, size } = this.layout;
    for (let c = 1; c < levelsAt.length; c++) {
      const [from, to] = [g * size + levelsAt[c - 1], g * size + levelsAt[c]];
      let total = 0;
      for (let k = from; k < to; k++) total += information[k] = this.sums.tallies[k] + PSEUDO_COUNT;
      for (let k = from; k < to; k++) next[k] = Math.log(information[k] / total);
    }
  }

  /** Updates B by regressing the residuals, and adds what is left of them to `scatter`. */
  private regress(g: number, next: Float64Array, information: Float64Array): void {
    const { sums, matrix, change, left, scatter } = this;
    const { regressors: q, outcomes, coefficientsAt, size } = this.layout;
    const { machine, normals } = sums.posterior;
    const { heap } = machine;
    const { precision } = normals[g % normals.length];
    const [moments, width, from] = [sums.moments(g), sums.momentWidth, g * size + coefficientsAt];
    this.read(moments, width, q, 1);
    for (let k = 0; k < q; k++) {
      matrix[k * q + k] += DAMPING * (matrix[k * q + k] + DAMPING + sums.masses[g] * +(q > 1));
      for (let j = 0; j < outcomes; j++) {
        change[j * q + k] = heap[moments + (q + j) * width + k];
        information[from + j * q + k] = matrix[k * q + k] * precision[j * (outcomes + 1)];
      }
    }
    if (this.penalty > 0) this.shrink(next.subarray(from, from + outcomes * q), precision);
    else {
      factorise(matrix, q);
      for (let j = 0; j < outcomes; j++) solveBoth(matrix, q, change, j * q);
    }
    this.read(moments, width, q, 1);
    for (let j = 0; j < outcomes; j++) {
      const row = moments + (q + j) * width;
      for (let k = 0; k < q; k++) {
        next[from + j * q + k] += change[j * q + k];
        let rest = -heap[row + k];
        for (let l = 0; l < q; l++) rest += matrix[k * q + l] * change[j * q + l];
        left[j * q + k] = rest;
      }
      for (let l = 0; l <= j; l++) {
        let entry = heap[row + q + l];
        for (let k = 0; k < q; k++)
          entry += change[j * q + k] * left[l * q + k] - change[l * q + k] * heap[row + k];
        scatter[j * outcomes + l] += entry;
      }
    }
  }

  /** Turns `change` from cross-products into the lasso's step, one outcome at a time. */
  private shrink(coefficients: Float64Array, precision: Float64Array): void {
    const { matrix, slope, change, left } = this;
    const { regressors: q, outcomes } = this.layout;
    left.set(change);
    for (let j = 0; j < outcomes; j++) {
      const own = precision[j * (outcomes + 1)];
      for (let k = 0; k < q; k++) {
        slope[k] = 0;
        for (let l = 0; l < outcomes; l++)
          slope[k] += (precision[j * outcomes + l] * left[l * q + k]) / own;
      }
      const moved = coefficients.slice(j * q, (j + 1) * q);
      descendCoordinates(matrix, slope, moved, this.penalty / own, +this.data.intercept);
      for (let k = 0; k < q; k++) {
        change[j * q + k] = moved[k] - coefficients[j * q + k];
        for (let l = 0; l < q; l++) left[j * q + l] -= matrix[k * q + l] * change[j * q + k];
      }
    }
  }

  /** Regresses each residual on those before it, holds the variances to their floors, and clears `scatter`. */
  private setCovariance(
    g: number,
    mass: number,
    next: Float64Array,
    information: Float64Array,
  ): void {
    const { scatter, variances } = this;
    const { outcomes, covarianceAt, size } = this.layout;
    const from = g * size + covarianceAt;
    for (let j = 0; j < outcomes; j++) {
      const row = from + triangle(j);
      let variance = scatter[j * outcomes + j] / mass;
      for (let k = 0; k < j; k++) {
        // The covariance of outcome j with what was new in outcome k.
        const earlier = from + triangle(k);
        let shared = scatter[j * outcomes + k];
        for (let l = 0; l < k; l++) shared += next[earlier + l] * scatter[j * outcomes + l];
        const slope = shared / mass / variances[k];
        variance -= (slope * shared) / mass;
        next[row + k] = -slope;
        for (let l = 0; l < k; l++) next[row + l] -= slope * next[earlier + l];
      }
      variances[j] = Math.max(variance, this.data.floors[j]);
      next[row + j] = Math.log(variances[j]);
      for (let k = 0; k < j; k++) information[row + k] = scatter[k * outcomes + k] / variances[j];
      information[row + j] = mass / 2;
    }
    for (let k = 0; k < scatter.length; k++) scatter[k] = 0;
  }
}
