// Each row's probability and derivatives under link(P(y ≤ k)) = θₖ − x′β (McCullagh 1980).
import { crossProduct, crossVector } from "../numerics/cross-product.js";
import { rowOf } from "../numerics/matrices.js";
import { combine, times } from "../numerics/vectors.js";
import { emptyProbabilities, LINKS, type LinkName } from "./links.js";
import type { Likelihood } from "./maximise-likelihood.js";

/**
 * For a row whose class lies between thresholds a < b, the derivatives of its log probability are
 * −(below + pull) by a, above + pull by b, and below − above by x′β.
 */
interface Parts {
  readonly below: Float64Array;
  readonly above: Float64Array;
  /** By class; zero except under the logit. */
  readonly pull: Float64Array;
  /** The information on a − x′β and on b − x′β. The logit's follows from the other parts. */
  readonly bends?: readonly [Float64Array, Float64Array];
}

/** Fills the parts, and overwrites each row's x′β with its log probability. */
type Evaluator = (
  y: Float64Array,
  thresholds: Float64Array,
  values: Float64Array,
  into: Parts,
) => void;

/**
 * Under the logit, the probability is F(b − η)·(1 − F(a − η))·(1 − exp(a − b)). The product, unlike
 * the difference of the two F, keeps its digits in the tails.
 */
const evaluateLogit: Evaluator = (y, thresholds, values, { below, above, pull }) => {
  const cuts = thresholds.length;
  const logGaps = new Float64Array(cuts + 1);
  for (let k = 1; k < cuts; k++) {
    logGaps[k] = Math.log(-Math.expm1(thresholds[k - 1] - thresholds[k]));
    pull[k] = 1 / Math.expm1(thresholds[k] - thresholds[k - 1]);
  }
  for (let i = 0; i < y.length; i++) {
    const k = y[i] | 0;
    // The log odds of each tail, and the lesser of those odds and their inverse.
    const low = k > 0 ? thresholds[k - 1] - values[i] : -Infinity;
    const high = k < cuts ? values[i] - thresholds[k] : -Infinity;
    const lowOdds = k > 0 ? Math.exp(-Math.abs(low)) : 0;
    const highOdds = k < cuts ? Math.exp(-Math.abs(high)) : 0;
    below[i] = (low > 0 ? 1 : lowOdds) / (1 + lowOdds);
    above[i] = (high > 0 ? 1 : highOdds) / (1 + highOdds);
    const logOdds = (low > 0 ? low : 0) + (high > 0 ? high : 0);
    values[i] = logGaps[k] - logOdds - Math.log((1 + lowOdds) * (1 + highOdds));
  }
};

/** Any link, by the difference of whichever two tail probabilities are the smaller. */
function differenceEvaluator(rows: number, name: LinkName): Evaluator {
  const link = LINKS[name];
  // The lower ends of all rows, then the upper ends.
  const ends = new Float64Array(2 * rows);
  const at = emptyProbabilities(2 * rows);
  const { event, nonEvent, slope } = at;
  return (y, thresholds, values, parts) => {
    const { below, above, bends } = parts as Required<Parts>;
    const cuts = thresholds.length;
    for (let i = 0; i < rows; i++) {
      ends[i] = y[i] > 0 ? thresholds[y[i] - 1] - values[i] : 0;
      ends[rows + i] = y[i] < cuts ? thresholds[y[i]] - values[i] : 0;
    }
    link.evaluate(ends, at);
    for (let i = 0, j = rows; i < rows; i++, j++) {
      const between = ends[i] > 0 ? nonEvent[i] - nonEvent[j] : event[j] - event[i];
      const p = y[i] === 0 ? event[j] : y[i] === cuts ? nonEvent[i] : between;
      // Far enough out, both ends round to the same probability and the row is impossible.
      const a = y[i] > 0 && p > 0 ? slope[i] / p : 0;
      const b = y[i] < cuts && p > 0 ? slope[j] / p : 0;
      values[i] = p > 0 ? Math.log(p) : -Infinity;
      below[i] = a;
      above[i] = b;
      bends[0][i] = a * (a - b + link.curvature(ends[i]));
      bends[1][i] = b * (b - a - link.curvature(ends[j]));
    }
  };
}

