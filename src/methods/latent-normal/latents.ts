// The latent normal variables behind columns, as plain data that another thread can be sent.
import { cutPoints } from "../../models/margins.js";

/**
 * What an observed cell says of its latent value. `exact`: the value itself. `cut`: the interval
 * between two fixed cut points. `sign`: the same with one cut at zero, which leaves the scale open.
 * `rank`: only its order among the others. `choice`: which of a column's latent values is the largest.
 */
export type LatentKind = "exact" | "cut" | "sign" | "rank" | "choice";

export interface Latent {
  readonly column: string;
  readonly kind: LatentKind;
  /** By row: the value if `exact`, else the code of its group; NaN where nothing is known. */
  readonly values: Float64Array;
  /** The rows to draw, group after group, and last those of which nothing is known. */
  readonly rows: Int32Array;
  /** Where each group begins in `rows`; the last entry is where the unknown rows do. */
  readonly starts: Int32Array;
  /** The limits of the groups. Those of a `rank` latent serve only to start a chain. */
  readonly cuts: Float64Array;
}

export const AT_ZERO: Float64Array = Float64Array.of(-Infinity, 0, Infinity);

export function exactLatent(column: string, values: Float64Array): Latent {
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) rows[count++] = i;
  const [starts, cuts] = [Int32Array.of(0), new Float64Array(0)];
  return { column, kind: "exact", values, rows: rows.slice(0, count), starts, cuts };
}

/** `codes` run from 0 to `groups` − 1, and each occurs. */
export function groupedLatent(
  column: string,
  kind: Exclude<LatentKind, "exact">,
  codes: Float64Array,
  groups: number,
): Latent {
  const groupOf = (row: number): number => (Number.isNaN(codes[row]) ? groups : codes[row]);
  const starts = new Int32Array(groups + 2);
  for (let i = 0; i < codes.length; i++) starts[groupOf(i) + 1]++;
  for (let g = 1; g <= groups; g++) starts[g] += starts[g - 1];
  const next = starts.slice();
  const rows = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) rows[next[groupOf(i)]++] = i;
  const cuts = kind === "sign" || kind === "choice" ? AT_ZERO : cutPoints(codes, groups);
  return { column, kind, values: codes, rows, starts: starts.slice(0, groups + 1), cuts };
}

/** The number of rows in which something is known of it. */
export function knownCount({ values, rows, starts }: Latent): number {
  return values.length - (rows.length - starts[starts.length - 1]);
}
