// From a column to its latent variables, and back.
import type { ModelledColumn } from "../../data/column.js";
import {
  type EmpiricalMargin,
  empiricalMargin,
  levelAt,
  normalScores,
  observedValueAt,
} from "../../models/margins.js";
import { InputError } from "../../numerics/errors.js";
import { mean, scaled, variance } from "../../numerics/vectors.js";
import { exactLatent, groupedLatent, type Latent } from "./latents.js";

/** How to read a column's value from the latent variables numbered from `first`. */
export type Coding = { readonly first: number } & (
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "linear"; readonly centre: number; readonly scale: number }
  | { readonly kind: "scores"; readonly margin: EmpiricalMargin }
  | { readonly kind: "levels"; readonly values: readonly number[] }
  /** The value of the largest latent variable, or the last value if all are negative. */
  | { readonly kind: "largest"; readonly values: readonly number[] }
  /** The value of the first latent variable that is above its cut, or else what `rest` reads. */
  | { readonly kind: "nested"; readonly values: readonly number[]; readonly rest: Coding }
);

/** What a column is to its latent variables. */
export type Treatment =
  | { readonly as: "normal" | "nested" | "largest" }
  /** Normal scores, or else intervals if ties are heavy. */
  | { readonly as: "scores" }
  | { readonly as: "ordered" }
  /** By ranks alone, or by normal scores if there are more distinct values than this. */
  | { readonly as: "ranks"; readonly most: number };

/** A value this common is a step in the margin, which one normal score would misplace. */
const HEAVY_TIE = 0.05;

/** The observed values of a column, with its distinct ones and how often each occurs. */
export interface Tally {
  readonly margin: EmpiricalMargin;
  readonly distinct: readonly number[];
  readonly counts: readonly number[];
}

export function tally(values: Float64Array): Tally {
  const margin = empiricalMargin(values);
  const { sorted } = margin;
  const distinct: number[] = [];
  const counts: number[] = [];
  for (let k = 0; k < sorted.length; k++) {
    if (k > 0 && sorted[k] === sorted[k - 1]) counts[counts.length - 1]++;
    else {
      distinct.push(sorted[k]);
      counts.push(1);
    }
  }
  return { margin, distinct, counts };
}

export function commonest({ counts }: Tally): number {
  return counts.reduce((best, count, k) => (count > counts[best] ? k : best), 0);
}

function codesOf(values: Float64Array, { margin, counts }: Tally): Float64Array {
  const codes = new Float64Array(values.length).fill(Number.NaN);
  for (let code = 0, k = 0; code < counts.length; code++) {
    for (const end = k + counts[code]; k < end; k++) codes[margin.rows[k]] = code;
  }
  return codes;
}

/** Gathers the latent variables of column after column. */
export class Coder {
  readonly latents: Latent[] = [];
  /** What a yes-or-no question becomes. */
  private readonly binary: "sign" | "rank";

  constructor(binary: "sign" | "rank") {
    this.binary = binary;
  }

  /** The column must have an observed value. */
  code(column: ModelledColumn, treatment: Treatment, seen: Tally = tally(column.values)): Coding {
    const { name, values } = column;
    const { margin, distinct, counts } = seen;
    const first = this.latents.length;
    if (distinct.length === 1) return { kind: "constant", first, value: distinct[0] };
    if (treatment.as === "normal") return this.linear(column, margin.sorted);
    if (treatment.as === "nested" && distinct.length > 2) {
      // Rarest first, so that the later questions are put to as many rows as possible.
      const order = [...counts.keys()].sort((a, b) => counts[a] - counts[b]);
      const asked = order.slice(0, -1).map((k) => distinct[k]);
      return this.nest(column, asked, treatment);
    }
    const tied = counts[commonest(seen)] > Math.max(2, HEAVY_TIE * margin.sorted.length);
    const scored =
      treatment.as === "ranks" ? distinct.length > treatment.most : treatment.as === "scores";
    if (scored && !tied) {
      this.latents.push(exactLatent(name, normalScores(values, margin)));
      return { kind: "scores", first, margin };
    }
    const codes = codesOf(values, seen);
    if (treatment.as === "largest") {
      const latent = groupedLatent(name, "choice", codes, distinct.length);
      this.latents.push(...distinct.slice(1).map(() => latent));
      return { kind: "largest", first, values: distinct };
    }
    const kind = distinct.length === 2 || this.binary === "rank" ? this.binary : "cut";
    this.latents.push(groupedLatent(name, kind, codes, distinct.length));
    return { kind: "levels", first, values: distinct };
  }

