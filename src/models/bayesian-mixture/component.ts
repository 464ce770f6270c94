// One component's multivariate regression, given the rows that it holds.
import { choleskyInverse, identity } from "../../numerics/matrices.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawChisq } from "../../numerics/samplers.js";
import { drawWishartRoot } from "../../numerics/wishart.js";
import { backInPlace, factorInPlace, forwardInPlace } from "./in-place.js";
import type { MixturePrior } from "./model.js";

/** Coefficients are drawn together for as many outcomes as keep their number within this. */
const LARGEST_BLOCK = 32;
/** The prior's degrees of freedom for any one variance: the fewest that give it a mean. */
const PRIOR_DF = 3;

/** Below, a row is its terms followed by its outcomes, and has `width` entries. */
export class Component {
  /** The sums of squares and products of its rows. */
  readonly gram: Float64Array;
  /** [−B, I], which turns a row into its residuals. */
  readonly residuals: Float64Array;
  /** Lower triangular, with RR′ = Σ⁻¹. */
  root: Float64Array;
  /** Σ⁻¹. */
  readonly precision: Float64Array;
  /** R′[−B, I], which turns a row into independent standard normals. */
  readonly whitening: Float64Array;
  /** Σ⁻¹[−B, I], which turns a row into minus the gradient of its log density. */
  readonly gradients: Float64Array;
  /** Half the log determinant of Σ⁻¹. */
  logScale = 0;
  private readonly prior: MixturePrior;
  private readonly terms: number;
  private readonly outcomes: number;
  private readonly width: number;
  private readonly block: number;
  private readonly system: Float64Array;
  private readonly drawn: Float64Array;

  constructor(terms: number, prior: MixturePrior) {
    const outcomes = prior.variances.length;
    const width = terms + outcomes;
    [this.prior, this.terms, this.outcomes, this.width] = [prior, terms, outcomes, width];
    this.gram = new Float64Array(width * width);
    this.residuals = new Float64Array(outcomes * width);
    for (let j = 0; j < outcomes; j++) this.residuals[j * width + terms + j] = 1;
    this.root = identity(outcomes);
    this.precision = identity(outcomes);
    this.whitening = new Float64Array(outcomes * width);
    this.gradients = new Float64Array(outcomes * width);
    this.block = Math.min(Math.max(Math.floor(LARGEST_BLOCK / terms), 1), outcomes);
    this.system = new Float64Array(Math.max(this.block * terms, outcomes) ** 2);
    this.drawn = new Float64Array(Math.max(this.block * terms, width));
  }

  /** Draws B and then Σ, from `gram`. */
  update(random: RandomStream): void {
    const { outcomes, block } = this;
    for (let first = 0; first < outcomes; first += block)
      this.drawCoefficients(random, first, Math.min(first + block, outcomes));
    this.drawRoot(random);
    this.derive();
  }

  /** The number of its rows, which is the sum of squares of the constant. */
  get count(): number {
    return this.gram[(this.terms - 1) * (this.width + 1)];
  }

  /** Stacked, the coefficients have precision Σ⁻¹ ⊗ X′X plus the prior's. */
  private drawCoefficients(random: RandomStream, first: number, end: number): void {
    const { gram, residuals, precision, system, drawn, terms, outcomes, width, prior } = this;
    const size = (end - first) * terms;
    for (let s = 0; s < size; s++) drawn[s] = 0;
    for (let k = 0; k < outcomes; k++) {
      for (let a = 0; a < terms; a++) {
        // Outcomes outside the block enter by their residuals, and those inside as they are.
        let product = gram[a * width + terms + k];
        if (k < first || k >= end) {
          for (let b = 0; b < terms; b++) product += gram[a * width + b] * residuals[k * width + b];
        }
        for (let j = first; j < end; j++)
          drawn[(j - first) * terms + a] += precision[j * outcomes + k] * product;
      }
    }
    for (let j = first, s = 0; j < end; j++) {
      for (let a = 0; a < terms; a++, s++) {
        for (let k = first, t = s * size; k <= j; k++) {
          const link = precision[j * outcomes + k];
          for (let b = 0; b < terms; b++) system[t++] = link * gram[a * width + b];
        }
        const sd = a === terms - 1 ? prior.interceptSd : prior.slopeSd;
        system[s * size + s] += 1 / (sd * sd);
      }
    }
    factorInPlace(system, size);
    forwardInPlace(system, size, drawn);
    for (let s = 0; s < size; s++) drawn[s] += random.normal();
    backInPlace(system, size, drawn);
    for (let j = first, s = 0; j < end; j++) {
      for (let a = 0; a < terms; a++) residuals[j * width + a] = -drawn[s++];
    }
  }

  /** An outcome's entry of the prior's scale matrix, given Σ. */
  private drawScale(random: RandomStream, outcome: number): number {
    const { outcomes, prior } = this;
    const { usual, narrow, narrowProbability } = prior.variances[outcome];
    if (narrowProbability === 0) return usual;
    const df = prior.diagonal ? PRIOR_DF : PRIOR_DF + outcomes - 1;
    const precision = this.precision[outcome * (outcomes + 1)];
    const evidence = 0.5 * (df * Math.log(narrow / usual) + (usual - narrow) * precision);
    const odds = (Math.exp(evidence) * narrowProbability) / (1 - narrowProbability);
    return random.uniform() * (1 + odds) < 1 ? usual : narrow;
  }

  private drawRoot(random: RandomStream): void {
    const { gram, residuals, system, drawn, terms, outcomes, width, prior } = this;
    for (let j = 0; j < outcomes; j++) {
      for (let a = 0; a < width; a++) {
        drawn[a] = gram[a * width + terms + j];
        for (let b = 0; b < terms; b++) drawn[a] += gram[a * width + b] * residuals[j * width + b];
      }
      for (let k = 0; k <= j; k++) {
        let scatter = drawn[terms + k];
        for (let b = 0; b < terms; b++) scatter += drawn[b] * residuals[k * width + b];
        system[j * outcomes + k] =
          k < j ? scatter : Math.max(scatter, 0) + this.drawScale(random, j);
      }
    }
    const df = PRIOR_DF + this.count;
    if (prior.diagonal || outcomes === 1) {
      for (let at = 0; at < outcomes * outcomes; at += outcomes + 1)
        this.root[at] = Math.sqrt(drawChisq(random, df) / system[at]);
      return;
    }
    factorInPlace(system, outcomes);
    const scale = choleskyInverse(system, outcomes);
    factorInPlace(scale, outcomes);
    for (let j = 0; j < outcomes; j++) {
      for (let k = j + 1; k < outcomes; k++) scale[j * outcomes + k] = 0;
    }
    this.root = drawWishartRoot(random, df + outcomes - 1, scale, outcomes);
  }

  private derive(): void {
    const { root, precision, residuals, whitening, gradients, outcomes, width, terms } = this;
    this.logScale = 0;
    for (let j = 0; j < outcomes; j++) {
      this.logScale += Math.log(root[j * outcomes + j]);
      for (let a = 0; a < width; a++) {
        let entry = 0;
        for (let k = j; k < outcomes; k++)
          entry += root[k * outcomes + j] * residuals[k * width + a];
        whitening[j * width + a] = entry;
        entry = 0;
        for (let k = 0; k <= j; k++) entry += root[j * outcomes + k] * whitening[k * width + a];
        gradients[j * width + a] = entry;
        if (a >= terms) precision[j * outcomes + a - terms] = entry;
      }
    }
  }
}
