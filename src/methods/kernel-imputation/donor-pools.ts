// Who can give to whom, and how near they are (Wang and Chen 2005, section 2).
import type { Dataset } from "../../data/dataset.js";
import { designMatrix } from "../../language/design-matrix.js";
import { scopeOf } from "../../language/evaluate.js";
import type { Formula } from "../../language/formula.js";
import { chooseBandwidths } from "../../models/kernel/bandwidth.js";
import { exactCells } from "../../models/kernel/exact-cells.js";
import type { KernelDonors } from "../../models/kernel/kernel-sums.js";
import { type Diagnostic, FitError, note } from "../../numerics/errors.js";
import { gather, scaled, variance } from "../../numerics/vectors.js";
import { predictorsOf } from "../options.js";
import {
  type Bandwidth,
  bandwidthsByName,
  cellOf,
  type Smoothing,
  smoothingOf,
} from "../respondent-likelihood/kernel-adjustment.js";

/** The rows that lack the same columns, and the donors as those rows see them. */
export interface Pool {
  readonly missing: readonly string[];
  readonly recipients: Int32Array;
  /** The recipients' predictors. */
  readonly points: readonly Float64Array[];
  readonly kernel: KernelDonors;
  /** For each donor, the first one with the same values to give. */
  readonly twins: Int32Array;
  readonly bandwidths: Readonly<Record<string, number>>;
  readonly diagnostics: readonly Diagnostic[];
}

export interface PoolSettings {
  readonly formula: Formula;
  readonly bandwidth: Bandwidth;
  /** It multiplies bandwidths that were not given as numbers. */
  readonly bandwidth_factor: number;
}

/** The incomplete rows, grouped by which of `targets` they lack. */
function patternsOf(data: Dataset, targets: readonly string[]): [string[], Int32Array][] {
  const columns = targets.map((name) => data.modelled(name).values);
  const groups = new Map<string, number[]>();
  for (let row = 0; row < data.rowCount; row++) {
    let key = "";
    for (const values of columns) key += +Number.isNaN(values[row]);
    if (key.includes("1")) (groups.get(key) ?? groups.set(key, []).get(key))?.push(row);
  }
  return Array.from(groups, ([key, rows]) => [
    targets.filter((_, j) => key[j] === "1"),
    Int32Array.from(rows),
  ]);
}

function twinsOf(columns: readonly Float64Array[]): Int32Array {
  const count = columns[0].length;
  const twins = new Int32Array(count);
  for (const { donors } of exactCells(columns, columns, count, count))
    for (const donor of donors) twins[donor] = donors[0];
  return twins;
}

/** What cross-validation predicts: the donors' values, or indicators of their levels, standardised. */
function outcomesOf(donors: Dataset, missing: readonly string[]): Float64Array[] {
  return designMatrix(predictorsOf([...missing], donors), scopeOf(donors)).columns.flatMap(
    (column) => {
      const spread = Math.sqrt(variance(column));
      return spread > 0 ? [scaled(column, 1 / spread)] : [];
    },
  );
}

function requireDonors(smoothing: Smoothing, count: number, missing: readonly string[]): void {
  const matched = smoothing.columns.filter((_, j) => smoothing.bandwidths[j] === 0);
  const sides = [
    matched.map((x) => x.subarray(0, count)),
    matched.map((x) => x.subarray(count)),
  ] as const;
  const empty = exactCells(...sides, count, smoothing.columns[0].length - count).find(
    ({ donors }) => donors.length === 0,
  );
  if (!empty) return;
  throw new FitError(
    `No complete row can give ${missing.join(", ")} where ${cellOf(smoothing, count + empty.queries[0])}. Merge levels, or name fewer predictors.`,
  );
}

/** A pool for each pattern. Its predictors gain those of `targets` that the pattern observes. */
export function donorPools(
  data: Dataset,
  targets: readonly string[],
  donors: Int32Array,
  { formula, bandwidth, bandwidth_factor }: PoolSettings,
): Pool[] {
  const count = donors.length;
  return patternsOf(data, targets).map(([missing, recipients]) => {
    const rows = new Int32Array(count + recipients.length);
    rows.set(donors);
    rows.set(recipients, count);
    const seen = targets.filter((name) => !missing.includes(name));
    const terms = [...formula.terms, ...(seen.length > 0 ? predictorsOf(seen, data).terms : [])];
    const matrix = designMatrix({ intercept: true, terms }, scopeOf(data.take(rows)));
    const smoothing = smoothingOf(matrix, rows.length, bandwidth);
    requireDonors(smoothing, count, missing);
    const columns = smoothing.columns.map((column) => column.slice(0, count));
    const outcomes =
      bandwidth === "cross-validated" ? outcomesOf(data.select(missing).take(donors), missing) : [];
    const choice =
      outcomes.length > 0
        ? chooseBandwidths({ columns, bandwidths: smoothing.bandwidths }, outcomes)
        : undefined;
    const factor = typeof bandwidth === "string" ? bandwidth_factor : 1;
    const bandwidths = (choice ?? smoothing).bandwidths.map((h) => h * factor);
    const message = `Cross-validation chose the ${choice?.edge} bandwidth that it tries for ${missing.join(", ")}, so ${choice?.edge === "largest" ? "continuous predictors are all but ignored" : "donors are the nearest rows"}.`;
    return {
      missing,
      recipients,
      points: smoothing.columns.map((column) => column.slice(count)),
      kernel: { columns, bandwidths },
      twins: twinsOf(missing.map((name) => gather(data.modelled(name).values, donors))),
      bandwidths: bandwidthsByName({ ...smoothing, bandwidths }),
      diagnostics: [
        ...smoothing.diagnostics,
        ...(choice?.edge ? [note("bandwidth-edge", message)] : []),
      ],
    };
  });
}
