// The Laplace approximation to one block's likelihood, with its exact gradient.
import { maximiseLikelihood } from "../../../models/maximise-likelihood.js";
import { choleskyInverse, identity, multiply } from "../../../numerics/matrices.js";
import type { Slope } from "../../../numerics/quasi-newton.js";
import { combine, dot, scaled } from "../../../numerics/vectors.js";
import type { Block } from "./mixed-blocks.js";

/** The most probable standardised effects given the outcomes. */
export interface Mode {
  readonly effects: Float64Array;
  /** The Cholesky factor of the curvature there. */
  readonly lower: Float64Array;
  readonly probabilities: Float64Array;
  /** log f(y, effects), less the normal constant. */
  readonly value: number;
}

export function modeOf(block: Block, point: Float64Array, from?: Float64Array): Mode | undefined {
  const { columns, outcome, effects: index } = block;
  const size = block.groupings.length;
  const sds = point.subarray(columns.length);
  const width = sds.length;
  const fixed = combine(columns, point);
  const probabilities = new Float64Array(outcome.length);
  let effects: Float64Array = from ?? new Float64Array(size);
  const joint = {
    moveTo(to: Float64Array): number {
      effects = to;
      let value = -0.5 * dot(to, to);
      for (let i = 0; i < outcome.length; i++) {
        let eta = fixed[i];
        for (let g = 0; g < width; g++) eta += sds[g] * to[index[i * width + g]];
        const odds = Math.exp(-Math.abs(eta));
        probabilities[i] = (eta > 0 ? 1 : odds) / (1 + odds);
        value += outcome[i] * eta - Math.max(eta, 0) - Math.log(1 + odds);
      }
      return value;
    },
    derivatives() {
      const gradient = scaled(effects, -1);
      const information = identity(size);
      for (let i = 0; i < outcome.length; i++) {
        const p = probabilities[i];
        for (let g = 0; g < width; g++) {
          const a = index[i * width + g];
          gradient[a] += sds[g] * (outcome[i] - p);
          for (let h = 0; h < width; h++)
            information[a * size + index[i * width + h]] += sds[g] * sds[h] * p * (1 - p);
        }
      }
      return { gradient, information };
    },
  };
  // The solver's curvature is from before its last step. A second call takes it at the mode.
  const near = maximiseLikelihood(joint, effects);
  const found = near && maximiseLikelihood(joint, near.coefficients);
  return found && { effects, lower: found.lower, probabilities, value: found.logLikelihood };
}

/** log f(y, mode) − ½ log |H|, where H = I + A′WA and A holds each row's standard deviations. */
export function laplaceSlope(block: Block, point: Float64Array, mode: Mode): Slope {
  const { columns, outcome, effects: index } = block;
  const { effects, lower, probabilities } = mode;
  const size = effects.length;
  const sds = point.subarray(columns.length);
  const width = sds.length;
  const inverse = choleskyInverse(lower, size);
  const gradient = new Float64Array(point.length);
  const bySd = gradient.subarray(columns.length);
  // The derivative of −½ log |H| by each linear predictor, and through them by each effect.
  const byPredictor = new Float64Array(outcome.length);
  const byEffect = new Float64Array(size);
  for (let i = 0; i < outcome.length; i++) {
    const p = probabilities[i];
    let leverage = 0;
    for (let g = 0; g < width; g++) {
      let entry = 0;
      for (let h = 0; h < width; h++)
        entry += inverse[index[i * width + g] * size + index[i * width + h]] * sds[h];
      leverage += sds[g] * entry;
      bySd[g] -= p * (1 - p) * entry;
    }
    byPredictor[i] = -0.5 * leverage * p * (1 - p) * (1 - 2 * p);
    for (let g = 0; g < width; g++) byEffect[index[i * width + g]] += sds[g] * byPredictor[i];
  }
  // The mode itself moves with the parameters, which matters only to the determinant.
  const pull = multiply(inverse, byEffect, size);
  for (let i = 0; i < outcome.length; i++) {
    const p = probabilities[i];
    let along = 0;
    for (let g = 0; g < width; g++) along += sds[g] * pull[index[i * width + g]];
    byPredictor[i] += outcome[i] - p - p * (1 - p) * along;
    for (let g = 0; g < width; g++) {
      const a = index[i * width + g];
      bySd[g] += effects[a] * byPredictor[i] + pull[a] * (outcome[i] - p);
    }
  }
  for (let j = 0; j < columns.length; j++) gradient[j] = dot(columns[j], byPredictor);
  let { value } = mode;
  for (let a = 0; a < size; a++) value -= Math.log(lower[a * size + a]);
  return { value, gradient };
}