/** Rows of classes 0 to `classes` − 1, evaluated at one point after another: θ, then β. */
export class CumulativeLinkRows {
  /** The number of coefficients. */
  readonly size: number;
  private readonly columns: readonly Float64Array[];
  private readonly y: Float64Array;
  private readonly cuts: number;
  private readonly parts: Parts;
  private readonly work: Float64Array;
  private readonly evaluate: Evaluator;

  constructor(columns: readonly Float64Array[], y: Float64Array, classes: number, link: LinkName) {
    this.columns = columns;
    this.y = y;
    this.cuts = classes - 1;
    this.size = this.cuts + columns.length;
    const logit = link === "logit";
    const store = new Float64Array((logit ? 3 : 5) * y.length);
    const part = (k: number): Float64Array => rowOf(store, k, y.length);
    const bends = logit ? undefined : ([part(3), part(4)] as const);
    this.parts = { below: part(1), above: part(2), pull: new Float64Array(classes), bends };
    this.work = part(0);
    this.evaluate = logit ? evaluateLogit : differenceEvaluator(y.length, link);
  }

  /** Each row's log probability, until the next call. Undefined unless the thresholds increase. */
  moveTo(point: Float64Array): Float64Array | undefined {
    const { cuts } = this;
    for (let k = 1; k < cuts; k++) if (!(point[k] > point[k - 1])) return undefined;
    combine(this.columns, point.subarray(cuts), this.work);
    this.evaluate(this.y, point.subarray(0, cuts), this.work, this.parts);
    return this.work;
  }

  /** Of the weighted sum of the log probabilities; the information's lower triangle only. */
  derivatives(weights: Float64Array): ReturnType<Likelihood["derivatives"]> {
    const { columns, y, cuts, size, work } = this;
    const { below, above, pull, bends } = this.parts;
    const gradient = new Float64Array(size);
    const information = new Float64Array(size * size);
    for (let i = 0; i < y.length; i++) work[i] = weights[i] * (below[i] - above[i]);
    gradient.set(crossVector(columns, work), cuts);
    for (let i = 0; i < y.length; i++) {
      const k = y[i] | 0;
      const low = weights[i] * (bends ? bends[0][i] : below[i] * (1 - below[i]));
      const high = weights[i] * (bends ? bends[1][i] : above[i] * (1 - above[i]));
      // The information on b − a.
      const both = weights[i] * (bends ? below[i] * above[i] : pull[k] * (1 + pull[k]));
      if (k > 0) {
        gradient[k - 1] -= weights[i] * (below[i] + pull[k]);
        information[(k - 1) * (size + 1)] += low + both;
      }
      if (k < cuts) {
        gradient[k] += weights[i] * (above[i] + pull[k]);
        information[k * (size + 1)] += high + both;
        if (k > 0) information[k * (size + 1) - 1] -= both;
      }
      for (let j = cuts; j < size; j++) {
        const x = columns[j - cuts][i];
        if (k > 0) information[j * size + k - 1] -= low * x;
        if (k < cuts) information[j * size + k] -= high * x;
      }
      work[i] = low + high;
    }
    const block = crossProduct(columns, work);
    for (let j = 0; j < columns.length; j++) {
      information.set(rowOf(block, j, columns.length), (cuts + j) * size + cuts);
    }
    return { gradient, information };
  }

  /** Writes each coefficient's score for as many leading rows as the columns of `into` hold. */
  scores(into: readonly Float64Array[]): void {
    const { columns, y, cuts, work } = this;
    const { below, above, pull } = this.parts;
    const rows = into[0].length;
    for (let k = 0; k < cuts; k++) into[k].fill(0);
    for (let i = 0; i < rows; i++) {
      const k = y[i] | 0;
      if (k > 0) into[k - 1][i] = -below[i] - pull[k];
      if (k < cuts) into[k][i] = above[i] + pull[k];
      work[i] = below[i] - above[i];
    }
    const shift = work.subarray(0, rows);
    for (let j = 0; j < columns.length; j++) times(shift, columns[j], into[cuts + j]);
  }
}
