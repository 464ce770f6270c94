import { FitError, warning } from "../../numerics/errors.js";
import { combine, dot, filled, gather, scaled } from "../../numerics/vectors.js";
import type { FittedLearner, Learner, NewRows, TrainingRows } from "../learner.js";
import {
  clipToProbabilities,
  constantFit,
  indicator,
  levelsPresent,
  predictorDiagnostics,
  relativeWeights,
  varies,
} from "../learner-inputs.js";
import { standardise } from "../standardise.js";
import { type Kernel, KernelMatrix, kernelRows } from "./kernel-matrix.js";
import { type DualSettings, solveDual } from "./solve-dual.js";

export interface SupportVectorSettings extends DualSettings {
  readonly kernel: Kernel["kind"];
  /** C, the cost of a unit of error beyond the tube in a row of average weight. */
  readonly cost: number;
  /** Default: one over the number of columns. */
  readonly gamma?: number;
  readonly degree: number;
  readonly offset: number;
}

type Columns = readonly Float64Array[];

const MODEL = "the support vector regression";

/** The mean and the standard deviation, with divisor n − 1; that is 0 if only rounding varies. */
function centreAndScale(values: Float64Array, weights?: Float64Array): [number, number] {
  const { centres, scales } = standardise([values], weights);
  if (scales.length === 0) return [values[0], 0];
  return [centres[0], scales[0] * Math.sqrt(values.length / (values.length - 1))];
}

/** Numbers are standardised, and each category that occurs becomes a column of 0 and 1. */
function encoder(training: TrainingRows, weights?: Float64Array): (rows: NewRows) => Columns {
  const makers = training.predictors.flatMap((predictor, j) => {
    if (!varies(predictor.values)) return [];
    if (predictor.levels > 0)
      return levelsPresent(predictor).map((level) => (rows: NewRows) => indicator(rows[j], level));
    const [centre, scale] = centreAndScale(predictor.values, weights);
    return [(rows: NewRows) => scaled(scaled(rows[j], 1, -centre), scale > 0 ? 1 / scale : 0)];
  });
  return (rows) =>
    makers.length > 0 ? makers.map((make) => make(rows)) : [new Float64Array(rows[0].length)];
}

/** Σ βᵢ K(xᵢ, x) in each row of `queries`. */
function expansion(
  vectors: Columns,
  coefficients: Float64Array,
  kernel: Kernel,
  queries: Columns,
): Float64Array {
  const sums = new Float64Array(queries[0].length);
  if (coefficients.length === 0) return sums;
  if (kernel.kind === "linear") {
    const slopes = vectors.map((column) => dot(column, coefficients));
    return combine(queries, slopes, sums);
  }
  const source = kernelRows(vectors, kernel);
  const kernels = new Float64Array(coefficients.length);
  for (let row = 0; row < sums.length; row++) {
    source.fill(queries, row, kernels);
    sums[row] = dot(kernels, coefficients);
  }
  source.release();
  return sums;
}

/** Curvatures multiply squared gradients, so kernels must stay well short of overflow. */
const LARGEST_KERNEL = 1e100;

function fit(training: TrainingRows, settings: SupportVectorSettings): FittedLearner {
  const { outcome, predictors, binary } = training;
  const weights = relativeWeights(training);
  const [centre, scale] = centreAndScale(outcome, weights);
  if (scale === 0) return constantFit(centre, MODEL);
  const encode = encoder(training, weights);
  const points = encode(predictors.map(({ values }) => values));
  const { degree, offset, gamma = 1 / points.length } = settings;
  const kernel: Kernel = { kind: settings.kernel, gamma, degree, offset };
  const matrix = new KernelMatrix(points, kernel);
  if (matrix.diagonal.some((value) => value > LARGEST_KERNEL))
    throw new FitError("The polynomial kernel overflows. Lower degree, gamma or offset.");
  const costs = scaled(weights ?? filled(outcome.length, 1), settings.cost);
  const solution = solveDual(
    matrix,
    scaled(scaled(outcome, 1, -centre), 1 / scale),
    costs,
    settings,
  );
  matrix.release();

  const { intercept, epsilon, iterations, converged } = solution;
  const support = [...outcome.keys()].filter((row) => solution.coefficients[row] !== 0);
  const vectors = points.map((column) => gather(column, support));
  const coefficients = gather(solution.coefficients, support);
  const diagnostics = predictorDiagnostics(training, MODEL);
  const unfinished = `The support vector regression had not converged after ${iterations} iterations. Raise iterations or tolerance, or lower cost.`;
  if (!converged) diagnostics.push(warning("not-converged", unfinished));
  return {
    diagnostics,
    details: { supportVectors: support.length, epsilon, iterations },
    predict(rows) {
      const sums = expansion(vectors, coefficients, kernel, encode(rows));
      const predictions = scaled(sums, scale, centre + scale * intercept);
      return binary ? clipToProbabilities(predictions) : predictions;
    },
  };
}

/**
 * ε support vector regression (Vapnik 1998) or its ν form (Schölkopf, Smola, Williamson and Bartlett
 * 2000), on a standardised outcome. A row's weight, relative to the mean, multiplies its cost.
 */
export function supportVectorLearner(settings: SupportVectorSettings): Learner {
  return { fit: (training) => fit(training, settings) };
}
