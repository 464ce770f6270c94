import { FitError } from "../../numerics/errors.js";
import { cholesky, choleskyInverse, multiply } from "../../numerics/matrices.js";
import {
  type Constraint,
  differences,
  informationAt,
  maximise,
  moved,
} from "../../numerics/quasi-newton.js";
import { dot, scaled } from "../../numerics/vectors.js";
import type { Contrasts, LikelihoodModel } from "./model.js";

/** A model at its maximum. */
export interface LikelihoodFit {
  readonly model: LikelihoodModel;
  readonly point: Float64Array;
  readonly value: number;
  /** The inverse of the observed information of the free parameters. */
  readonly inverse: Float64Array;
}

/** In standard errors: central differences then err by about a millionth, well above rounding. */
const DIFFERENCE_STEP = 1e-3;
/** The squared distance to the maximum, by the true information, that confirms convergence. */
const CONFIRMED = 1e-5;
const MOST_RESTARTS = 4;
/** A standard error this many times its parameter's scale comes from a flat direction. */
const FLAT = 1e3;

export function stepsOf({ scales }: Pick<LikelihoodModel, "scales">): Float64Array {
  return scaled(scales, DIFFERENCE_STEP);
}

export function firstInverse(model: Pick<LikelihoodModel, "scales" | "inverse">): Float64Array {
  const { scales, inverse } = model;
  if (inverse) return inverse;
  const diagonal = new Float64Array(scales.length ** 2);
  for (let j = 0; j < scales.length; j++) diagonal[j * scales.length + j] = scales[j] ** 2;
  return diagonal;
}

/**
 * Maximises the observed likelihood. With imputed values fixed, its gradient is the mean score of
 * Yang and Kim (2016, equation 8) and its curvature the information of Louis (1982), so this
 * finds the point to which their EM converges, in far fewer passes over the imputed values.
 */
export function fitLikelihood(model: LikelihoodModel): LikelihoodFit {
  const { surface, scales } = model;
  const size = scales.length;
  let [start, guess] = [model.start, firstInverse(model)];
  for (let restarts = 0; restarts < MOST_RESTARTS; restarts++) {
    const summit = maximise(surface, start, guess);
    if (!summit) break;
    const { value, gradient } = surface(summit.point);
    const information =
      model.information?.(summit.point) ?? informationAt(surface, summit.point, stepsOf(model));
    const lower = cholesky(information, size);
    const inverse = lower && choleskyInverse(lower, size);
    if (!inverse || scales.some((scale, j) => inverse[j * size + j] > (FLAT * scale) ** 2)) {
      const hint = model.effectiveDraws ? ", or m is too small" : "";
      throw new FitError(
        `The likelihood has no single maximum: the observed data do not identify every parameter${hint}.`,
      );
    }
    const step = multiply(inverse, gradient, size);
    const gain = dot(gradient, step);
    if (gain < CONFIRMED) {
      const point = moved(summit.point, 1, step);
      return { model, point, value: value + gain / 2, inverse };
    }
    [start, guess] = [summit.point, inverse];
  }
  throw new FitError("The search for the maximum of the likelihood did not converge.");
}

/** Contrasts of the reported parameters, as a constraint on the free ones. */
export function constraintOf(model: LikelihoodModel, contrasts: Contrasts): Constraint {
  const steps = stepsOf(model);
  const values = (point: Float64Array): Float64Array => contrasts(model.report(point));
  return { values, jacobian: (point) => differences(values, point, steps) };
}
