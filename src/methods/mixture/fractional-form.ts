// A fitted mixture's draws as weighted rows of the data.
import type { ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { logVarianceAt } from "../../models/mixture/model.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { lowerBound } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import { observedValues } from "../imputation/observed-cells.js";
import { Draws } from "./draws.js";
import type { FittedMixture } from "./fit.js";
import type { Disturbance, Form } from "./jackknife.js";

/** A draw from a collapsed component is the spike's value if within this many standard deviations. */
const SPIKE_REACH = 6;

/** Moves a scaled draw to the data's units, and onto a tied observed value if it stands for one. */
function unscaler(
  { coding, fit, rows }: FittedMixture,
  j: number,
  { values }: ModelledColumn,
): (value: number, component: number) => number {
  const { centre, scale } = coding.outcomes[j];
  const collapsed = Array.from(
    { length: fit.components },
    (_, g) => Math.exp(fit.parameters[logVarianceAt(rows.layout, g, j)]) < 2 * coding.floors[j],
  );
  if (!collapsed.includes(true)) return (value) => centre + scale * value;
  const ties = observedValues(values)
    .sort()
    .filter((x, i, sorted) => x === sorted[i + 1]);
  const reach = SPIKE_REACH * scale * Math.sqrt(coding.floors[j]);
  return (value, component) => {
    const x = centre + scale * value;
    if (!collapsed[component]) return x;
    const above = lowerBound(ties, x);
    const nearest = above === ties.length || x - ties[above - 1] < ties[above] - x ? -1 : 0;
    return Math.abs(ties[above + nearest] - x) <= reach ? ties[above + nearest] : x;
  };
}

/** Complete rows once, and incomplete ones once for each draw, in the order of the data. */
export class FractionalForm implements Form {
  readonly data: Dataset;
  readonly rows: Int32Array;
  /** Each row's share of its unit's weight. */
  readonly fractions: Float64Array;
  /** Unit i has the rows from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  private readonly draws: Draws;
  /** The row that holds each draw. */
  private readonly places: Int32Array;

  constructor(input: Dataset, fitted: FittedMixture, m: number, random: RandomStream) {
    const { source } = fitted.posterior.rows;
    this.draws = new Draws(fitted.posterior, fitted.fit.parameters, m, random);
    const { clusters, count, prediction } = this.draws;
    const counts = new Int32Array(input.rowCount);
    const covered = new Float64Array(source.length);
    const probabilityOf = (position: number, g: number): number =>
      prediction.probabilities[g * source.length + position];
    for (const { position, component, count } of clusters) {
      counts[source[position]] += count;
      covered[position] += probabilityOf(position, component);
    }
    this.starts = new Int32Array(input.rowCount + 1);
    for (let i = 0; i < counts.length; i++) this.starts[i + 1] = this.starts[i] + (counts[i] || 1);
    this.rows = new Int32Array(this.starts[counts.length]);
    for (let i = 0; i < counts.length; i++) this.rows.fill(i, this.starts[i], this.starts[i + 1]);
    this.fractions = filled(this.rows.length, 1);
    this.places = new Int32Array(count);
    const next = this.starts.slice();
    for (const { position, component, first, count } of clusters) {
      const fraction = probabilityOf(position, component) / covered[position] / count;
      for (let k = first; k < first + count; k++) {
        this.places[k] = next[source[position]]++;
        this.fractions[this.places[k]] = fraction;
      }
    }
    this.data = input.take(this.rows);
    this.fill(input, fitted);
  }

  /** Writes the draws into the holes of `data`, whose columns are this object's own copies. */
  private fill(input: Dataset, fitted: FittedMixture): void {
    const { clusters, prediction, deviations, levels } = this.draws;
    const { outcomes, categories } = fitted.coding;
    const [numbers, codes] = [outcomes, categories].map((variables) =>
      variables.map(({ name }) => this.data.modelled(name).values),
    );
    const unscalers = outcomes.map(({ name }, j) => unscaler(fitted, j, input.modelled(name)));
    for (const cluster of clusters) {
      const { component, first, count, missing, unknown } = cluster;
      for (let k = 0; k < count; k++) {
        const row = this.places[first + k];
        for (let a = 0; a < missing.length; a++) {
          const mean = prediction.means[component * prediction.holes + cluster.hole + a];
          const deviation = deviations[cluster.deviationsAt + (k >> 1) * missing.length + a];
          const value = k & 1 ? mean - deviation : mean + deviation;
          numbers[missing[a]][row] = unscalers[missing[a]](value, component);
        }
        for (let a = 0; a < unknown.length; a++) {
          const level = levels[cluster.levelsAt + k * unknown.length + a];
          codes[unknown[a]][row] = categories[unknown[a]].present[level];
        }
      }
    }
  }

  /** One of a unit's rows, drawn by the full sample's fractions. */
  pick(unit: number, uniform: number): number {
    let row = this.starts[unit];
    for (let rest = uniform; row + 1 < this.starts[unit + 1]; row++) {
      rest -= this.fractions[row];
      if (rest < 0) break;
    }
    return row;
  }

  replicate(
    parameters: Float64Array,
    unitWeights: Float64Array,
    disturbance?: Disturbance,
  ): { data: Dataset; weights: Float64Array } {
    const { starts } = this;
    const weights = new Float64Array(this.rows.length);
    for (let unit = 0; unit < unitWeights.length; unit++) weights[starts[unit]] = unitWeights[unit];
    this.draws.reweigh(parameters, unitWeights, starts, weights);
    disturbance?.pulls.forEach((pull, unit) => {
      if (starts[unit + 1] - starts[unit] === 1) return;
      for (let row = starts[unit]; row < starts[unit + 1]; row++) weights[row] *= 1 - pull;
      weights[this.pick(unit, disturbance.random.uniform())] += pull * unitWeights[unit];
    });
    return { data: this.data, weights };
  }
}

/** More of the imputed weight than this below zero is worth a warning. */
const MANY_NEGATIVE = 0.05;

/** Says how much imputed weight is negative in a column that never is where observed. */
export function negativeValues(
  { name, values }: ModelledColumn,
  imputed: Float64Array,
  { rows, fractions }: Pick<FractionalForm, "rows" | "fractions">,
  floored: boolean,
): Diagnostic[] {
  if (values.some((x) => x < 0)) return [];
  let [negative, all] = [0, 0];
  for (let k = 0; k < rows.length; k++) {
    if (!Number.isNaN(values[rows[k]])) continue;
    all += fractions[k];
    if (imputed[k] < 0) negative += fractions[k];
  }
  if (negative === 0) return [];
  const share = Number(((100 * negative) / all).toPrecision(2));
  const outcome = floored
    ? "They were raised to zero, which raises its mean."
    : "They were kept, since raising them would bias its mean; impute its logarithm to avoid them.";
  const message = `${name} is never negative where observed, but ${share}% of its imputed values are. ${outcome}`;
  return [(negative > MANY_NEGATIVE * all ? warning : note)("negative-values", message, name)];
}
