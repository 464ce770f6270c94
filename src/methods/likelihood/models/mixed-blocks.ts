// The rows of a logistic mixed model, split into blocks that share no random effect.
//
// A point holds the coefficients of orthonormal predictors, then each grouping's standard
// deviation. These multiply standard normal effects and may have either sign, so that a variance
// of zero is an ordinary maximum.
import { categorise, isModelled } from "../../../data/column.js";
import type { Dataset } from "../../../data/dataset.js";
import { InputError } from "../../../numerics/errors.js";
import { gather } from "../../../numerics/vectors.js";

export interface Block {
  readonly columns: readonly Float64Array[];
  readonly outcome: Float64Array;
  /** Row by row, the index of its effect from each grouping. */
  readonly effects: Int32Array;
  /** The grouping of each effect. */
  readonly groupings: Int32Array;
}

/** A block's curvature is a dense matrix, factorised at every step. */
const MOST_EFFECTS = 400;

/** Each row's group, numbered from 0. Identifiers held as text serve too. */
export function groupCodes(data: Dataset, name: string): Float64Array {
  const column = data.column(name);
  if (isModelled(column)) return categorise(name, column.values).values;
  const codes = new Map([...new Set(column.cells)].map((cell, code) => [cell, code]));
  return Float64Array.from(column.cells, (cell) => codes.get(cell) as number);
}

export function blocksOf(
  columns: readonly Float64Array[],
  outcome: Float64Array,
  groups: readonly Float64Array[],
): Block[] {
  const count = outcome.length;
  const idOf = (row: number, g: number): number => g * count + groups[g][row];
  const parents = Int32Array.from({ length: groups.length * count }, (_, id) => id);
  const rootOf = (start: number): number => {
    let id = start;
    while (parents[id] !== id) id = parents[id] = parents[parents[id]];
    return id;
  };
  for (let row = 0; row < count; row++)
    for (let g = 1; g < groups.length; g++) parents[rootOf(idOf(row, g))] = rootOf(idOf(row, 0));
  const members = new Map<number, number[]>();
  for (let row = 0; row < count; row++) {
    const root = rootOf(idOf(row, 0));
    if (!members.get(root)?.push(row)) members.set(root, [row]);
  }
  return [...members.values()].map((rows) => {
    const ids = rows.flatMap((row) => groups.map((_, g) => idOf(row, g)));
    const places = new Map([...new Set(ids)].map((id, place) => [id, place]));
    if (places.size > MOST_EFFECTS) {
      const reason = `The groupings link ${places.size} random effects together, and the limit is ${MOST_EFFECTS}.`;
      throw new InputError("option groups", reason, "Leave out a grouping that links the others.");
    }
    return {
      columns: columns.map((column) => gather(column, rows)),
      outcome: gather(outcome, rows),
      effects: Int32Array.from(ids, (id) => places.get(id) as number),
      groupings: Int32Array.from(places.keys(), (id) => Math.floor(id / count)),
    };
  });
}
