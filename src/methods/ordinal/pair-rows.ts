import { CumulativeLinkRows } from "../../models/cumulative-link.js";
import type { LinkName } from "../../models/links.js";
import { gather } from "../../numerics/vectors.js";
import type { Item } from "./items.js";

/**
 * Cumulative-link models for the first item given the covariates, and for the second given the
 * covariates and the first (She and Wu 2019, 3.1). A point lists the first model's coefficients,
 * then the second's.
 */
export interface PairModel {
  readonly items: readonly [Item, Item];
  readonly covariates: readonly Float64Array[];
  readonly link: LinkName;
}

/** The given units, each repeated for every pair of levels that agrees with what it reported. */
export class PairRows {
  /** The unit that each row comes from. */
  readonly rows: Int32Array;
  /** The rows of the kth unit run from starts[k] up to starts[k + 1]. */
  readonly starts: Int32Array;
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly marginal: CumulativeLinkRows;
  readonly transitional: CumulativeLinkRows;
  readonly size: number;
  /** At the last point: each row's probability given what its unit reported (3.5). */
  readonly fractions: Float64Array;
  /** At the last point: the log probability of what each unit reported. */
  readonly logLikelihoods: Float64Array;

  constructor({ items: [a, b], covariates, link }: PairModel, units: Int32Array) {
    const span = ({ codes, levels }: Item, i: number): number =>
      codes[i] >= 0 ? 1 : levels.length;
    this.starts = new Int32Array(units.length + 1);
    for (let k = 0; k < units.length; k++) {
      this.starts[k + 1] = this.starts[k] + span(a, units[k]) * span(b, units[k]);
    }
    const count = this.starts[units.length];
    this.rows = new Int32Array(count);
    this.first = new Float64Array(count);
    this.second = new Float64Array(count);
    for (let k = 0; k < units.length; k++) {
      const i = units[k];
      const width = span(b, i);
      for (let m = this.starts[k], pair = 0; m < this.starts[k + 1]; m++, pair++) {
        this.rows[m] = i;
        this.first[m] = a.codes[i] >= 0 ? a.codes[i] : Math.floor(pair / width);
        this.second[m] = b.codes[i] >= 0 ? b.codes[i] : pair % width;
      }
    }
    const columns = covariates.map((column) => gather(column, this.rows));
    const indicators = a.levels.slice(1).map(() => new Float64Array(count));
    for (let m = 0; m < count; m++) if (this.first[m] > 0) indicators[this.first[m] - 1][m] = 1;
    const both = [...columns, ...indicators];
    this.marginal = new CumulativeLinkRows(columns, this.first, a.levels.length, link);
    this.transitional = new CumulativeLinkRows(both, this.second, b.levels.length, link);
    this.size = this.marginal.size + this.transitional.size;
    this.fractions = new Float64Array(count);
    this.logLikelihoods = new Float64Array(units.length);
  }

  /** False, and no move, if the point's thresholds are out of order. */
  moveTo(point: Float64Array): boolean {
    const { starts, fractions, logLikelihoods, marginal } = this;
    const one = marginal.moveTo(point.subarray(0, marginal.size));
    const two = this.transitional.moveTo(point.subarray(marginal.size));
    if (!one || !two) return false;
    for (let k = 0; k < logLikelihoods.length; k++) {
      const from = starts[k];
      const to = starts[k + 1];
      let largest = -Infinity;
      for (let m = from; m < to; m++) largest = Math.max(largest, one[m] + two[m]);
      let total = 0;
      for (let m = from; m < to; m++) {
        const log = one[m] + two[m];
        total += fractions[m] = log === largest ? 1 : Math.exp(log - largest);
      }
      for (let m = from; m < to; m++) fractions[m] /= total;
      logLikelihoods[k] = total === 1 ? largest : largest + Math.log(total);
    }
    return true;
  }

  /** Each row's fraction times its unit's weight. */
  weights(unitWeights: Float64Array, into?: Float64Array): Float64Array {
    const { rows, fractions } = this;
    const weights = into ?? new Float64Array(rows.length);
    for (let m = 0; m < rows.length; m++) weights[m] = unitWeights[rows[m]] * fractions[m];
    return weights;
  }

  /** Writes the complete-data score of each coefficient for as many leading rows as `into` holds. */
  scores(into: readonly Float64Array[]): void {
    this.marginal.scores(into.slice(0, this.marginal.size));
    this.transitional.scores(into.slice(this.marginal.size));
  }

  /** Centres the leading rows' values on their unit's expectation, in place, and returns those. */
  centre(values: Float64Array, means: Float64Array): Float64Array {
    const { starts, fractions } = this;
    for (let k = 0; k < means.length; k++) {
      let mean = 0;
      for (let m = starts[k]; m < starts[k + 1]; m++) mean += fractions[m] * values[m];
      for (let m = starts[k]; m < starts[k + 1]; m++) values[m] -= mean;
      means[k] = mean;
    }
    return means;
  }
}
