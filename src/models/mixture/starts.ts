// Starting points for a mixture, as memberships: a fresh partition, or a smaller fit with one
// component split in two.
import type { RandomStream } from "../../numerics/random.js";
import { drawCategory } from "../../numerics/samplers.js";
import { dot, filled, gather } from "../../numerics/vectors.js";
import type { BlockedRows } from "./blocked-rows.js";
import type { Mixture } from "./model.js";
import { Posterior } from "./posterior.js";
import { forEachMean, predict } from "./predict.js";

/** Parameters that fill the holes for the first M step, and a column of memberships per component. */
export interface Start {
  readonly parameters: Float64Array;
  readonly memberships: Float64Array;
}

/** A fit, with each sorted row's component probabilities. */
export interface Parent extends Mixture {
  readonly probabilities: Float64Array;
}

/** The share of each row that leaves component `g`, in which the rows have `weights`. */
type Split = (
  parent: Mixture,
  g: number,
  weights: Float64Array,
  random: RandomStream,
) => ArrayLike<number>;

const LLOYD_STEPS = 2;
/** A value that this share of a column's rows take is a spike, such as zero in incomes. */
const SPIKE = 0.05;

/** Each row's membership of the column's spike, if it has one. */
function spikeOf(column: Float64Array): Float64Array[] {
  const sorted = column.filter((x) => !Number.isNaN(x)).sort();
  let [value, most] = [0, 0];
  for (let from = 0, to = 0; from < sorted.length; from = to) {
    while (sorted[to] === sorted[from]) to++;
    if (to - from > most) [value, most] = [sorted[from], to - from];
  }
  if (most < Math.max(5, SPIKE * sorted.length)) return [];
  return [column.map((x) => (Number.isNaN(x) ? most / sorted.length : +(x === value)))];
}

/** Writes each row's squared distance from a centre. */
function distancesFrom(
  features: readonly Float64Array[],
  centre: readonly number[],
  into: Float64Array,
): void {
  into.fill(0);
  for (let j = 0; j < features.length; j++) {
    const [column, at] = [features[j], centre[j]];
    for (let i = 0; i < into.length; i++) into[i] += (column[i] - at) * (column[i] - at);
  }
}

/** Memberships from k-means++ (Arthur and Vassilvitskii 2007) on weighted rows. */
function partition(
  features: readonly Float64Array[],
  weights: Float64Array,
  parts: number,
  random: RandomStream,
): Int32Array {
  const { length } = weights;
  const labels = new Int32Array(length);
  const [nearest, distances] = [filled(length, Infinity), new Float64Array(length)];
  const claim = (part: number, centre: readonly number[]): void => {
    distancesFrom(features, centre, distances);
    for (let i = 0; i < length; i++) {
      if (!(distances[i] < nearest[i])) continue;
      nearest[i] = distances[i];
      labels[i] = part;
    }
  };
  for (let part = 0; part < parts; part++) {
    for (let i = 0; i < length; i++) distances[i] = weights[i] * (part ? nearest[i] + 1e-12 : 1);
    const seed = drawCategory(random, distances);
    claim(
      part,
      features.map((column) => column[seed]),
    );
  }
  const totalsOf = (column?: Float64Array): Float64Array => {
    const totals = new Float64Array(parts);
    for (let i = 0; i < length; i++) totals[labels[i]] += weights[i] * (column ? column[i] : 1);
    return totals;
  };
  for (let step = 0; step < LLOYD_STEPS; step++) {
    const [sizes, totals] = [totalsOf(), features.map(totalsOf)];
    nearest.fill(Infinity);
    for (let part = 0; part < parts; part++)
      claim(
        part,
        totals.map((own) => own[part] / sizes[part]),
      );
  }
  return labels;
}

export class Starts {
  private readonly rows: BlockedRows;
  private readonly weights: Float64Array;
  private readonly single: Mixture;
  /** The rows as points. asinh draws in long tails, or outliers would take every centre. */
  private readonly features: readonly Float64Array[];
  private readonly spikes: readonly Float64Array[];

  /** `single` is the fit with one component. */
  constructor(rows: BlockedRows, weights: Float64Array, single: Mixture) {
    this.rows = rows;
    this.weights = weights;
    this.single = single;
    const { data, source, codes } = rows;
    const outcomes = data.outcomes.map((column) => gather(column, source));
    this.spikes = outcomes.flatMap(spikeOf);
    const posterior = new Posterior(rows, single);
    forEachMean(posterior, predict(posterior, single.parameters), (j, i, mean) => {
      outcomes[j][i] = mean;
    });
    const covariates = data.gates.length > 1 ? data.gates.slice(1) : data.regressors.slice(1);
    const indicators = data.categories.flatMap(({ levels }, c) =>
      Array.from({ length: levels }, (_, level) =>
        Float64Array.from(codes[c], (code) => (code < 0 ? 1 / levels : +(code === level))),
      ),
    );
    const numbers = [...outcomes, ...covariates.map((column) => gather(column, source))];
    this.features = [...numbers.map((column) => column.map(Math.asinh)), ...indicators];
  }

