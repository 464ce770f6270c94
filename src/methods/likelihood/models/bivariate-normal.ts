// Two jointly normal columns, either of which may be missing (Yang and Kim 2016, example 2).
//
// The density is factored as one column's, times the other's regression on it; a row that lacks
// the first column uses the opposite order. In each order the leading column is standardised and
// the other replaced by its standardised residual, both by the fit to the complete rows.
import type { Dataset } from "../../../data/dataset.js";
import { FitError } from "../../../numerics/errors.js";
import { multiply } from "../../../numerics/matrices.js";
import { differences, moved, type Slope } from "../../../numerics/quasi-newton.js";
import { covariance, filled, gather, mean, scaled } from "../../../numerics/vectors.js";
import { repeatedRows } from "../completion.js";
import type { Completion, LikelihoodModel } from "../model.js";
import { type Sampling, standardDraws } from "../proposal.js";
import { continuousValues } from "./formula.js";
import type { PointSets } from "./gridded-draws.js";
import { NormalRows, normalLogDensity } from "./normal-rows.js";

/** With less of its variance unexplained, a column is the other one rescaled. */
const COLLINEAR = 1e-12;
/** For the change of order, whose arguments are all near 0 on a scale of 1. */
const REORDERING_STEPS = filled(5, 1e-5);

export function bivariateTerms([a, b]: readonly string[]): string[] {
  return [`mean_${a}`, `mean_${b}`, `variance_${a}`, `variance_${b}`, "correlation"];
}

/** The complete rows' means, standard deviations and correlation, and √(1 − correlation²). */
export interface Pilot {
  readonly means: readonly number[];
  readonly sds: readonly number[];
  readonly correlation: number;
  readonly rest: number;
}

export function pilotOf(data: Dataset, names: readonly string[]): Pilot {
  const complete = data.completeRows(names);
  const [a, b] = names.map((name) => gather(continuousValues(data, name), complete));
  const shrink = 1 - 1 / complete.length;
  const sds = [a, b].map((values) => Math.sqrt(shrink * covariance(values, values)));
  const correlation = (shrink * covariance(a, b)) / (sds[0] * sds[1]);
  if (complete.length < 3 || !(1 - correlation ** 2 > COLLINEAR)) {
    throw new FitError(
      `The ${complete.length} rows that have both ${names.join(" and ")} lie on a line, so the likelihood has no maximum.`,
    );
  }
  return { means: [mean(a), mean(b)], sds, correlation, rest: Math.sqrt(1 - correlation ** 2) };
}

/**
 * The standardised means, variances and covariance, leading column first. A point holds the leading
 * column's mean and log spread, then the intercept, slope and log spread of the residual.
 */
function momentsAt(point: Float64Array, { correlation, rest }: Pilot): number[] {
  const slope = correlation + rest * point[3];
  const leading = Math.exp(2 * point[1]);
  const other = slope * slope * leading + rest * rest * Math.exp(2 * point[4]);
  return [point[0], rest * point[2] + slope * point[0], leading, other, slope * leading];
}

/** The same distribution with the other column leading. */
function reordered(point: Float64Array, pilot: Pilot): Float64Array {
  const [first, second, , variance, product] = momentsAt(point, pilot);
  const slope = product / variance;
  const logSd = 0.5 * Math.log(variance);
  return Float64Array.of(
    second,
    logSd,
    (first - slope * second) / pilot.rest,
    (slope - pilot.correlation) / pilot.rest,
    point[1] + point[4] - logSd,
  );
}

/** The rows that are factored in one order. */
class Factored {
  readonly conditional: NormalRows;
  private readonly marginal: NormalRows;

  constructor(leading: Float64Array, other: Float64Array, pilot: Pilot, sampling?: Sampling) {
    const ones = filled(leading.length, 1);
    const residuals = scaled(moved(other, -pilot.correlation, leading), 1 / pilot.rest);
    this.marginal = new NormalRows([ones], leading);
    this.conditional = new NormalRows([ones, leading], residuals, sampling);
  }

  at(point: Float64Array): Slope {
    const first = this.marginal.at(point.subarray(0, 2));
    const second = this.conditional.at(point.subarray(2));
    const gradient = Float64Array.of(...first.gradient, ...second.gradient);
    return { value: first.value + second.value, gradient };
  }
}

