import type { Dataset } from "../../../data/dataset.js";
import { designMatrix } from "../../../language/design-matrix.js";
import { scopeOf } from "../../../language/evaluate.js";
import { droppedTerms } from "../../../models/dropped-terms.js";
import { fitLeastSquares } from "../../../models/least-squares.js";
import { FitError } from "../../../numerics/errors.js";
import { backSolve } from "../../../numerics/matrices.js";
import { orthonormalise } from "../../../numerics/orthonormalise.js";
import { moved } from "../../../numerics/quasi-newton.js";
import { addScaled, combine, dot, filled, gather, scaled } from "../../../numerics/vectors.js";
import { respondentsOf } from "../../respondents.js";
import { repeatedRows } from "../completion.js";
import type { Completion, LikelihoodModel } from "../model.js";
import type { Sampling } from "../proposal.js";
import { continuousValues, type ModelFormula } from "./formula.js";
import type { PointSets } from "./gridded-draws.js";
import { NormalRows, normalLogDensity } from "./normal-rows.js";

/** Residuals below this share of the outcome, in squares, are rounding error. */
const PERFECT_FIT = 1e-26;

/** X L′⁻¹: columns that are orthonormal in the rows whose cross-product is LL′. */
function whitened(columns: readonly Float64Array[], lower: Float64Array): Float64Array[] {
  const size = columns.length;
  const basis: Float64Array[] = [];
  for (let j = 0; j < size; j++) {
    const rest = columns[j].slice();
    for (let k = 0; k < j; k++) addScaled(rest, -lower[j * size + k], basis[k]);
    basis.push(scaled(rest, 1 / lower[j * size + j]));
  }
  return basis;
}

/**
 * Normal linear regression with an incomplete outcome (Yang and Kim 2016, example 1). The proposal
 * has the mean and variance of the respondents' fit, and the free parameters are departures from it.
 */
export function regressionModel(
  data: Dataset,
  { outcome, predictors, columns }: ModelFormula,
  sampling?: Sampling,
): LikelihoodModel {
  const y = continuousValues(data, outcome);
  const respondents = respondentsOf(data, [outcome]);
  const count = respondents.length;
  const design = designMatrix(predictors, scopeOf(data));
  const observed = gather(y, respondents);
  const pilot = fitLeastSquares(
    design.columns.map((column) => gather(column, respondents)),
    observed,
  );
  const { kept, coefficients, lower } = pilot;
  const size = kept.length;
  if (size === 0 || !(pilot.residualSumOfSquares > PERFECT_FIT * dot(observed, observed)))
    throw new FitError(`The ${count} observed values of ${outcome} leave no residual variance.`);
  if (sampling && size < design.names.length && orthonormalise(design.columns).kept.length > size) {
    const lost = design.names.filter((_, j) => !kept.includes(j)).join(", ");
    throw new FitError(
      `${outcome} cannot be imputed: the rows that have it say nothing about ${lost}. Merge rare levels or drop the term.`,
    );
  }
  const used = kept.map((j) => design.columns[j]);
  const sd = Math.sqrt(pilot.residualSumOfSquares / count);
  const fitted = combine(used, coefficients);
  const basis = whitened(used, lower);
  const standard = scaled(moved(y, -1, fitted), 1 / sd);
  const normal = new NormalRows(basis, standard, sampling);
  const { draws } = normal;

  const completion = (draws: PointSets, m: number): Completion => {
    const rows = repeatedRows(data.rowCount, (row) => (Number.isNaN(y[row]) ? m : 1));
    const [values, residuals] = [gather(y, rows), gather(standard, rows)];
    const offsets = filled(rows.length, -Math.log(sd));
    for (let k = 0, draw = 0; k < rows.length; k++) {
      if (!Number.isNaN(values[k])) continue;
      residuals[k] = draws.values[draw];
      values[k] = fitted[rows[k]] + sd * residuals[k];
      offsets[k] = Math.log(draws.shares[draw++]);
    }
    const logRatios = (point: Float64Array): Float64Array => {
      const centres = combine(basis, point);
      return offsets.map(
        (offset, k) => offset + normalLogDensity(residuals[k] - centres[rows[k]], point[size]),
      );
    };
    return { rows, columns: [{ name: outcome, type: "continuous", values }], logRatios };
  };

  return {
    columns,
    terms: [...kept.map((j) => design.names[j]), "variance"],
    report(point) {
      const values = filled(size + 1, sd * sd * Math.exp(2 * point[size]));
      values.set(moved(coefficients, sd, backSolve(lower, point.subarray(0, size))));
      return values;
    },
    start: new Float64Array(size + 1),
    scales: filled(size + 1, 1).with(size, 1 / Math.sqrt(2 * count)),
    surface(point) {
      const slope = normal.at(point);
      return { ...slope, value: slope.value - count * Math.log(sd) };
    },
    size: count,
    effectiveDraws: draws && ((point) => normal.effectiveDraws(point)),
    completion: sampling && draws && (() => completion(draws, sampling.m)),
    diagnostics: [...design.diagnostics, ...droppedTerms(design.names, kept, "the model")],
  };
}
