// The observed-data likelihood of two ordinal items (She and Wu 2019, 3.9).
import { CumulativeLinkRows } from "../../models/cumulative-link.js";
import { type Likelihood, maximiseLikelihood } from "../../models/maximise-likelihood.js";
import { marginalThresholds } from "../../models/proportional-odds.js";
import { crossProduct } from "../../numerics/cross-product.js";
import { cholesky, rowOf } from "../../numerics/matrices.js";
import { indices } from "../../numerics/order.js";
import { addScaled, gather } from "../../numerics/vectors.js";
import { type PairModel, PairRows } from "./pair-rows.js";

type Derivatives = ReturnType<Likelihood["derivatives"]>;

/** Weights are by unit, and should average about 1 for the tolerances to mean what they say. */
export class PairLikelihood {
  private readonly model: PairModel;
  /** The units that reported the second item, led by those that did not report the first. */
  private readonly units: Int32Array;
  private readonly pairs: PairRows;
  /** The units that reported the first item alone, which tell nothing of the second model. */
  private readonly singleUnits: Int32Array;
  private readonly singles: CumulativeLinkRows;
  private readonly rowWeights: Float64Array;
  private readonly scores: readonly Float64Array[];
  private readonly means: Float64Array;

  constructor(model: PairModel) {
    const [a, b] = model.items;
    const all = indices(a.codes.length);
    const reporting = (first: boolean, second: boolean): Int32Array =>
      all.filter((i) => a.codes[i] >= 0 === first && b.codes[i] >= 0 === second);
    const [secondOnly, both] = [reporting(false, true), reporting(true, true)];
    this.model = model;
    this.units = new Int32Array(secondOnly.length + both.length);
    this.units.set(secondOnly);
    this.units.set(both, secondOnly.length);
    this.pairs = new PairRows(model, this.units);
    this.singleUnits = reporting(true, false);
    this.singles = new CumulativeLinkRows(
      model.covariates.map((column) => gather(column, this.singleUnits)),
      gather(a.codes, this.singleUnits),
      a.levels.length,
      model.link,
    );
    this.rowWeights = new Float64Array(this.pairs.rows.length);
    const uncertain = this.pairs.starts[secondOnly.length];
    this.scores = Array.from({ length: this.pairs.size }, () => new Float64Array(uncertain));
    this.means = new Float64Array(secondOnly.length);
  }

  /** Each item's observed shares, with no effect of anything. */
  start(weights: Float64Array): Float64Array {
    const { items, link } = this.model;
    const sizes = [this.pairs.marginal.size, this.pairs.transitional.size];
    const parts = items.flatMap(({ codes, levels: { length: classes } }, k) => {
      const rows = indices(codes.length).filter((i) => codes[i] >= 0);
      const outcome = { y: gather(codes, rows), classes, weights: gather(weights, rows) };
      return [...marginalThresholds(outcome, sizes[k] - classes + 1, link)];
    });
    return Float64Array.from(parts);
  }

  /** The log likelihood; −∞ if the thresholds are out of order. */
  moveTo(point: Float64Array, weights: Float64Array): number {
    const logs = this.singles.moveTo(point.subarray(0, this.singles.size));
    if (!logs || !this.pairs.moveTo(point)) return -Infinity;
    const total = (units: Int32Array, terms: Float64Array): number => {
      let sum = 0;
      for (let k = 0; k < units.length; k++) {
        if (weights[units[k]] !== 0) sum += weights[units[k]] * terms[k];
      }
      return sum;
    };
    return total(this.singleUnits, logs) + total(this.units, this.pairs.logLikelihoods);
  }

  /**
   * At the last point moved to: the score (3.10), the information that the imputed rows would hold
   * if they were observed, and the observed information, which is less by the variance of the score
   * among each unit's rows (Louis 1982).
   */
  derivatives(weights: Float64Array): Derivatives & { readonly complete: Float64Array } {
    const { pairs, scores } = this;
    const { size } = pairs;
    const rowWeights = pairs.weights(weights, this.rowWeights);
    const gradient = new Float64Array(size);
    const complete = new Float64Array(size * size);
    const add = (part: Derivatives, offset: number): void => {
      const { length } = part.gradient;
      addScaled(gradient.subarray(offset, offset + length), 1, part.gradient);
      for (let j = 0; j < length; j++) {
        const row = rowOf(complete, offset + j, size).subarray(offset, offset + length);
        addScaled(row, 1, rowOf(part.information, j, length));
      }
    };
    add(this.singles.derivatives(gather(weights, this.singleUnits)), 0);
    add(pairs.marginal.derivatives(rowWeights), 0);
    add(pairs.transitional.derivatives(rowWeights), pairs.marginal.size);
    pairs.scores(scores);
    for (const score of scores) pairs.centre(score, this.means);
    const information = complete.slice();
    addScaled(information, -1, crossProduct(scores, rowWeights.subarray(0, scores[0].length)));
    return { gradient, information, complete };
  }

  /**
   * The limit of the paper's EM algorithm, found by Newton's method. Where the likelihood is not
   * concave, the step uses the complete-data information, as EM does. Undefined if there is no
   * single finite maximum.
   */
  maximise(weights: Float64Array, start: Float64Array): Float64Array | undefined {
    let concave = false;
    const maximum = maximiseLikelihood(
      {
        moveTo: (point) => this.moveTo(point, weights),
        derivatives: () => {
          const { gradient, information, complete } = this.derivatives(weights);
          concave = cholesky(information, gradient.length) !== undefined;
          return { gradient, information: concave ? information : complete };
        },
      },
      start,
    );
    return concave ? maximum?.coefficients : undefined;
  }
}
