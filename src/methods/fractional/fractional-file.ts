// What any fractional method releases: completed rows, weights, and replicate weights on one scale.
import type { Dataset } from "../../data/dataset.js";
import type { FractionalRows } from "../../data/long-format.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";
import type { Replicates, WeightedResult, WeightedRows } from "../method.js";

/** Replicate weights such that variance = scale × Σ (replicate's estimate − centre)². */
export interface FileReplicates {
  readonly count: number;
  readonly scale: number;
  readonly centre: "estimate" | "mean";
  readonly df: number;
  /** Computed on demand, counting from 0. The array may be overwritten by the next call. */
  weightsAt(index: number): Float64Array;
}

export interface FractionalFile extends FractionalRows {
  readonly replicates?: FileReplicates;
  /** What the file's users should know, including what happened in the replicates computed so far. */
  diagnostics(): readonly Diagnostic[];
}

/** The replicate weights are named by this prefix and a number from 1. */
export const REPLICATE_PREFIX = ".rep";

function weightsOf({ data, weights }: WeightedRows): Float64Array {
  return weights ?? filled(data.rowCount, 1);
}

/**
 * The same replicates on one scale, the largest. The others are drawn towards the full weights by
 * the root of their share of it, as in Fay's method, which leaves the variance of a total as it
 * was and makes no weight negative.
 */
export function onCommonScale(
  route: Replicates,
  full: Float64Array,
): Replicates & { readonly scale: number } {
  const { scale: scales } = route;
  if (typeof scales === "number") return { ...route, scale: scales };
  const scale = scales.reduce((most, next) => Math.max(most, next), 0) || 1;
  if (scales.every((own) => own === scale)) return { ...route, scale };
  const drawn = new Float64Array(full.length);
  const replicate = (index: number): WeightedRows => {
    const rows = route.replicate(index);
    if (scales[index] === scale) return rows;
    const [own, share] = [weightsOf(rows), Math.sqrt(scales[index] / scale)];
    for (let i = 0; i < full.length; i++) drawn[i] = full[i] + share * (own[i] - full[i]);
    return { ...rows, weights: drawn };
  };
  return { ...route, scale, centre: "estimate", replicate };
}

function fileReplicates(result: WeightedResult, route: Replicates): FileReplicates {
  const { count, scale, centre, df, replicate } = onCommonScale(route, weightsOf(result));
  const weightsAt = (index: number): Float64Array => {
    const rows = replicate(index);
    if (rows.data === result.data) return weightsOf(rows);
    const reason = "It changes the imputed values, and a file can hold only a change of weights.";
    throw new InputError(`replicate ${index + 1}`, reason, "Use the method with estimate instead.");
  };
  return { count, scale, centre, df, weightsAt };
}

function caveats({ variance }: WeightedResult): Diagnostic[] {
  if (variance.kind !== "replicates") {
    const message =
      "The file has no replicate weights, so it gives estimates but no valid standard errors. Get those from estimate on the original data, or choose a variance by replicates.";
    return [warning("no-replicate-weights", message)];
  }
  const { scale, diagnostics } = variance;
  const message =
    "The replicates were put on one scale, so standard errors from the file equal those of estimate for totals, and nearly so for other estimands.";
  const uneven = typeof scale !== "number" && scale.some((own) => own !== scale[0]);
  return [...(uneven ? [note("common-scale", message)] : []), ...(diagnostics?.() ?? [])];
}

/** The file for a result on `input`, with all the input's columns; undefined unless it is fractional. */
export function fractionalFile(result: WeightedResult, input: Dataset): FractionalFile | undefined {
  const { rows, data, variance } = result;
  if (!result.fractional && new Set(rows).size === rows.length) return undefined;
  const absent = input.select(input.names.filter((name) => !data.has(name))).take(rows);
  return {
    data: data.withColumns(absent.columns).select([...new Set([...input.names, ...data.names])]),
    rows,
    weights: weightsOf(result),
    replicates:
      variance.kind === "replicates" && variance.count > 0
        ? fileReplicates(result, variance)
        : undefined,
    diagnostics: () => caveats(result),
  };
}
