// What every likelihood model gives to the fitting, testing and imputing that they share.
import type { ModelledColumn } from "../../data/column.js";
import type { Diagnostic } from "../../numerics/errors.js";
import type { Slope } from "../../numerics/quasi-newton.js";

/** The name by which `parameter(model)` reads a fit. */
export const BLOCK = "model";

/** The log likelihood of the observed data, as a function of free parameters on the whole line. */
export type Surface = (point: Float64Array) => Slope;

/** Every input row, once if it is complete and otherwise once for each imputed value. */
export interface Completion {
  /** The input row of each, in increasing order. */
  readonly rows: Int32Array;
  /** The imputed columns. */
  readonly columns: readonly ModelledColumn[];
  /** For each, log f − log(m h): their exponentials sum to the input row's likelihood. */
  logRatios(point: Float64Array): Float64Array;
}

/** Functions of the reported parameters that are all zero under a hypothesis. */
export type Contrasts = (values: Float64Array) => Float64Array;

/** A model bound to a dataset, with any imputed values already drawn. */
export interface LikelihoodModel {
  /** The columns that it reads. */
  readonly columns: readonly string[];
  readonly terms: readonly string[];
  /** The reported parameters, one for each term, at a point. */
  report(point: Float64Array): Float64Array;
  readonly start: Float64Array;
  /** Roughly how far each free parameter can move alone before the log likelihood falls by ½. */
  readonly scales: Float64Array;
  /** A better guess at the inverse information than `scales` give. */
  readonly inverse?: Float64Array;
  readonly surface: Surface;
  /** Minus the Hessian of the surface, where that is cheaper than differences of its gradient. */
  readonly information?: (point: Float64Array) => Float64Array;
  /** For each integral done by sampling, 1 / Σ fraction². */
  readonly effectiveDraws?: (point: Float64Array) => Float64Array;
  /** The rows that carry information: the n of the BIC. */
  readonly size: number;
  /** Hypotheses that have a name, such as `independence`. */
  readonly hypotheses?: ReadonlyMap<string, Contrasts>;
  readonly completion?: () => Completion;
  readonly diagnostics: readonly Diagnostic[];
  /** What there is to say about an estimate, such as that it lies on a boundary. */
  readonly review?: (values: Float64Array) => Diagnostic[];
}
