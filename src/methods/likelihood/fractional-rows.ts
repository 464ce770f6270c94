// Fractionally weighted rows for ordinary estimands, with the variance of Kim (2011): it allows for
// the estimated parameters, and for the sampling of imputed values, which differs from row to row.
import type { Dataset } from "../../data/dataset.js";
import { crossVector } from "../../numerics/cross-product.js";
import { multiply, rowOf, transpose } from "../../numerics/matrices.js";
import { differences, moved } from "../../numerics/quasi-newton.js";
import { combine, filled, gather, mean, scaled, times } from "../../numerics/vectors.js";
import { covarianceOfTotals } from "../../survey/linearisation.js";
import { replicateWeights, usesReplicates } from "../../survey/replicate-weights.js";
import { designVariance } from "../design-variance.js";
import type { MethodContext, WeightedResult } from "../method.js";
import { replicateScatter } from "../route-covariance.js";
import { fractionsAt } from "./completion.js";
import { type LikelihoodFit, stepsOf } from "./fit.js";
import type { Completion } from "./model.js";

type Sample = Pick<MethodContext, "design" | "random">;

function columnsOf(jacobian: Float64Array, size: number): Float64Array[] {
  const length = jacobian.length / size;
  const flat = transpose(jacobian, length);
  return Array.from({ length: size }, (_, j) => rowOf(flat, j, length));
}

/** For each free parameter, its derivative by each input row's sampling weight. */
function influences(
  fit: LikelihoodFit,
  completion: Completion,
  { design }: Sample,
): Float64Array[] {
  const size = fit.point.length;
  const byRow = (point: Float64Array): Float64Array =>
    fractionsAt(completion, point).logLikelihoods;
  const scores = columnsOf(differences(byRow, fit.point, stepsOf(fit.model)), size);
  // The fit used weights scaled to a mean of 1.
  const inverse = scaled(fit.inverse, design ? 1 / mean(design.weights) : 1);
  return scores.map((_, j) => combine(scores, rowOf(inverse, j, size)));
}

/** The design-based covariance of the free parameters. */
export function designCovariance(
  fit: LikelihoodFit,
  completion: Completion,
  sample: Required<Sample>,
): Float64Array {
  const { design, random } = sample;
  const influence = influences(fit, completion, sample);
  if (!usesReplicates(design)) {
    const contributions = influence.map((column) => times(column, design.weights));
    return covarianceOfTotals(contributions, design);
  }
  const stream = random.child("replicate weights");
  const { count, scales, centre, weightsAt } = replicateWeights(design, stream);
  const series = influence.map(() => new Float64Array(count));
  const scratch = new Float64Array(design.weights.length);
  for (let index = 0; index < count; index++) {
    const shifts = crossVector(influence, weightsAt(index, scratch));
    for (let j = 0; j < shifts.length; j++) series[j][index] = shifts[j];
  }
  const own = crossVector(influence, design.weights);
  return replicateScatter(series, own, { scale: scales, centre });
}

export type FractionalRows = Pick<WeightedResult, "data" | "rows" | "weights" | "variance">;

export function fractionalRows(
  input: Dataset,
  fit: LikelihoodFit,
  completion: Completion,
  sample: Sample,
): FractionalRows {
  const { design, random } = sample;
  const all = fractionsAt(completion, fit.point).fractions;
  // A value that the model makes impossible must not reach an estimand, even with no weight.
  const kept = Int32Array.from(all.keys()).filter((k) => all[k] > 0);
  const rows = kept.map((k) => completion.rows[k]);
  const imputed = completion.columns.map((column) => ({
    ...column,
    values: gather(column.values, kept),
  }));
  const data = input.take(rows).withColumns(imputed);
  const weightsAt = (point: Float64Array, sampling: Float64Array): Float64Array =>
    times(gather(fractionsAt(completion, point).fractions, kept), gather(sampling, rows));
  const base = design?.weights ?? filled(input.rowCount, 1);
  const weights = weightsAt(fit.point, base);
  const influence = influences(fit, completion, sample);
  let slopes: Float64Array | undefined;
  const variance = designVariance(design, input.rowCount, random, {
    contributions(z) {
      slopes ??= differences((point) => weightsAt(point, base), fit.point, stepsOf(fit.model));
      const result = times(combine(influence, multiply(z, slopes, 1)), base);
      for (let k = 0; k < rows.length; k++) result[rows[k]] += weights[k] * z[k];
      return result;
    },
    // One Newton step gives a replicate's parameters, as in Kim (2011).
    reweigh(sampling) {
      const shift = crossVector(influence, moved(sampling, -1, base));
      return { data, weights: weightsAt(moved(fit.point, 1, shift), sampling) };
    },
  });
  return { data, rows, weights, variance };
}
