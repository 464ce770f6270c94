// The nested model of Chen (2012, sections 5.2 and 5.3): two logistic selections with the same slopes.
import { calibrate, inverseProbability } from "../../models/calibration.js";
import { crossVector } from "../../numerics/cross-product.js";
import { singularValues } from "../../numerics/decompositions.js";
import { FitError } from "../../numerics/errors.js";
import { identity, rowOf, solve } from "../../numerics/matrices.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { addScaled, combine, gather, scaled, sum, times, scatter } from "../../numerics/vectors.js";
import { type PropensityWeights, propensityWeights, spreadOut } from "./linearised-weights.js";
import type { SelectionTerms } from "./selection-terms.js";

export interface RecontactFit {
  /** The predictors at the first phase, and at the second, where they are zero for those who left. */
  readonly before: readonly Float64Array[];
  readonly after: readonly Float64Array[];
  /** 1/π₁, and δ₂/π₂. */
  readonly first: Float64Array;
  readonly second: Float64Array;
  /** The second phase's intercept, the slopes, and the first phase's intercept. */
  readonly coefficients: Float64Array;
}

/** `terms` hold the `units` of the first phase, and then its `rows` that answered again. */
export function fitRecontact(
  terms: SelectionTerms,
  units: number,
  rows: Int32Array,
  populationSize: number,
): RecontactFit {
  if (rows.length === 0 || rows.length === units)
    throw new FitError(
      `${rows.length === 0 ? "No" : "Every"} volunteer answered again, so the second phase says nothing about who takes part.`,
    );
  const before = terms.columns.map((x) => x.subarray(0, units));
  const later = terms.columns.map((x) => x.subarray(units));
  // Equation 5.3: those who answered again, weighted by 1/π₂, reproduce the first phase's totals.
  const calibration = calibrate({
    columns: before.map((x) => gather(x, rows)),
    instruments: later,
    totals: Float64Array.from(before, sum),
    shape: inverseProbability("logit"),
    start: new Float64Array(later.length).with(0, Math.log(rows.length / (units - rows.length))),
  });
  if (!calibration.solved)
    throw new FitError(
      `No selection model makes those who answered again reproduce the first phase, chiefly in ${terms.names[Math.max(calibration.column, 0)]}. Merge rare levels, or use fewer terms.`,
    );
  // Equation 5.7 in closed form: the odds against selection must sum to the units left out.
  const first = combine(before, calibration.multipliers.with(0, 0));
  for (let i = 0; i < units; i++) first[i] = Math.exp(-first[i]);
  const odds = (populationSize - units) / sum(first);
  return {
    before,
    after: later.map((x) => scatter(x, rows, units)),
    first: scaled(first, odds, 1),
    second: scatter(calibration.factors, rows, units),
    coefficients: Float64Array.of(...calibration.multipliers, -Math.log(odds)),
  };
}

/** The least canonical correlation between the predictors at the two phases, among those in both. */
export function weakestLink({ before, after }: RecontactFit, rows: Int32Array): number {
  const [a, b] = [before, after].map(
    (matrix) => orthonormalise(matrix.map((x) => gather(x, rows))).columns,
  );
  const products = Float64Array.from(a.flatMap((x) => [...crossVector(b, x)]));
  return Math.min(1, ...singularValues(products, a.length));
}

export interface RecontactWeights {
  /** 1/π₁, and δ₂/(π₁π₂). */
  readonly first: PropensityWeights;
  readonly both: PropensityWeights;
  readonly errors: readonly Float64Array[];
}

/**
 * Each row has two deviations, one for each selection (equation 5.9). The first selection's are
 * taken from the rows of `phase`, since an outcome of the second phase is known only there.
 */
export function recontactWeights(
  { before, after, first, second }: RecontactFit,
  phase: 1 | 2,
): RecontactWeights {
  const units = first.length;
  const [firstSpread, secondSpread, secondSlope, none] = [0, 1, 2, 3].map(
    () => new Float64Array(units),
  );
  for (let i = 0; i < units; i++) {
    firstSpread[i] = Math.sqrt(first[i] * (first[i] - 1) * (phase === 1 ? 1 : second[i]));
    if (second[i] === 0) continue;
    secondSpread[i] = Math.sqrt(second[i] * (second[i] - 1));
    secondSlope[i] = 1 - second[i];
  }
  const firstSlope = scaled(first, -1, 1);
  const firstSlopes = [none, ...before.slice(1).map((x) => times(x, firstSlope)), firstSlope];
  const secondSlopes = [...after.map((x) => times(x, secondSlope)), none];
  const size = firstSlopes.length;
  const jacobian = Float64Array.from([
    ...before.flatMap((x) => [...crossVector(secondSlopes, x)]),
    ...firstSlopes.map(sum),
  ]);
  const inverse = solve(jacobian, scaled(identity(size), -1), size);
  if (!inverse)
    throw new FitError(
      "The selection model is not identified: the first answers do not predict the second.",
    );
  const equations = [
    ...before.map((x) => spreadOut([none, secondSpread], x)),
    spreadOut([firstSpread, none], before[0]),
  ];
  const errors = equations.map((_, j) => combine(equations, rowOf(inverse, j, size)));
  const bothSlopes = firstSlopes.map((slopes, j) => {
    const product = times(slopes, second);
    addScaled(product, 1, times(secondSlopes[j], first));
    return product;
  });
  return {
    first: propensityWeights(first, [firstSpread, none], firstSlopes, errors),
    both: propensityWeights(
      times(first, second),
      [firstSpread, times(secondSpread, first)],
      bothSlopes,
      errors,
    ),
    errors,
  };
}
