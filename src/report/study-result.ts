import type { Diagnostic } from "../numerics/errors.js";
import type { ComparisonRow } from "../study/comparison.js";
import type { Labels } from "../study/filter.js";
import type { ReplicateSet, SummaryRow } from "../study/summary.js";
import type { Chart } from "./charts/chart.js";
import type { Table } from "./table.js";

/** The replicates of one method in one scenario that failed, or raised one kind of diagnostic. */
export interface Incident {
  readonly scenario: Labels;
  readonly method: string;
  readonly count: number;
  /** The first such replicate, which `lacuna replay` can show, and its message. */
  readonly replicate: number;
  readonly message: string;
}

export interface StudyResult {
  readonly kind: "study";
  readonly title: string;
  /** The study's file, if it is one. */
  readonly file?: string;
  readonly seed: number;
  readonly level: number;
  /** Each factor's levels, in the study's order. */
  readonly factors: Readonly<Record<string, readonly string[]>>;
  readonly summary: readonly SummaryRow[];
  readonly comparison: readonly ComparisonRow[];
  readonly tables: readonly (Table & { readonly name: string })[];
  /** Those that the study asks for under `figures`. */
  readonly figures: readonly (Chart & { readonly name: string })[];
  /** Every estimate of every replicate. */
  readonly replicates: readonly ReplicateSet[];
  readonly failures: readonly (Incident & { readonly estimand: string })[];
  readonly diagnostics: readonly (Incident & Pick<Diagnostic, "level" | "code">)[];
  /** About the run itself, such as where a trial's results went. */
  readonly notices: readonly string[];
  /** With `failOn`: the cells that differ with no note, and did not in the folder's earlier results. */
  readonly newlyDiffering?: readonly ComparisonRow[];
  /** Where the results were written, if anywhere. */
  readonly directory?: string;
  /** Replicates of a method that were computed now, and that were found in the store. */
  readonly computed: number;
  readonly reused: number;
}
