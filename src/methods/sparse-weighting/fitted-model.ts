import type { BoundEstimand } from "../../estimands/estimand.js";
import { type BinaryFit, fitBinary } from "../../models/binary-regression.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { dot, filled } from "../../numerics/vectors.js";
import type { Candidates } from "./candidates.js";
import { LogisticState } from "./logistic-state.js";
import type { Model } from "./spike-slab.js";

/** Where a fit separates, a row whose own outcome is at least this likely is taken as certain. */
const CERTAIN = 1 - 1e-6;

/** An estimand under the weights of one value of the coefficients. */
export interface Weighted {
  readonly values: Float64Array;
  /** For each term, what each row adds to its error: the terms of U in the papers. */
  influences(): Float64Array[];
}

/**
 * One model that a chain visited, fitted by maximum likelihood, which can then be moved to other
 * coefficients. Rows that it separates keep a probability of 0 or 1 at all coefficients, since the
 * normal approximations mean nothing along a direction with no maximum.
 */
export class FittedModel {
  readonly fit: BinaryFit;
  /** Its columns are the model's, less those that repeat others on the rows not separated. */
  readonly state: LogisticState;
  /** The maximum likelihood estimate on those columns. */
  readonly estimate: Float64Array;
  /** Of the respondents, summing to the number of rows. */
  readonly weights: Float64Array;
  /** The sum of the inverse probabilities, before that scaling. */
  total = 0;
  private readonly respondents: Int32Array;
  private readonly whole: LogisticState;
  private readonly certain: readonly number[];

  constructor({ columns, responded, respondents }: Candidates, model: Model) {
    const own = model.map((j) => columns[j]);
    this.fit = fitBinary(own, responded);
    const { separation, scores, kept, coefficients } = this.fit;
    this.certain = separation
      ? [...scores.keys()].filter((i) => Math.abs(scores[i]) < 1 - CERTAIN)
      : [];
    this.whole = new LogisticState(own, responded, this.certain);
    if (separation) {
      const free = filled(responded.length, 1);
      for (const i of this.certain) free[i] = 0;
      const useful = orthonormalise(own, free).kept.map((j) => own[j]);
      this.state = new LogisticState(useful, responded, this.certain);
      this.estimate =
        useful.length > 0
          ? fitBinary(useful, responded, { weights: free }).coefficients
          : new Float64Array(0);
    } else {
      const useful = kept.map((j) => own[j]);
      this.state = kept.length < own.length ? new LogisticState(useful, responded) : this.whole;
      this.estimate = coefficients;
    }
    this.respondents = respondents;
    this.weights = new Float64Array(respondents.length);
  }

  /** Moves to a chain's draw, which has a coefficient for every member of the model. */
  moveToDraw(coefficients: Float64Array): void {
    this.whole.moveTo(coefficients);
    if (this.state !== this.whole) this.state.copy(this.whole);
  }

  /** Sets `weights` and `total` from the present probabilities. */
  reweight(): Float64Array {
    const { weights, respondents } = this;
    const { event } = this.state.probabilities;
    let total = 0;
    for (let k = 0; k < weights.length; k++) total += weights[k] = 1 / event[respondents[k]];
    const scale = event.length / total;
    for (let k = 0; k < weights.length; k++) weights[k] *= scale;
    this.total = total;
    return weights;
  }

  /** The estimand at the present probabilities. Its influences last until the next call. */
  weigh(estimand: BoundEstimand, into: Float64Array[] = []): Weighted {
    const { respondents } = this;
    const units = this.state.y.length;
    const weights = this.reweight();
    const fit = estimand({ weights });
    const influences = (): Float64Array[] =>
      fit.derivatives().map((z, term) => {
        // Scaling the weights to a fixed sum amounts to centring z.
        const centre = dot(weights, z) / units;
        into[term] ??= new Float64Array(units);
        const influence = into[term];
        for (let k = 0; k < z.length; k++) influence[respondents[k]] = weights[k] * (z[k] - centre);
        return influence;
      });
    return { values: fit.values, influences };
  }
}