function completionOf(
  data: Dataset,
  names: readonly string[],
  pilot: Pilot,
  orders: readonly Factored[],
  sampling: Sampling,
): Completion {
  const { means, sds, correlation, rest } = pilot;
  const given = names.map((name) => continuousValues(data, name));
  const holes = (row: number): number => given.filter((x) => Number.isNaN(x[row])).length;
  const rows = repeatedRows(data.rowCount, (row) => (holes(row) > 0 ? sampling.m : 1));
  const values = given.map((x) => gather(x, rows));
  const [u, v] = values.map((x, j) => x.map((value) => (value - means[j]) / sds[j]));
  const offsets = new Float64Array(rows.length);
  const empty = given[0].filter((_, row) => holes(row) === 2).length;
  const both = standardDraws({ ...sampling, random: sampling.random.child("both") }, 2 * empty);
  const next = [0, 0, 0];
  for (let k = 0; k < rows.length; k++) {
    const lacks = [u, v].map((x) => Number.isNaN(x[k]));
    if (lacks[0] && lacks[1]) {
      const at = 2 * next[2]++;
      u[k] = both.values[at];
      v[k] = correlation * u[k] + rest * both.values[at + 1];
      offsets[k] = Math.log(sampling.m * both.shares[at] * both.shares[at + 1]);
    } else if (lacks[0] || lacks[1]) {
      const order = lacks[0] ? 1 : 0;
      const [known, unknown] = lacks[0] ? [v, u] : [u, v];
      const { values: draws, shares } = orders[order].conditional.draws as PointSets;
      unknown[k] = correlation * known[k] + rest * draws[next[order]];
      offsets[k] = Math.log(shares[next[order]++] / sds[order]);
    } else offsets[k] = -Math.log(sds[0] * sds[1] * rest);
    if (lacks[0]) values[0][k] = means[0] + sds[0] * u[k];
    if (lacks[1]) values[1][k] = means[1] + sds[1] * v[k];
  }
  const logRatios = (point: Float64Array): Float64Array =>
    offsets.map((offset, k) => {
      const residual = (v[k] - correlation * u[k]) / rest - point[2] - point[3] * u[k];
      return (
        offset + normalLogDensity(u[k] - point[0], point[1]) + normalLogDensity(residual, point[4])
      );
    });
  const columns = names.map((name, j) => ({
    name,
    type: "continuous" as const,
    values: values[j],
  }));
  return { rows, columns, logRatios };
}

export function bivariateNormalModel(
  data: Dataset,
  names: readonly string[],
  sampling?: Sampling,
): LikelihoodModel {
  const pilot = pilotOf(data, names);
  const { means, sds, rest } = pilot;
  const [u, v] = names.map((name, j) =>
    continuousValues(data, name).map((value) => (value - means[j]) / sds[j]),
  );
  const forward = data.completeRows([names[0]]);
  const backward = data.completeRows([names[1]]).filter((row) => Number.isNaN(u[row]));
  const complete = data.completeRows(names).length;
  const orders = [
    new Factored(gather(u, forward), gather(v, forward), pilot, sampling),
    new Factored(gather(v, backward), gather(u, backward), pilot, sampling),
  ];
  const constant =
    forward.length * Math.log(sds[0]) +
    backward.length * Math.log(sds[1]) +
    complete * Math.log(sds[1] * rest);
  const reorder = (point: Float64Array): Float64Array => reordered(point, pilot);
  const leading = gather(u, forward);
  const spread = Math.sqrt(covariance(leading, leading) * (1 - 1 / leading.length));
  const information = [forward.length / spread ** 2, 2 * forward.length, complete, complete];
  return {
    columns: names,
    terms: bivariateTerms(names),
    report(point) {
      const [first, second, leadingVariance, otherVariance, product] = momentsAt(point, pilot);
      return Float64Array.of(
        means[0] + sds[0] * first,
        means[1] + sds[1] * second,
        sds[0] ** 2 * leadingVariance,
        sds[1] ** 2 * otherVariance,
        product / Math.sqrt(leadingVariance * otherVariance),
      );
    },
    start: Float64Array.of(mean(leading), Math.log(spread), 0, 0, 0),
    scales: Float64Array.from([...information, 2 * complete], (entry) => 1 / Math.sqrt(entry)),
    surface(point) {
      const first = orders[0].at(point);
      if (backward.length === 0) return { ...first, value: first.value - constant };
      const second = orders[1].at(reorder(point));
      const pulled = multiply(second.gradient, differences(reorder, point, REORDERING_STEPS), 1);
      return {
        value: first.value + second.value - constant,
        gradient: moved(first.gradient, 1, pulled),
      };
    },
    effectiveDraws:
      sampling &&
      ((point) =>
        Float64Array.from(
          [point, reorder(point)].flatMap((own, order) => [
            ...orders[order].conditional.effectiveDraws(own.subarray(2)),
          ]),
        )),
    size: forward.length + backward.length,
    completion: sampling && (() => completionOf(data, names, pilot, orders, sampling)),
    diagnostics: [],
  };
}
