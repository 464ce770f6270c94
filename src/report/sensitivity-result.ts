import type { Estimate } from "../methods/estimate-record.js";
import type { Diagnostic } from "../numerics/errors.js";
import { estimateTable } from "./estimate-table.js";
import { significant } from "./numbers.js";
import type { Table } from "./table.js";

/** A shift at which a confidence limit meets the threshold, so that the conclusion changes. */
export interface TippingPoint {
  readonly term: string;
  readonly limit: "lower" | "upper";
  /** Interpolated linearly between the two neighbouring deltas. */
  readonly delta: number;
}

export interface Sensitivity {
  readonly kind: "sensitivity";
  readonly estimand: string;
  readonly column: string;
  /** Of the deltas: the column's own units, or log odds if it is binary or ordinal. */
  readonly scale: "units" | "log-odds";
  readonly level: number;
  readonly threshold: number;
  readonly seed: number;
  /** Each term at each delta, in increasing order of delta. */
  readonly estimates: readonly (Estimate & { readonly delta: number })[];
  /** The nearest to zero first; empty if no conclusion changes within the deltas. */
  readonly tippingPoints: readonly TippingPoint[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The tipping points of the given terms, in words. */
export function tippingText(
  { tippingPoints, threshold }: Sensitivity,
  terms: readonly string[],
): string {
  const sentences = tippingPoints
    .filter(({ term }) => terms.includes(term))
    .map(({ term, limit, delta }) => {
      const subject = `The ${limit} limit${terms.length > 1 ? ` of ${term}` : ""}`;
      return `${subject} meets ${threshold} at a shift of ${significant(delta, 3)}.`;
    });
  return sentences.join(" ") || `No confidence limit crosses ${threshold} within these shifts.`;
}

export function sensitivityTable(result: Sensitivity): Table {
  const { estimates, level, estimand, column } = result;
  const table = estimateTable(estimates, level);
  return {
    ...table,
    title: `Sensitivity of ${estimand} to a shift in the imputed ${column}`,
    rowHeadings: ["delta", ...table.rowHeadings.slice(1)],
    rows: table.rows.map(({ labels, cells }, i) => ({
      labels: [String(+estimates[i].delta.toPrecision(10)), ...labels.slice(1)],
      cells,
    })),
    notes: [tippingText(result, [...new Set(estimates.map(({ term }) => term))])],
  };
}
