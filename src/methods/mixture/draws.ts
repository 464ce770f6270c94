// The imputed values of fractional imputation, and their fractions under any refit of the mixture
// (Sang 2018, section 5.3 and Remark 5.1).
import type { Posterior } from "../../models/mixture/posterior.js";
import { type Prediction, predict } from "../../models/mixture/predict.js";
import { solveUpper } from "../../models/mixture/small-systems.js";
import { qnorm } from "../../numerics/normal.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { shuffle } from "../../numerics/samplers.js";

/** A component less likely than this for a row gives it no draws. */
const NEGLIGIBLE = 1e-6;

/** One row's draws from one component. They come in pairs, mirrored about the conditional mean. */
export interface Cluster {
  /** Among the sorted incomplete rows. */
  readonly position: number;
  readonly component: number;
  /** Its first draw, and how many it has. */
  readonly first: number;
  readonly count: number;
  /** The row's missing outcomes, and the first one's index among all the holes. */
  readonly missing: Int32Array;
  readonly hole: number;
  /** The row's missing categories. */
  readonly unknown: readonly number[];
  /** Where its pairs start in `deviations`, and its draws in `levels`. */
  readonly deviationsAt: number;
  readonly levelsAt: number;
}

function allocate(posterior: Posterior, { probabilities }: Prediction, m: number): Cluster[] {
  const { rows, components } = posterior;
  const clusters: Cluster[] = [];
  const categories = [...rows.codes.keys()];
  let [first, hole, deviationsAt, levelsAt] = [0, 0, 0, 0];
  for (const block of rows.blocks) {
    for (const { from, to, missing } of block.runs) {
      for (let position = block.first + from; position < block.first + to; position++) {
        const unknown = categories.filter((c) => rows.codes[c][position] < 0);
        for (let component = 0; component < components; component++) {
          const probability = probabilities[component * rows.source.length + position];
          if (probability < NEGLIGIBLE) continue;
          const count = 2 * Math.max(1, Math.round((m * probability) / 2));
          clusters.push({
            position,
            component,
            first,
            count,
            missing,
            hole,
            unknown,
            deviationsAt,
            levelsAt,
          });
          first += count;
          deviationsAt += (count / 2) * missing.length;
          levelsAt += count * unknown.length;
        }
        hole += missing.length;
      }
    }
  }
  return clusters;
}

/**
 * Every likely component gives a row draws in proportion to its probability, and they share that
 * probability. Mirrored pairs make means exact, and a Latin hypercube makes other estimands nearly so.
 */
export class Draws {
  readonly clusters: readonly Cluster[];
  readonly count: number;
  readonly prediction: Prediction;
  /** For each pair, the first draw less its conditional mean. */
  readonly deviations: Float64Array;
  readonly levels: Int32Array;
  /** For each pair, minus its log density when drawn, up to a constant. */
  private readonly costs: Float64Array;
  private readonly logs: Float64Array;
  private readonly posterior: Posterior;
  private readonly selected: (Int32Array | undefined)[] = [];
  private latest: Prediction | undefined;

  constructor(posterior: Posterior, parameters: Float64Array, m: number, random: RandomStream) {
    this.posterior = posterior;
    this.prediction = predict(posterior, parameters);
    this.logs = posterior.logs.slice();
    this.clusters = allocate(posterior, this.prediction, m);
    const last = this.clusters[this.clusters.length - 1];
    this.count = last.first + last.count;
    this.deviations = new Float64Array(last.deviationsAt + (last.count / 2) * last.missing.length);
    this.levels = new Int32Array(last.levelsAt + last.count * last.unknown.length);
    this.costs = new Float64Array(this.count / 2);
    const orders: Int32Array[] = [];
    const order = (count: number): Int32Array => {
      orders[count] ??= indices(count);
      return shuffle(random, orders[count]);
    };
    for (const cluster of this.clusters) {
      this.drawNumbers(cluster, order, random);
      this.drawLevels(cluster, order, random);
    }
  }

  /** The factor of the cluster's conditional precision, under the parameters last predicted from. */
  private factorOf({ component, missing }: Cluster): Float64Array {
    const { normals } = this.posterior;
    const g = component < normals.length ? component : 0;
    if (this.selected[g] !== missing) normals[g].select(missing);
    this.selected[g] = missing;
    return normals[g].factor;
  }

  private drawNumbers(
    cluster: Cluster,
    order: (count: number) => Int32Array,
    random: RandomStream,
  ): void {
    const { deviations, costs } = this;
    const { first, count, missing, deviationsAt } = cluster;
    const [pairs, width] = [count / 2, missing.length];
    for (let a = 0; a < width; a++) {
      const strata = order(pairs);
      for (let pair = 0; pair < pairs; pair++) {
        const size = qnorm((strata[pair] + random.uniform()) / count);
        deviations[deviationsAt + pair * width + a] = a > 0 && random.index(2) ? -size : size;
        costs[first / 2 + pair] += (size * size) / 2;
      }
    }
    const factor = this.factorOf(cluster);
    for (let pair = 0; pair < pairs; pair++)
      solveUpper(factor, width, deviations, deviationsAt + pair * width);
  }

