import type { FamilyName } from "../../numerics/copulas/pair-copula.js";
import type { Diagnostic } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import type { LearnerChoice } from "../learners.js";
import type { RunningGram } from "./running-gram.js";
import type { Frame, Variable } from "./variable.js";

/** The options that tune imputers. */
export interface Tuning extends Partial<LearnerChoice> {
  readonly donors: number;
  readonly min_leaf: number;
  readonly min_node: number;
  readonly complexity: number;
  readonly trees: number;
  readonly tries?: number;
  readonly families?: readonly FamilyName[];
  readonly margins?: "empirical" | "kernel";
  readonly fit_on?: "observed" | "all";
}

/** What an imputer learns from: the rows of `frame` in which the target is observed. */
export interface Training<Memory = unknown> {
  readonly frame: Frame;
  readonly target: Variable;
  readonly predictors: readonly Variable[];
  readonly tuning: Tuning;
  /** What the previous fit in this chain left, such as starting values. */
  readonly memory?: Memory;
  readonly gram?: RunningGram;
  report(diagnostic: Diagnostic): void;
}

/** The rows to impute. They may belong to another frame than the one that was learnt from. */
export interface Recipients {
  readonly frame: Frame;
  readonly rows: Int32Array;
  /** A shift of the log odds, for an imputer with `shiftsLogOdds`. */
  readonly logOddsShift: number;
  /** Where the values should lie. Any that an imputer draws outside are moved to the edge. */
  readonly bounds: readonly [number, number];
}

export interface ImputationModel<Memory = unknown> {
  /** One value or level code per row. Each call draws the model's parameters afresh. */
  draw(recipients: Recipients, random: RandomStream): Float64Array;
  readonly memory?: Memory;
}

/** A way to draw one column given others. The target has at least two distinct observed values. */
export interface Imputer<Memory = unknown> {
  readonly suits: readonly Variable["type"][];
  readonly shiftsLogOdds?: boolean;
  /** How many regression terms the target can support; screening keeps within it. */
  capacity(target: Variable): number;
  /** Uses no random numbers, so a fit whose predictors are complete serves every chain. */
  fit(training: Training<Memory>): ImputationModel<Memory>;
}