  /**
   * Asks of each of `asked` in turn whether it is the value, leaving the answer unknown once an
   * earlier one was yes (Robbins 2020, equation 4). Other values get `treatment`.
   */
  nest(column: ModelledColumn, asked: readonly number[], treatment: Treatment): Coding {
    const first = this.latents.length;
    const left = column.values.slice();
    for (const value of asked) {
      const answers = left.slice();
      for (let i = 0; i < left.length; i++) {
        if (!Number.isNaN(left[i])) answers[i] = +(left[i] === value);
        if (left[i] === value) left[i] = Number.NaN;
      }
      this.latents.push(groupedLatent(column.name, this.binary, answers, 2));
    }
    const rest = this.code({ ...column, values: left }, treatment);
    return { kind: "nested", first, values: asked, rest };
  }

  private linear({ name, values }: ModelledColumn, observed: Float64Array): Coding {
    const [centre, scale] = [mean(observed), Math.sqrt(variance(observed))];
    if (!(scale > 0 && scale < Infinity)) {
      const reason = "Its values are too large or too small for their variance to be computed.";
      throw new InputError(`column "${name}"`, reason, "Change its units.");
    }
    this.latents.push(exactLatent(name, scaled(scaled(values, 1, -centre), 1 / scale)));
    return { kind: "linear", first: this.latents.length - 1, centre, scale };
  }
}

/** The latent values of a chain, with the limits and scales at which they are now to be read. */
export interface Reading {
  readonly z: readonly Float64Array[];
  readonly cuts: readonly Float64Array[];
  /** What a latent value is divided by to become a normal score. */
  readonly scales: Float64Array;
}

/** Up to this many levels, a pass for each is faster than a search. */
const FEW_LEVELS = 6;

/** Sets `value` where `z` is above the cut. Arithmetic chooses, since a branch would be mispredicted. */
function setAbove(
  value: number,
  cut: number,
  z: Float64Array,
  rows: Int32Array,
  into: Float64Array,
): void {
  for (let k = 0; k < rows.length; k++) {
    const above = Number(z[rows[k]] > cut) & 1;
    into[k] = above * value + (1 - above) * into[k];
  }
}

function readLevels(
  values: readonly number[],
  cuts: Float64Array,
  z: Float64Array,
  rows: Int32Array,
  into: Float64Array,
): void {
  if (values.length > FEW_LEVELS) {
    for (let k = 0; k < rows.length; k++) into[k] = values[levelAt(cuts, z[rows[k]])];
    return;
  }
  into.fill(values[0]);
  for (let l = 1; l < values.length; l++) setAbove(values[l], cuts[l], z, rows, into);
}

function readLargest(
  first: number,
  values: readonly number[],
  { z }: Reading,
  rows: Int32Array,
  into: Float64Array,
): void {
  const last = values.length - 1;
  for (let k = 0; k < rows.length; k++) {
    let best = last;
    let largest = 0;
    for (let l = 0; l < last; l++) {
      const value = z[first + l][rows[k]];
      best += (l - best) & -Number(value > largest);
      largest = Math.max(largest, value);
    }
    into[k] = values[best];
  }
}

/** Writes the column's values in `rows` to `into`. */
export function read(coding: Coding, state: Reading, rows: Int32Array, into: Float64Array): void {
  const { first } = coding;
  const z = state.z[first];
  if (coding.kind === "constant") into.fill(coding.value);
  else if (coding.kind === "largest") readLargest(first, coding.values, state, rows, into);
  else if (coding.kind === "linear") {
    for (let k = 0; k < rows.length; k++) into[k] = coding.centre + coding.scale * z[rows[k]];
  } else if (coding.kind === "scores") {
    const factor = 1 / state.scales[first];
    for (let k = 0; k < rows.length; k++)
      into[k] = observedValueAt(coding.margin, factor * z[rows[k]]);
  } else if (coding.kind === "levels") {
    readLevels(coding.values, state.cuts[first], z, rows, into);
  } else {
    read(coding.rest, state, rows, into);
    for (let l = coding.values.length - 1; l >= 0; l--)
      setAbove(coding.values[l], state.cuts[first + l][1], state.z[first + l], rows, into);
  }
}