  private drawLevels(
    { component, count, unknown, levelsAt }: Cluster,
    order: (count: number) => Int32Array,
    random: RandomStream,
  ): void {
    const { layout } = this.posterior.rows;
    unknown.forEach((c, a) => {
      const from = component * layout.size + layout.levelsAt[c];
      const last = layout.levelsAt[c + 1] - layout.levelsAt[c] - 1;
      const [places, offset] = [order(count), random.uniform()];
      let [level, reached] = [0, Math.exp(this.logs[from])];
      for (let k = 0; k < count; k++) {
        while (level < last && (k + offset) / count > reached)
          reached += Math.exp(this.logs[from + ++level]);
        this.levels[levelsAt + places[k] * unknown.length + a] = level;
      }
    });
  }

  /**
   * Shares out each unit's weight: to the components by their probabilities, and within them by
   * importance ratios. A unit's draws go to `into` in order, from its entry in `starts`.
   */
  reweigh(
    parameters: Float64Array,
    unitWeights: Float64Array,
    starts: Int32Array,
    into: Float64Array,
  ): void {
    const { posterior, clusters } = this;
    const { source } = posterior.rows;
    const prediction = predict(posterior, parameters, this.latest);
    const { probabilities } = prediction;
    this.latest = prediction;
    this.selected.length = 0;
    for (let start = 0, end = 0; start < clusters.length; start = end) {
      const { position, first } = clusters[start];
      // The row's fractions sum to 1, though negligible components have no draws.
      let covered = 0;
      for (; end < clusters.length && clusters[end].position === position; end++)
        covered += probabilities[clusters[end].component * source.length + position];
      const weight = unitWeights[source[position]] / covered;
      for (let k = start; k < end; k++) {
        const cluster = clusters[k];
        const to = starts[source[position]] + cluster.first - first;
        this.logRatios(cluster, prediction, into, to);
        if (cluster.unknown.length > 0) this.addLevelRatios(cluster, into, to);
        const probability = probabilities[cluster.component * source.length + position];
        share(into, to, to + cluster.count, weight * probability);
      }
    }
  }

  /** With LL′ the new precision, a draw at μ ± d has the new cost |L′(μ − μ*) ± L′d|² / 2. */
  private logRatios(
    cluster: Cluster,
    { means, holes }: Prediction,
    into: Float64Array,
    to: number,
  ): void {
    const { deviations, costs } = this;
    const { first, count, missing, deviationsAt } = cluster;
    const width = missing.length;
    const factor = this.factorOf(cluster);
    const at = cluster.component * holes + cluster.hole;
    const old = this.prediction.means;
    for (let k = 0; k < count; k += 2) into[to + k] = into[to + k + 1] = costs[(first + k) >> 1];
    for (let a = 0; a < width; a++) {
      const diagonal = 1 / factor[a * width + a];
      let shift = diagonal * (old[at + a] - means[at + a]);
      for (let b = a + 1; b < width; b++)
        shift += factor[b * width + a] * (old[at + b] - means[at + b]);
      for (let k = to, from = deviationsAt; k < to + count; k += 2, from += width) {
        let z = diagonal * deviations[from + a];
        for (let b = a + 1; b < width; b++) z += factor[b * width + a] * deviations[from + b];
        into[k] -= z * (0.5 * z + shift);
        into[k + 1] -= z * (0.5 * z - shift);
      }
    }
  }

  private addLevelRatios(
    { component, count, unknown, levelsAt }: Cluster,
    into: Float64Array,
    to: number,
  ): void {
    const { rows, logs } = this.posterior;
    for (let a = 0; a < unknown.length; a++) {
      const from = component * rows.layout.size + rows.layout.levelsAt[unknown[a]];
      for (let k = 0; k < count; k++) {
        const at = from + this.levels[levelsAt + k * unknown.length + a];
        into[to + k] += logs[at] - this.logs[at];
      }
    }
  }
}

/** exp of a number at most 0. Nearly all are close to it, where a series good to 1e-10 is faster. */
function expBelowZero(x: number): number {
  if (x < -0.125) return Math.exp(x);
  const square = x * x;
  const high = 1 / 24 + x * (1 / 120) + square * (1 / 720);
  return 1 + x + square * (0.5 + x * (1 / 6) + square * high);
}

/** Turns log ratios into weights that sum to `weight`. */
function share(logs: Float64Array, from: number, to: number, weight: number): void {
  let top = logs[from];
  for (let k = from + 1; k < to; k++) if (logs[k] > top) top = logs[k];
  let total = 0;
  for (let k = from; k < to; k++) total += logs[k] = expBelowZero(logs[k] - top);
  const factor = weight / total;
  for (let k = from; k < to; k++) logs[k] *= factor;
}
