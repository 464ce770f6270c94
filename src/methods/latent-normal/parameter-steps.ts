// Each model's draw of its parameters given the latent values (the P step).
import { backSolve, choleskyInverse, multiply, transpose } from "../../numerics/matrices.js";
import { drawChisq } from "../../numerics/samplers.js";
import { addScaled } from "../../numerics/vectors.js";
import { drawWishartRoot } from "../../numerics/wishart.js";
import { ConstrainedCovariance } from "./constrained-covariance.js";
import type { LatentState } from "./latent-state.js";
import {
  addRegressions,
  factorOf,
  type Products,
  productsOf,
  type SequentialRegression,
  solveLeading,
} from "./regressions.js";

export type JointModel =
  /** Any `choice` variables come first and share one covariance; the others are regressed in turn. */
  | { readonly kind: "sequence"; readonly regressions: readonly SequentialRegression[] }
  /** A free covariance and no covariates. If `centred`, the latent means are zero. */
  | { readonly kind: "copula"; readonly centred: boolean };

/** Draws the parameters, and returns them as the precision that `LatentState.redraw` takes. */
export type ParameterStep = () => Float64Array;

/** The covariance with the coefficients integrated out, and then the coefficients given it. */
function addChoices(
  precision: Float64Array,
  covariance: ConstrainedCovariance,
  size: number,
  { given, width, random, rowCount }: LatentState,
  { lower }: Products,
): void {
  const residual = new Float64Array(size * size);
  for (let a = 0; a < size; a++)
    for (let b = 0; b <= a; b++) residual[a * size + b] = lower[(given + a) * width + given + b];
  const scatter = multiply(residual, transpose(residual, size), size);
  // The prior has an identity scale, as in jomo, which keeps small samples from a singular covariance.
  for (let a = 0; a < size; a++) scatter[a * size + a] += 1;
  const root = covariance.update(scatter, rowCount, random);
  const coefficients = multiply(root, random.normals(size * given), size);
  for (let a = 0; a < size; a++) {
    const own = coefficients.subarray(a * given, (a + 1) * given);
    for (let v = 0; v < given; v++) own[v] += lower[(given + a) * width + v];
    solveLeading(lower, width, own, given);
  }
  const { inverse } = covariance;
  const pull = multiply(inverse, coefficients, size);
  for (let a = 0; a < size; a++) {
    for (let v = 0; v < given; v++) precision[a * width + v] -= pull[a * given + v];
    for (let b = 0; b < size; b++) precision[a * width + given + b] += inverse[a * size + b];
  }
}

function sequenceStep(
  regressions: readonly SequentialRegression[],
  state: LatentState,
): ParameterStep {
  const choices = state.latents.flatMap(({ kind, column }) => (kind === "choice" ? column : []));
  const covariance = new ConstrainedCovariance(choices);
  const precision = new Float64Array(state.latents.length * state.width);
  return () => {
    const products = productsOf(state);
    precision.fill(0);
    if (choices.length > 0) addChoices(precision, covariance, choices.length, state, products);
    addRegressions(precision, regressions, state, products);
    return precision;
  };
}

/**
 * Ranks say nothing of a variable's scale, so its posterior given the correlations is its prior, from
 * which it is redrawn here. Without this move a chain is slow to find the scale, and
 * meanwhile shrinks strong correlations.
 */
function redrawScales(
  inverse: Float64Array,
  means: Float64Array,
  priorDf: number,
  { latents, z, random }: LatentState,
): void {
  const size = latents.length;
  for (let a = 0; a < size; a++) {
    if (latents[a].kind !== "rank") continue;
    const factor = Math.sqrt(((size + 2) * inverse[a * size + a]) / drawChisq(random, priorDf));
    const own = z[a];
    for (let i = 0; i < own.length; i++) own[i] *= factor;
    means[a] *= factor;
    for (let b = 0; b < size; b++) {
      inverse[a * size + b] /= factor;
      inverse[b * size + a] /= factor;
    }
  }
}

/** The prior of Hoff (2007): inverse Wishart on p + 2 degrees of freedom, with scale (p + 2) I. */
function copulaStep(centred: boolean, state: LatentState): ParameterStep {
  const { width, rowCount: rows, random, latents } = state;
  const size = latents.length;
  // Free means, under a flat prior, take one degree of freedom.
  const priorDf = size + (centred ? 2 : 1);
  const precision = new Float64Array(size * width);
  return () => {
    const products = state.products();
    const means = products.slice(1, width).map((total) => (centred ? 0 : total / rows));
    const scatter = new Float64Array(size * size);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++)
        scatter[a * size + b] = products[(a + 1) * width + b + 1] - rows * means[a] * means[b];
      scatter[a * size + a] += size + 2;
    }
    const scale = factorOf(choleskyInverse(factorOf(scatter, size), size), size);
    const root = drawWishartRoot(random, rows + priorDf, scale, size);
    const inverse = multiply(root, transpose(root, size), size);
    if (!centred) addScaled(means, 1 / Math.sqrt(rows), backSolve(root, random.normals(size)));
    redrawScales(inverse, means, priorDf, state);
    if (centred) {
      const covariance = choleskyInverse(factorOf(inverse, size), size);
      for (let a = 0; a < size; a++) state.scales[a] = Math.sqrt(covariance[a * size + a]);
    }
    const pull = multiply(inverse, means, size);
    for (let a = 0; a < size; a++) {
      precision[a * width] = -pull[a];
      for (let b = 0; b < size; b++) precision[a * width + b + 1] = inverse[a * size + b];
    }
    return precision;
  };
}

export function parameterStep(model: JointModel, state: LatentState): ParameterStep {
  return model.kind === "copula"
    ? copulaStep(model.centred, state)
    : sequenceStep(model.regressions, state);
}
