// The imputed values of fractional imputation, and their fractions under any refit of the mixture
// (Sang 2018, section 5.3 and Remark 5.1).
import { type Posterior } from "../../models/mixture/posterior.js";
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
          const cluster = { position, component, first, count, missing, hole, unknown };
          clusters.push({ ...cluster, deviationsAt, levelsAt });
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
  factorOf({ component, missing }: Cluster): Float64Array {
    const { normals } = this.posterior;
    const g = component % normals.length;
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

  /** Writes each draw's fraction: its component's probability, shared by importance ratios. */
  fractions(parameters: Float64Array, into: Float64Array): void {
    const { posterior, clusters } = this;
    const { length } = posterior.rows.source;
    this.latest = predict(posterior, parameters, this.latest);
    const { probabilities } = this.latest;
    this.selected.length = 0;
    const shift = new Float64Array(posterior.rows.layout.outcomes);
    for (let start = 0, end = 0; start < clusters.length; start = end) {
      const { position } = clusters[start];
      // The row's fractions sum to 1, though negligible components have no draws.
      let covered = 0;
      for (; end < clusters.length && clusters[end].position === position; end++)
        covered += probabilities[clusters[end].component * length + position];
      for (let k = start; k < end; k++) {
        const cluster = clusters[k];
        this.logRatios(cluster, this.latest, shift, into);
        if (cluster.unknown.length > 0) this.addLevelRatios(cluster, into);
        share(into, cluster, probabilities[cluster.component * length + position] / covered);
      }
    }
  }

  /** With LL′ the new precision, a draw at μ ± d has the new cost |L′(μ − μ*) ± L′d|² / 2. */
  private logRatios(
    cluster: Cluster,
    { means, holes }: Prediction,
    shift: Float64Array,
    into: Float64Array,
  ): void {
    const { deviations, costs } = this;
    const { first, count, missing, deviationsAt } = cluster;
    const width = missing.length;
    const factor = this.factorOf(cluster);
    const at = cluster.component * holes + cluster.hole;
    const old = this.prediction.means;
    for (let a = 0; a < width; a++) {
      shift[a] = (old[at + a] - means[at + a]) / factor[a * width + a];
      for (let b = a + 1; b < width; b++)
        shift[a] += factor[b * width + a] * (old[at + b] - means[at + b]);
    }
    for (let k = first, from = deviationsAt; k < first + count; k += 2, from += width) {
      let even = costs[k >> 1];
      let odd = 0;
      for (let a = 0; a < width; a++) {
        let z = deviations[from + a] / factor[a * width + a];
        for (let b = a + 1; b < width; b++) z += factor[b * width + a] * deviations[from + b];
        even -= 0.5 * z * z;
        odd += z * shift[a];
      }
      into[k] = even - odd;
      into[k + 1] = even + odd;
    }
  }

  private addLevelRatios(
    { component, first, count, unknown, levelsAt }: Cluster,
    into: Float64Array,
  ): void {
    const { rows, logs } = this.posterior;
    for (let a = 0; a < unknown.length; a++) {
      const from = component * rows.layout.size + rows.layout.levelsAt[unknown[a]];
      for (let k = 0; k < count; k++) {
        const at = from + this.levels[levelsAt + k * unknown.length + a];
        into[first + k] += logs[at] - this.logs[at];
      }
    }
  }
}

/** Turns a cluster's log ratios into fractions that sum to `probability`. */
function share(logs: Float64Array, { first, count }: Cluster, probability: number): void {
  const end = first + count;
  let top = logs[first];
  for (let k = first + 1; k < end; k++) if (logs[k] > top) top = logs[k];
  let total = 0;
  for (let k = first; k < end; k++) total += logs[k] = Math.exp(logs[k] - top);
  const factor = probability / total;
  for (let k = first; k < end; k++) logs[k] *= factor;
}
