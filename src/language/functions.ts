import { dnorm, pnorm, qnorm } from "../numerics/normal.js";
import { expit, logit } from "../numerics/special.js";
import { mean, sortedQuantile, sum, variance } from "../numerics/vectors.js";

/** A function of one number; those with a `slope` may also be applied to estimands. */
export interface Transform {
  readonly value: (x: number) => number;
  readonly slope?: (x: number) => number;
}

/** Halves go to the even neighbour, as in R. */
function round(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

const EXPIT: Transform = { value: expit, slope: (x) => expit(x) * expit(-x) };
const LOGIT: Transform = { value: logit, slope: (p) => 1 / (p * (1 - p)) };

export const TRANSFORMS: ReadonlyMap<string, Transform> = new Map<string, Transform>([
  ["exp", { value: Math.exp, slope: Math.exp }],
  ["expm1", { value: Math.expm1, slope: Math.exp }],
  ["log", { value: Math.log, slope: (x) => 1 / x }],
  ["log1p", { value: Math.log1p, slope: (x) => 1 / (1 + x) }],
  ["log2", { value: Math.log2, slope: (x) => 1 / (x * Math.LN2) }],
  ["log10", { value: Math.log10, slope: (x) => 1 / (x * Math.LN10) }],
  ["sqrt", { value: Math.sqrt, slope: (x) => 0.5 / Math.sqrt(x) }],
  ["abs", { value: Math.abs, slope: Math.sign }],
  ["sin", { value: Math.sin, slope: Math.cos }],
  ["cos", { value: Math.cos, slope: (x) => -Math.sin(x) }],
  ["tan", { value: Math.tan, slope: (x) => 1 / Math.cos(x) ** 2 }],
  ["atan", { value: Math.atan, slope: (x) => 1 / (1 + x * x) }],
  ["tanh", { value: Math.tanh, slope: (x) => 1 / Math.cosh(x) ** 2 }],
  ["atanh", { value: Math.atanh, slope: (x) => 1 / (1 - x * x) }],
  ["expit", EXPIT],
  ["plogis", EXPIT],
  ["logit", LOGIT],
  ["qlogis", LOGIT],
  ["pnorm", { value: pnorm, slope: dnorm }],
  ["qnorm", { value: qnorm, slope: (p) => 1 / dnorm(qnorm(p)) }],
  ["dnorm", { value: dnorm, slope: (x) => -x * dnorm(x) }],
  ["floor", { value: Math.floor }],
  ["ceiling", { value: Math.ceil }],
  ["round", { value: round }],
  ["sign", { value: Math.sign }],
  ["is_missing", { value: (x) => +Number.isNaN(x) }],
]);

/** One number from a whole column; `quantile` also takes a probability. */
export type Statistic = (x: Float64Array, probability: number) => number;

export const STATISTICS: ReadonlyMap<string, Statistic> = new Map<string, Statistic>([
  ["mean", mean],
  ["sum", sum],
  ["variance", variance],
  ["sd", (x) => Math.sqrt(variance(x))],
  ["min", (x) => x.reduce((a, b) => Math.min(a, b), Infinity)],
  ["max", (x) => x.reduce((a, b) => Math.max(a, b), -Infinity)],
  ["median", (x) => sortedQuantile(x.toSorted(), 0.5)],
  ["quantile", (x, probability) => sortedQuantile(x.toSorted(), probability)],
]);
