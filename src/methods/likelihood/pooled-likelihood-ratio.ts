import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { pf } from "../../numerics/distributions.js";
import { InputError } from "../../numerics/errors.js";
import { type Method, method } from "../method.js";
import { columnsOption } from "../options.js";
import { combineDeviances } from "../pooling/likelihood-ratio-test.js";
import { contrastsOf, HYPOTHESIS_PLACE } from "./hypothesis.js";
import { bivariateTerms, pilotOf } from "./models/bivariate-normal.js";
import { twoColumns } from "./models/choose-model.js";
import { continuousValues } from "./models/formula.js";
import { completedMoments, type Moments, merged, NO_ROWS } from "./normal-moments.js";

/** a × mean_x + b × mean_y + c = 0. */
type Line = readonly [a: number, b: number, c: number];

/** Parameters with no special relation, at which a hypothesis shows whether it is linear. */
const PROBES = [
  Float64Array.of(0.731, -2.377, 1.913, 0.419, 0.283),
  Float64Array.of(-5.113, 3.571, 0.677, 2.741, -0.617),
];

function lineOf(hypothesis: string, names: readonly string[]): Line {
  const contrasts = contrastsOf(hypothesis, { terms: bivariateTerms(names) });
  const at = (x: number, y: number): number => contrasts(Float64Array.of(x, y, 1, 1, 0))[0];
  const c = at(0, 0);
  const [a, b] = [at(1, 0) - c, at(0, 1) - c];
  const size = Math.abs(a) + Math.abs(b);
  const fits = (probe: Float64Array): boolean =>
    Math.abs(contrasts(probe)[0] - a * probe[0] - b * probe[1] - c) < 1e-9 * (size + Math.abs(c));
  if (size > 0 && PROBES.every(fits)) return [a, b, c];
  const remedy = "Use parametric-fractional, or testTerms for the terms of a regression.";
  throw new InputError(HYPOTHESIS_PLACE, "It is not a linear equation in the two means.", remedy);
}

/** Of the complete rows, those with only the first column, and those with only the second. */
function observedMoments(data: Dataset, names: readonly string[]): Moments[] {
  const [xs, ys] = names.map((name) => continuousValues(data, name));
  const groups = [NO_ROWS, NO_ROWS, NO_ROWS];
  for (let row = 0; row < data.rowCount; row++) {
    const [x, y] = [xs[row], ys[row]];
    if (Number.isNaN(x) && Number.isNaN(y)) continue;
    const group = Number.isNaN(y) ? 1 : Number.isNaN(x) ? 2 : 0;
    groups[group] = merged(groups[group], { n: 1, x: x || 0, y: y || 0, xx: 0, xy: 0, yy: 0 });
  }
  return groups;
}

/** The maximum likelihood fit to complete data with its means on a line, in the data's own form. */
function restricted({ n, x, y, xx, xy, yy }: Moments, [a, b, c]: Line): Moments {
  const byX = a * xx + b * xy;
  const byY = a * xy + b * yy;
  const share = (a * x + b * y + c) / (a * byX + b * byY);
  const dx = share * byX;
  const dy = share * byY;
  return {
    n,
    x: x - dx,
    y: y - dy,
    xx: xx + n * dx * dx,
    xy: xy + n * dx * dy,
    yy: yy + n * dy * dy,
  };
}

function deviance(data: Moments, { n, x, y, xx, xy, yy }: Moments): number {
  const dx = data.x - x;
  const dy = data.y - y;
  const determinant = xx * yy - xy * xy;
  const misfit =
    yy * (data.xx + n * dx * dx) - 2 * xy * (data.xy + n * dx * dy) + xx * (data.yy + n * dy * dy);
  return n * (Math.log(determinant) + misfit / determinant);
}

/** The average deviance at each dataset's own fit, and at the average of the means and covariances. */
function deviances(datasets: readonly Moments[], fits: readonly Moments[]): [number, number] {
  const average = (of: (fit: Moments, index: number) => number): number =>
    fits.reduce((total, fit, index) => total + of(fit, index), 0) / fits.length;
  const pooled = {
    n: fits[0].n,
    x: average(({ x }) => x),
    y: average(({ y }) => y),
    xx: average(({ xx }) => xx),
    xy: average(({ xy }) => xy),
    yy: average(({ yy }) => yy),
  };
  return [
    average((fit, index) => deviance(datasets[index], fit)),
    average((_, index) => deviance(datasets[index], pooled)),
  ];
}

export const pooledLikelihoodRatio: Method = method({
  name: "pooled-likelihood-ratio",
  summary:
    "Tests a linear equation in the means of two jointly normal columns, by multiple imputation and pooled likelihood ratios (D3). Assumes missingness at random.",
  source: "Meng and Rubin (1992)",
  revision: 1,
  options: z.strictObject({
    columns: columnsOption.describe("The two columns."),
    hypothesis: z.string().describe("A linear equation in their means, as in mean_x = mean_y."),
    m: z.int().min(2).max(1_000_000).default(200).describe("Imputations."),
    iterations: z
      .int()
      .min(1)
      .max(100_000)
      .default(50)
      .describe("Steps of data augmentation before each imputation, if both columns have holes."),
  }),
  validFor: ["test"],
  check: (data, { columns, hypothesis }) => void lineOf(hypothesis, twoColumns(data, columns)),
  run(data, options, { random }) {
    const names = twoColumns(data, options.columns);
    const line = lineOf(options.hypothesis, names);
    // Refuses complete rows that are too few, or on a line, to give a posterior.
    pilotOf(data, names);
    const datasets = completedMoments(observedMoments(data, names), options, random);
    const underHypothesis = datasets.map((moments) => restricted(moments, line));
    const { statistic, df2, riv, diagnostics } = combineDeviances(
      deviances(datasets, datasets),
      deviances(datasets, underHypothesis),
      1,
      options.m,
    );
    const pValue = pf(statistic, 1, df2, true);
    return { shape: "test", statistic, df: 1, pValue, details: { df2, riv }, diagnostics };
  },
});
