// Summaries of replicates with their Monte Carlo errors. None assumes normality.
import { mean, sortedQuantile, variance } from "../numerics/vectors.js";

export interface Measure {
  readonly value: number;
  readonly mcse: number;
}

export function average(x: Float64Array): Measure {
  return { value: mean(x), mcse: Math.sqrt(variance(x) / x.length) };
}

export function proportion(x: Float64Array): Measure {
  const value = mean(x);
  return { value, mcse: Math.sqrt((value * (1 - value)) / x.length) };
}

export function root({ value, mcse }: Measure): Measure {
  return { value: Math.sqrt(value), mcse: value === 0 ? 0 : mcse / (2 * Math.sqrt(value)) };
}

export function squaresAbout(x: Float64Array, centre: number): Float64Array {
  return x.map((value) => (value - centre) ** 2);
}

/** Squared deviations whose mean is the sample variance. */
export function varianceTerms(x: Float64Array): Float64Array {
  return squaresAbout(x, mean(x)).map((square) => (square * x.length) / (x.length - 1));
}

export function kurtosis(x: Float64Array): number {
  const squares = squaresAbout(x, mean(x));
  return mean(squaresAbout(squares, 0)) / mean(squares) ** 2 || 3;
}

/** A sample kurtosis under 3 is more often luck than fact, so 3 is the floor. */
export function spread(x: Float64Array): Measure {
  const count = x.length;
  const value = variance(x);
  return {
    value,
    mcse: value * Math.sqrt((Math.max(kurtosis(x), 3) - (count - 3) / (count - 1)) / count),
  };
}

/** mean(top) / mean(bottom) over the same replicates, by the delta method. */
export function pairedRatio(top: Float64Array, bottom: Float64Array): Measure {
  const below = mean(bottom);
  const value = mean(top) / below;
  return { value, mcse: average(top.map((x, i) => (x - value * bottom[i]) / below)).mcse };
}

export function shifted({ value, mcse }: Measure, by: number, divisor: number = 1): Measure {
  return { value: (value + by) / divisor, mcse: mcse / Math.abs(divisor) };
}

/** The error comes from the order statistics that bracket the median with 95% confidence. */
export function median(x: Float64Array): Measure {
  const sorted = x.toSorted();
  const reach = Math.min(0.98 / Math.sqrt(x.length), 0.5);
  const width = sortedQuantile(sorted, 0.5 + reach) - sortedQuantile(sorted, 0.5 - reach);
  return { value: sortedQuantile(sorted, 0.5), mcse: width / (4 * reach * Math.sqrt(x.length)) };
}

/** A smooth function of the columns' means, with its error by the jackknife over replicates. */
export function ofMeans(
  columns: readonly Float64Array[],
  f: (...means: number[]) => number,
): Measure {
  const means = columns.map(mean);
  const count = columns[0].length;
  const without = columns[0].map((_, i) =>
    f(...columns.map((column, j) => means[j] + (means[j] - column[i]) / (count - 1))),
  );
  return { value: f(...means), mcse: (count - 1) * average(without).mcse };
}

export function magnitude({ value, mcse }: Measure): Measure {
  return { value: Math.abs(value), mcse };
}
