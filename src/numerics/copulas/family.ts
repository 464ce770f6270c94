import type { Column } from "./columns.js";
import type { Dual } from "./dual.js";
import type { Uniforms } from "./uniforms.js";

/** A copula's formulas at given parameters. Every family here is symmetric in its two arguments. */
export interface Formulas<Argument = unknown> {
  /** The work that depends on one argument alone. */
  argument(u: Uniforms): Argument;
  logDensity(a: Argument, b: Argument): Column;
  /** The h-function P(U ≤ u | V = v). */
  conditional(u: Argument, v: Argument): Column;
  cdf(a: Argument, b: Argument): Column;
  /** The inverse of the h-function in u, where it has a closed form. */
  quantile?(p: Uniforms, v: Argument): Column;
  tau(): number;
}

export interface Family {
  /** The lowest and highest value of each parameter that is fitted by Newton's method. */
  readonly ranges: readonly (readonly [number, number])[];
  /** Whether rotating it by 180° gives another copula. */
  readonly asymmetric: boolean;
  /** `df` concerns the t copula alone. */
  at(parameters: readonly Dual[], df: number): Formulas;
  /** Parameters that tend to fit data whose Kendall's τ is about `tau`. */
  start(tau: number): number[];
}
