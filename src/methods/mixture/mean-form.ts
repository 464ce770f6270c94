// A fitted mixture's conditional means as one completed dataset (Lee and Kim 2022, equation 9).
import { type Column, isCategorical, numbersOf } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import type { Posterior } from "../../models/mixture/posterior.js";
import { forEachMean, type Prediction, predict } from "../../models/mixture/predict.js";
import type { RandomStream } from "../../numerics/random.js";
import { dot, gather, mean } from "../../numerics/vectors.js";
import { missingRows } from "../imputation/observed-cells.js";
import type { WeightedRows } from "../method.js";
import type { FittedMixture } from "./fit.js";
import { FractionalForm } from "./fractional-form.js";
import type { Disturbance, Form } from "./jackknife.js";

/** A row that lacks a category, with the probability of each level. */
type Chances = readonly [row: number, probabilities: Float64Array];

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

function chancesOf(
  { rows, components, logs }: Posterior,
  prediction: Prediction,
  c: number,
): Chances[] {
  const { source, codes, layout } = rows;
  const found: Chances[] = [];
  codes[c].forEach((code, position) => {
    if (code >= 0) return;
    const probabilities = new Float64Array(layout.levelsAt[c + 1] - layout.levelsAt[c]);
    for (let g = 0; g < components; g++) {
      const own = prediction.probabilities[g * source.length + position];
      for (let level = 0; level < probabilities.length; level++)
        probabilities[level] += own * Math.exp(logs[g * layout.size + layout.levelsAt[c] + level]);
    }
    found.push([source[position], probabilities]);
  });
  return found;
}

/**
 * Draws each row's level with its probabilities. Similar rows get evenly spread uniforms, so that
 * the counts of the levels stay close to their expectations.
 */
function drawLevels(
  codes: Float64Array,
  chances: readonly Chances[],
  present: readonly number[],
  random: RandomStream,
): Float64Array {
  const scores = Float64Array.from(present);
  const start = random.uniform();
  const sorted = chances.toSorted((a, b) => dot(a[1], scores) - dot(b[1], scores));
  sorted.forEach(([row, probabilities], k) => {
    let [level, rest] = [0, (start + k * GOLDEN_RATIO) % 1];
    for (; level + 1 < present.length && rest >= probabilities[level]; level++)
      rest -= probabilities[level];
    codes[row] = present[level];
  });
  return codes;
}

export class MeanForm implements Form {
  /** Its imputed columns are this object's own copies. */
  readonly data: Dataset;
  private readonly input: Dataset;
  private readonly fitted: FittedMixture;
  private readonly expected: Map<string, Float64Array>;
  private readonly drawn: () => FractionalForm;

  constructor(input: Dataset, fitted: FittedMixture, m: number, random: RandomStream) {
    const { posterior, coding, fit } = fitted;
    this.input = input;
    this.fitted = fitted;
    let draws: FractionalForm | undefined;
    this.drawn = () => {
      draws ??= new FractionalForm(input, fitted, m, random.child("draws"));
      return draws;
    };
    const prediction = predict(posterior, fit.parameters);
    this.expected = this.expectations(prediction);
    const numbers = [...this.expected].map(([name, values]) => ({
      ...input.modelled(name),
      values: values.slice(),
    }));
    // A category has no mean, so it draws a level.
    const categories = coding.categories.map(({ name, present }, c) => {
      const column = input.modelled(name);
      const chances = chancesOf(posterior, prediction, c);
      return { ...column, values: drawLevels(column.values.slice(), chances, present, random) };
    });
    this.data = input.withColumns([...numbers, ...categories]);
  }

  /** Each incomplete column that can be read as numbers, with its holes at their expected values. */
  private expectations(prediction: Prediction): Map<string, Float64Array> {
    const { input } = this;
    const { posterior, coding } = this.fitted;
    const { source } = posterior.rows;
    const found = new Map<string, Float64Array>();
    const columns: Float64Array[] = [];
    forEachMean(posterior, prediction, (j, position, value) => {
      const { name, centre, scale } = coding.outcomes[j];
      if (!columns[j]) {
        columns[j] = input.modelled(name).values.slice();
        found.set(name, columns[j]);
      }
      columns[j][source[position]] = centre + scale * value;
    });
    coding.categories.forEach(({ name, present }, c) => {
      const column = input.modelled(name);
      const scores = numbersOf({ ...column, values: Float64Array.from(present) });
      const numbers = numbersOf(column)?.slice();
      if (!scores || !numbers?.some(Number.isNaN)) return;
      for (const [row, probabilities] of chancesOf(posterior, prediction, c))
        numbers[row] = dot(probabilities, scores);
      found.set(name, numbers);
    });
    return found;
  }

  /**
   * An imputed value moves as its expectation does, since rounding or drawing it again would add a
   * false variance. The balanced draws of a category add next to none, so they count as one shift.
   */
  replicate(
    parameters: Float64Array,
    weights: Float64Array,
    disturbance?: Disturbance,
  ): WeightedRows {
    const latest = this.expectations(predict(this.fitted.posterior, parameters));
    const moved = [...latest].map(([name, values]): Column => {
      const column = this.input.modelled(name);
      const rows = missingRows(column.values);
      const released = numbersOf(this.data.column(name)) as Float64Array;
      const expected = this.expected.get(name) as Float64Array;
      const gaps = gather(released, rows).map((value, k) => value - expected[rows[k]]);
      if (isCategorical(column)) gaps.fill(mean(gaps));
      for (let k = 0; k < rows.length; k++) values[rows[k]] += gaps[k];
      if (disturbance) this.disturb(name, rows, values, disturbance);
      return { name, type: "continuous", values };
    });
    return { data: this.data.withColumns(moved), weights };
  }

  private disturb(
    name: string,
    rows: Int32Array,
    values: Float64Array,
    { pulls, random }: Disturbance,
  ): void {
    const form = this.drawn();
    const draws = numbersOf(form.data.column(name)) as Float64Array;
    // Every column of a unit must be pulled towards the same draw.
    const uniforms = random.child("picks").uniforms(pulls.length);
    for (const row of rows)
      values[row] += pulls[row] * (draws[form.pick(row, uniforms[row])] - values[row]);
  }
}
