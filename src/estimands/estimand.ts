import type { Dataset } from "../data/dataset.js";
import type { Diagnostic } from "../numerics/errors.js";

/**
 * What an estimand asks of a method. `mean` is a mean, total or ratio of the columns as they
 * stand; `domain` the same within a subgroup; `distribution` needs a column's spread or shape;
 * `association` needs how columns vary together; `custom` is a user's estimating equation.
 */
export const DATA_KINDS = ["mean", "domain", "distribution", "association", "custom"] as const;
export type EstimandKind = (typeof DATA_KINDS)[number] | "parameter" | "test";

export interface Weighting {
  /** One per row; the rows count equally without them. */
  readonly weights?: Float64Array;
  /** The known number of units that the rows stand for. A mean then divides by it. */
  readonly size?: number;
}

/** The covariance that holds for an unweighted, independent sample. */
export interface ModelVariance {
  readonly covariance: Float64Array;
  /** Of the reference t distribution; infinite for a normal one. */
  readonly df: number;
  /** Rows less parameters: the complete-data degrees of freedom in Rubin's rules. */
  readonly residualDf: number;
}

/** An estimand evaluated on complete, weighted rows. */
export interface Fit {
  readonly terms: readonly string[];
  readonly values: Float64Array;
  /** For each term, its derivative by each row's weight: the basis of every linearised variance. */
  derivatives(): readonly Float64Array[];
  /** Present where a textbook variance exists, such as R's for `lm`. */
  readonly model?: () => ModelVariance;
  readonly diagnostics: readonly Diagnostic[];
}

/** Parameters of a method's own model, which `parameter(name)` makes an estimand. */
export interface ParameterBlock {
  readonly terms: readonly string[];
  readonly values: Float64Array;
  readonly covariance: Float64Array;
}

/** An estimand with its columns evaluated, ready to be fitted under many sets of weights. */
export type BoundEstimand = (weighting?: Weighting) => Fit;

/**
 * An estimand as a function of the θ at which Σ w U(θ) = 0. θ may hold more than the estimand: a
 * variance brings its mean, and has the divisor n here.
 */
export interface EstimatingFunction {
  /** The length of θ, and the number of equations. */
  readonly size: number;
  /** False if U jumps, as a quantile's does. */
  readonly smooth: boolean;
  /** The root under these weights. */
  solve(weights?: Float64Array): Float64Array;
  /** U(θ), a column for each equation. */
  at(theta: Float64Array): Float64Array[];
  /** The estimand's terms at θ, each with its gradient by θ. */
  report(theta: Float64Array): {
    readonly terms: readonly string[];
    readonly values: Float64Array;
    readonly gradients: readonly Float64Array[];
  };
}

interface Described {
  readonly text: string;
  readonly kinds: readonly EstimandKind[];
  /** The columns it reads. Throws if the data lack one. */
  columns(data: Dataset): string[];
}

export interface DataEstimand extends Described {
  readonly source: "data";
  /** Present if its values are the complete-data variances of this other estimand. */
  readonly varianceOf?: DataEstimand;
  /** Those of its columns that the data have: a formula may name others only to remove them. */
  reads(data: Dataset): string[];
  /** The data must be complete on its columns. */
  bind(data: Dataset): BoundEstimand;
  /** Throws if it has none. A total has one only given `units`, the size of the population. */
  equations(data: Dataset, units?: number): EstimatingFunction;
}

export interface ParameterEstimand extends Described {
  readonly source: "parameters";
  readonly block: string;
  fit(block: ParameterBlock): Fit;
}

/** The word `test`: the statistic and p-value of a method that is a test. */
export interface TestEstimand extends Described {
  readonly source: "test";
}

export type Estimand = DataEstimand | ParameterEstimand | TestEstimand;
