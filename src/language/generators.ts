import { logit } from "../numerics/special.js";
import type { RandomStream } from "../numerics/random.js";
import { drawBeta, drawBinomial, drawChisq, drawGamma, drawPoisson } from "../numerics/samplers.js";

/**
 * A distribution that a study can draw from, one row at a time.
 *
 * @example
 * const pareto = defineGenerator({
 *   name: "pareto",
 *   parameters: ["shape"],
 *   draw: (random, shape) => random.uniform() ** (-1 / shape),
 * });
 */
export interface Generator {
  readonly name: string;
  /** In the order that `draw` takes them. In a study each may vary by row. */
  readonly parameters: readonly string[];
  readonly defaults?: Readonly<Record<string, number>>;
  /** The type of a variable that is just this draw; continuous by default. */
  readonly type?: "continuous" | "count" | "binary";
  /** Raise it when the draws change, so that stored replicates are not reused. */
  readonly revision?: number;
  /** Draws one value, taking all its randomness from `random`. */
  draw(random: RandomStream, ...parameters: number[]): number;
}

interface Range {
  readonly words: string;
  readonly holds: (x: number) => boolean;
}

/** Another way to give a parameter, such as `variance` for `sd`. */
interface Alternative {
  readonly name: string;
  readonly replaces: string;
  readonly convert: (x: number) => number;
}

export interface BuiltInGenerator extends Generator {
  readonly ranges?: Readonly<Record<string, Range>>;
  readonly alternative?: Alternative;
  /** The same draws as `draw`, for a whole column at once. */
  readonly drawAll?: (
    random: RandomStream,
    rows: number,
    a: number | Float64Array,
    b: number | Float64Array,
  ) => Float64Array;
  /** Whether the first parameter must not exceed the second. */
  readonly ordered?: boolean;
}

const POSITIVE: Range = { words: "above 0", holds: (x) => x > 0 };
const NOT_NEGATIVE: Range = { words: "at least 0", holds: (x) => x >= 0 };
const PROBABILITY: Range = { words: "between 0 and 1", holds: (x) => x >= 0 && x <= 1 };
const WHOLE: Range = { words: "a whole number", holds: (x) => Number.isInteger(x) && x >= 0 };
const SCALE_FOR_RATE: Alternative = { name: "scale", replaces: "rate", convert: (x) => 1 / x };

function normalColumn(
  random: RandomStream,
  rows: number,
  mean: number | Float64Array,
  sd: number | Float64Array,
): Float64Array {
  const draws = random.normals(rows);
  if (typeof sd !== "number") for (let i = 0; i < rows; i++) draws[i] *= sd[i];
  else if (sd !== 1) for (let i = 0; i < rows; i++) draws[i] *= sd;
  if (typeof mean !== "number") for (let i = 0; i < rows; i++) draws[i] += mean[i];
  else if (mean !== 0) for (let i = 0; i < rows; i++) draws[i] += mean;
  return draws;
}

const BUILT_IN: readonly BuiltInGenerator[] = [
  {
    name: "normal",
    parameters: ["mean", "sd"],
    defaults: { mean: 0, sd: 1 },
    ranges: { sd: NOT_NEGATIVE, variance: NOT_NEGATIVE },
    alternative: { name: "variance", replaces: "sd", convert: Math.sqrt },
    draw: (random, mean, sd) => mean + sd * random.normal(),
    drawAll: normalColumn,
  },
  {
    name: "lognormal",
    parameters: ["meanlog", "sdlog"],
    defaults: { meanlog: 0, sdlog: 1 },
    ranges: { sdlog: NOT_NEGATIVE },
    draw: (random, meanlog, sdlog) => Math.exp(meanlog + sdlog * random.normal()),
  },
  {
    name: "uniform",
    parameters: ["min", "max"],
    defaults: { min: 0, max: 1 },
    ordered: true,
    draw: (random, min, max) => min + (max - min) * random.uniform(),
  },
  {
    name: "exponential",
    parameters: ["rate"],
    defaults: { rate: 1 },
    ranges: { rate: POSITIVE, scale: POSITIVE },
    alternative: SCALE_FOR_RATE,
    draw: (random, rate) => -Math.log(random.uniform()) / rate,
  },
  {
    name: "gamma",
    parameters: ["shape", "rate"],
    defaults: { rate: 1 },
    ranges: { shape: POSITIVE, rate: POSITIVE, scale: POSITIVE },
    alternative: SCALE_FOR_RATE,
    draw: (random, shape, rate) => drawGamma(random, shape) / rate,
  },
  {
    name: "weibull",
    parameters: ["shape", "scale"],
    defaults: { scale: 1 },
    ranges: { shape: POSITIVE, scale: POSITIVE },
    draw: (random, shape, scale) => scale * (-Math.log(random.uniform())) ** (1 / shape),
  },
  { name: "chisq", parameters: ["df"], ranges: { df: POSITIVE }, draw: drawChisq },
  {
    name: "t",
    parameters: ["df"],
    ranges: { df: POSITIVE },
    draw: (random, df) => random.normal() / Math.sqrt(drawChisq(random, df) / df),
  },
  {
    name: "beta",
    parameters: ["shape1", "shape2"],
    ranges: { shape1: POSITIVE, shape2: POSITIVE },
    draw: drawBeta,
  },
  {
    name: "logistic",
    parameters: ["location", "scale"],
    defaults: { location: 0, scale: 1 },
    ranges: { scale: POSITIVE },
    draw: (random, location, scale) => location + scale * logit(random.uniform()),
  },
  {
    name: "bernoulli",
    parameters: ["prob"],
    type: "binary",
    ranges: { prob: PROBABILITY },
    draw: (random, prob) => +(random.uniform() < prob),
  },
  {
    name: "binomial",
    parameters: ["size", "prob"],
    type: "count",
    ranges: { size: WHOLE, prob: PROBABILITY },
    draw: drawBinomial,
  },
  {
    name: "poisson",
    parameters: ["lambda"],
    type: "count",
    ranges: { lambda: NOT_NEGATIVE },
    draw: drawPoisson,
  },
];

export const GENERATORS: ReadonlyMap<string, BuiltInGenerator> = new Map(
  BUILT_IN.map((generator) => [generator.name, generator]),
);
