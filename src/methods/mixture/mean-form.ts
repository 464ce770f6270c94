// A fitted mixture's conditional means as one completed dataset (Lee and Kim 2022, equation 9).
import { type Column, numbersOf } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { forEachMean, predict } from "../../models/mixture/predict.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawCategory } from "../../numerics/samplers.js";
import { missingRows } from "../imputation/observed-cells.js";
import type { WeightedRows } from "../method.js";
import type { FittedMixture } from "./fit.js";
import { FractionalForm } from "./fractional-form.js";
import type { Disturbance, Form } from "./jackknife.js";

export class MeanForm implements Form {
  /** Its imputed columns are this object's own copies. */
  readonly data: Dataset;
  private readonly input: Dataset;
  private readonly fitted: FittedMixture;
  private readonly expected: Map<string, Float64Array>;
  private readonly drawn: () => FractionalForm;

  /** A category has no mean, so it draws a level. */
  constructor(input: Dataset, fitted: FittedMixture, m: number, random: RandomStream) {
    this.input = input;
    this.fitted = fitted;
    let draws: FractionalForm | undefined;
    this.drawn = () => {
      draws ??= new FractionalForm(input, fitted, m, random.child("draws"));
      return draws;
    };
    const levels = new Map<string, Float64Array>();
    this.expected = this.expectations(fitted.fit.parameters, (c, row, probabilities) => {
      const { name, present } = fitted.coding.categories[c];
      const codes = levels.get(name) ?? input.modelled(name).values.slice();
      codes[row] = present[drawCategory(random, probabilities)];
      levels.set(name, codes);
    });
    this.data = input.withColumns(
      [...new Map([...this.expected, ...levels])].map(([name, values]) => ({
        ...input.modelled(name),
        values: values.slice(),
      })),
    );
  }

  /** Each incomplete column that can be read as numbers, with its holes at their expected values. */
  private expectations(
    parameters: Float64Array,
    onLevels?: (category: number, row: number, probabilities: Float64Array) => void,
  ): Map<string, Float64Array> {
    const { input, fitted } = this;
    const { posterior, coding } = fitted;
    const { source, codes, layout } = posterior.rows;
    const prediction = predict(posterior, parameters);
    const columns = coding.outcomes.map(({ name }) => input.modelled(name).values.slice());
    const incomplete = new Set<number>();
    forEachMean(posterior, prediction, (j, position, mean) => {
      columns[j][source[position]] = coding.outcomes[j].centre + coding.outcomes[j].scale * mean;
      incomplete.add(j);
    });
    const found = new Map([...incomplete].map((j) => [coding.outcomes[j].name, columns[j]]));
    coding.categories.forEach(({ name, present }, c) => {
      if (!codes[c].includes(-1)) return;
      const column = input.modelled(name);
      const scores = numbersOf({ ...column, values: Float64Array.from(present) });
      const numbers = numbersOf(column)?.slice();
      codes[c].forEach((code, position) => {
        if (code >= 0) return;
        const probabilities = new Float64Array(present.length);
        for (let g = 0; g < posterior.components; g++) {
          const own = prediction.probabilities[g * source.length + position];
          for (let level = 0; level < present.length; level++)
            probabilities[level] +=
              own * Math.exp(posterior.logs[g * layout.size + layout.levelsAt[c] + level]);
        }
        onLevels?.(c, source[position], probabilities);
        if (numbers && scores)
          numbers[source[position]] = probabilities.reduce((sum, p, k) => sum + p * scores[k], 0);
      });
      if (numbers) found.set(name, numbers);
    });
    return found;
  }

  /** Each imputed value moves as its expectation does, so that rounding and draws add no false variance. */
  replicate(
    parameters: Float64Array,
    weights: Float64Array,
    disturbance?: Disturbance,
  ): WeightedRows {
    const moved = [...this.expectations(parameters)].map(([name, values]): Column => {
      const [released, before] = [numbersOf(this.data.column(name)), this.expected.get(name)];
      const drawn = disturbance && numbersOf(this.drawn().data.column(name));
      for (const row of missingRows(this.input.modelled(name).values)) {
        const [value, mean] = [released?.[row] ?? 0, before?.[row] ?? 0];
        values[row] += value - mean;
        if (!disturbance || !drawn) continue;
        const error = drawn[this.drawn().pick(row, disturbance.random.child(row))] - value;
        values[row] += disturbance.pulls[row] * error;
      }
      return { name, type: "continuous", values };
    });
    return { data: this.data.withColumns(moved), weights };
  }
}
