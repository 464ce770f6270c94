// A score judges a method's result against what the study generated, so only a study can ask for one.
import type { Dataset } from "../data/dataset.js";
import type { Call } from "../language/syntax.js";
import type { MethodResult } from "../methods/method.js";
import type { DataModel, Realisation } from "./data-model.js";

/** What one replicate generated. */
export interface Generated {
  /** Before deletion; latent variables are not in it. */
  readonly full: Dataset;
  readonly observed: Dataset;
  /** Every variable, the latent ones too. */
  readonly realisation: Realisation;
}

export interface Score {
  readonly source: "score";
  readonly text: string;
  /** The variables that it reads, which may be latent. */
  readonly names: readonly string[];
  /** Throws if the data do not suit it; called before a study starts. */
  check?(generated: Generated): void;
  /** Undefined for a result that has nothing of the kind to score. */
  measure(result: MethodResult, generated: Generated): number | undefined;
}

export type ScoreReader = (call: Call, model: DataModel) => Score;
