import type { Posterior } from "./posterior.js";

/** What a mixture says of some rows, given what is observed in them. */
export interface Prediction {
  /** A column per component, over the sorted rows. */
  readonly probabilities: Float64Array;
  /** A column per component, over the numeric holes: by sorted row, then by outcome. */
  readonly means: Float64Array;
  readonly holes: number;
}

/** Conditions every row on its observed part. `reuse` is an earlier answer to overwrite. */
export function predict(
  posterior: Posterior,
  parameters: Float64Array,
  reuse?: Prediction,
): Prediction {
  const { rows, components, places } = posterior;
  const { regressors, outcomes, coefficientsAt, size } = rows.layout;
  const { heap } = posterior.machine;
  const { length } = rows.source;
  let holes = 0;
  for (const { runs } of rows.blocks)
    for (const { from, to, missing } of runs) holes += (to - from) * missing.length;
  const probabilities = reuse?.probabilities ?? new Float64Array(components * length);
  const means = reuse?.means ?? new Float64Array(components * holes);
  posterior.load(parameters);
  let done = 0;
  for (const block of rows.blocks) {
    const { first, count, stride, runs } = block;
    posterior.evaluate(block);
    const start = done;
    for (let g = 0; g < components; g++) {
      const column = places.posteriors + g * stride;
      for (let i = 0; i < count; i++) probabilities[g * length + first + i] = heap[column + i];
      const own = places.residuals + g * (regressors + outcomes) * stride;
      done = start;
      for (const { from, to, missing } of runs) {
        for (let a = 0; a < missing.length; a++) {
          const coefficients = g * size + coefficientsAt + missing[a] * regressors;
          for (let i = from; i < to; i++) {
            let mean = heap[own + (regressors + missing[a]) * stride + i];
            for (let k = 0; k < regressors; k++)
              mean += parameters[coefficients + k] * heap[own + k * stride + i];
            means[g * holes + done + (i - from) * missing.length + a] = mean;
          }
        }
        done += (to - from) * missing.length;
      }
    }
  }
  return { probabilities, means, holes };
}

/** Each hole's mean over the components (Lee and Kim 2022, equation 9), by outcome and sorted row. */
export function forEachMean(
  { rows, components }: Posterior,
  { probabilities, means, holes }: Prediction,
  visit: (outcome: number, position: number, mean: number) => void,
): void {
  const { length } = rows.source;
  let hole = 0;
  for (const { first, runs } of rows.blocks) {
    for (const { from, to, missing } of runs) {
      for (let i = first + from; i < first + to; i++) {
        for (let a = 0; a < missing.length; a++, hole++) {
          let mean = 0;
          for (let g = 0; g < components; g++)
            mean += probabilities[g * length + i] * means[g * holes + hole];
          visit(missing[a], i, mean);
        }
      }
    }
  }
}