  /** Start number `index` for a mixture with one component more than `parent`. */
  at(index: number, parent: Parent, random: RandomStream): Start {
    const { layout } = this.rows;
    const splits = this.splitsFor(parent);
    const split = splits[(index % (splits.length + 1)) - 1];
    if (!split) return this.fresh(parent.components + 1, random);
    const { length } = this.weights;
    const own = (g: number): Float64Array =>
      parent.probabilities.subarray(g * length, (g + 1) * length);
    const masses = Array.from({ length: parent.components }, (_, g) => dot(own(g), this.weights));
    const g = drawCategory(random, masses);
    const weights = own(g).map((p, i) => p * this.weights[i]);
    const leaving = split(parent, g, weights, random);
    const parameters = new Float64Array(parent.parameters.length + layout.size);
    parameters.set(parent.parameters);
    parameters.copyWithin(parent.parameters.length, g * layout.size, (g + 1) * layout.size);
    const memberships = new Float64Array((parent.components + 1) * length);
    memberships.set(parent.probabilities);
    for (let i = 0; i < length; i++) {
      const share = memberships[g * length + i] * leaving[i];
      memberships[parent.components * length + i] = share;
      memberships[g * length + i] -= share;
    }
    return { parameters, memberships };
  }

  /** The ways to split that the starts take in turn, the most promising first. */
  private splitsFor({ shared }: Mixture): Split[] {
    const numeric = this.rows.layout.outcomes > 0;
    const byPlace: Split = (_, __, weights, random) => partition(this.features, weights, 2, random);
    const byLevel: Split = (_, __, weights, random) => this.byLevel(weights, random);
    const bySpike: Split = (_, __, ___, random) => this.spikes[random.index(this.spikes.length)];
    const byResidual =
      (bySize: boolean): Split =>
      (parent, g, weights, random) =>
        this.byResidual(parent, g, weights, bySize, random);
    return [
      byPlace,
      ...(this.rows.codes.length > 0 ? [byLevel] : []),
      ...(this.spikes.length > 0 && !shared ? [bySpike] : []),
      numeric && !shared ? byResidual(true) : byPlace,
      ...(numeric ? [byResidual(false)] : []),
    ];
  }

  /** Sets apart one level of one category. */
  private byLevel(weights: Float64Array, random: RandomStream): Float64Array {
    const codes = this.rows.codes[random.index(this.rows.codes.length)];
    const observed = weights.map((weight, i) => (codes[i] < 0 ? 0 : weight));
    const level = codes[drawCategory(random, observed)];
    return weights.map((_, i) => (codes[i] < 0 ? 0.5 : +(codes[i] === level)));
  }

  private fresh(components: number, random: RandomStream): Start {
    const { length } = this.weights;
    const { size } = this.rows.layout;
    const labels = partition(this.features, this.weights, components, random);
    const memberships = new Float64Array(components * length);
    for (let i = 0; i < length; i++) memberships[labels[i] * length + i] = 1;
    const parameters = new Float64Array(components * size);
    for (let g = 0; g < components; g++) parameters.set(this.single.parameters, g * size);
    return { parameters, memberships };
  }

  /** Splits by one outcome's residual: by its size, which finds a spike or a long tail, or by its sign. */
  private byResidual(
    { parameters }: Mixture,
    g: number,
    weights: Float64Array,
    bySize: boolean,
    random: RandomStream,
  ): Float64Array {
    const { data, layout, source } = this.rows;
    const j = random.index(layout.outcomes);
    const at = g * layout.size + layout.coefficientsAt + j * layout.regressors;
    const residuals = gather(data.outcomes[j], source);
    data.regressors.forEach((column, k) => {
      for (let i = 0; i < source.length; i++)
        residuals[i] -= parameters[at + k] * column[source[i]];
    });
    let [total, sizes] = [0, 0];
    for (let i = 0; i < source.length; i++) {
      if (Number.isNaN(residuals[i])) continue;
      total += weights[i];
      sizes += weights[i] * Math.abs(residuals[i]);
    }
    return residuals.map((e) =>
      Number.isNaN(e) ? 0.5 : +(bySize ? Math.abs(e) * total > sizes : e > 0),
    );
  }
}
