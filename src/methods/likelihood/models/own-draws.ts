// Imputed values for a user's own density: every level of a category, and draws of anything else.
import { isCategorical } from "../../../data/column.js";
import type { Dataset } from "../../../data/dataset.js";
import { FitError, InputError } from "../../../numerics/errors.js";
import type { RandomStream } from "../../../numerics/random.js";
import { filled, gather, mean, variance } from "../../../numerics/vectors.js";
import { repeatedRows } from "../completion.js";
import { drawStandardT, requireRoom, standardT, standardTTail } from "../proposal.js";

export const VARIABLE_KINDS = ["fixed", "continuous", "count", "categorical", "latent"] as const;
export type VariableKind = (typeof VARIABLE_KINDS)[number];

/** A variable with missing values. It has `choices`, or else a t proposal for each row. */
export interface Hole {
  readonly name: string;
  readonly values: Float64Array;
  readonly choices?: readonly number[];
  readonly whole: boolean;
  readonly centres: Float64Array;
  readonly spreads: Float64Array;
}

/** One lucky draw can hold all of a row's weight, so a spread shrinks by no more than this at once. */
const MOST_SHRINKAGE = 0.25;
/** A count's proposal must reach the neighbouring counts. */
const LEAST_COUNT_SPREAD = 1;
/** Each completed row is an object, so there is room for fewer than with a built-in model. */
const COST_PER_ROW = 10;

export function holesOf(data: Dataset, variables: Readonly<Record<string, VariableKind>>): Hole[] {
  const { rowCount } = data;
  return Object.entries(variables).flatMap(([name, kind]): Hole[] => {
    const column = kind === "latent" ? undefined : data.modelled(name);
    const values = column?.values ?? filled(rowCount, Number.NaN);
    const seen = values.filter((value) => !Number.isNaN(value));
    if (seen.length === rowCount) return [];
    if (column && isCategorical(column) && kind !== "categorical") {
      const remedy = `Call it categorical in the likelihood, or declare the column ${kind}.`;
      throw new InputError(`column "${name}"`, `It is ${column.type}, not ${kind}.`, remedy);
    }
    const [centre, spread] = column ? [mean(seen), Math.sqrt(variance(seen))] : [0, 1];
    if (!(spread > 0)) throw new FitError(`${name} has fewer than two distinct observed values.`);
    const levels = column && isCategorical(column) ? column.levels.keys() : new Set(seen);
    const choices = kind === "categorical" ? [...levels] : undefined;
    const [centres, spreads] = [filled(rowCount, centre), filled(rowCount, spread)];
    return [{ name, values, choices, whole: kind === "count", centres, spreads }];
  });
}

export interface OwnDraws {
  readonly rows: Int32Array;
  readonly values: ReadonlyMap<string, Float64Array>;
  /** −log(m h) for each completed row. */
  readonly offsets: Float64Array;
  /** For each input row, whether any of its values is drawn. */
  readonly sampled: readonly boolean[];
}

/** A value and the logarithm of its proposal density. A count is a folded and rounded t. */
function drawValue(hole: Hole, row: number, random: RandomStream): [number, number] {
  const centre = hole.centres[row];
  const spread = hole.whole ? Math.max(hole.spreads[row], LEAST_COUNT_SPREAD) : hole.spreads[row];
  const t = drawStandardT(random);
  if (!hole.whole) return [centre + spread * t, Math.log(standardT(t) / spread)];
  const count = Math.abs(Math.round(centre + spread * t));
  const mass = (k: number): number => {
    const gap = Math.abs(k - centre);
    return standardTTail((gap - 0.5) / spread) - standardTTail((gap + 0.5) / spread);
  };
  return [count, Math.log(mass(count) + (count > 0 ? mass(-count) : 0))];
}

/** A row gets `m` draws, or one if it needs none, for each combination of its missing categories. */
export function imputeHoles(
  rowCount: number,
  holes: readonly Hole[],
  m: number,
  random: RandomStream,
): OwnDraws {
  const lacking = Array.from({ length: rowCount }, (_, row) =>
    holes.filter(({ values }) => Number.isNaN(values[row])),
  );
  const sampled = lacking.map((own) => own.some(({ choices }) => !choices));
  const counts = lacking.map((own, row) =>
    own.reduce((count, { choices }) => count * (choices?.length ?? 1), sampled[row] ? m : 1),
  );
  requireRoom(COST_PER_ROW * counts.reduce((total, count) => total + count, 0));
  const rows = repeatedRows(rowCount, (row) => counts[row]);
  const values = new Map(holes.map((hole) => [hole.name, gather(hole.values, rows)]));
  const offsets = new Float64Array(rows.length);
  for (let k = 0, first = 0; k < rows.length; k++) {
    const row = rows[k];
    if (row !== rows[first]) first = k;
    let combination = k - first;
    if (sampled[row]) offsets[k] = -Math.log(m);
    for (const hole of lacking[row]) {
      const { choices } = hole;
      const [value, logDensity] = choices
        ? [choices[combination % choices.length], 0]
        : drawValue(hole, row, random);
      if (choices) combination = Math.floor(combination / choices.length);
      (values.get(hole.name) as Float64Array)[k] = value;
      offsets[k] -= logDensity;
    }
  }
  return { rows, values, offsets, sampled };
}

/** Moves each row's proposal to the mean and spread of its fractionally weighted values. */
export function recentre(
  holes: readonly Hole[],
  { rows, values }: OwnDraws,
  fractions: Float64Array,
): void {
  for (const { name, choices, centres, spreads } of holes) {
    if (choices) continue;
    const drawn = values.get(name) as Float64Array;
    const squares = new Float64Array(centres.length);
    const before = centres.slice();
    centres.fill(0);
    for (let k = 0; k < rows.length; k++) centres[rows[k]] += fractions[k] * drawn[k];
    for (let k = 0; k < rows.length; k++)
      squares[rows[k]] += fractions[k] * (drawn[k] - centres[rows[k]]) ** 2;
    for (let row = 0; row < spreads.length; row++) {
      // A centre that moved far may have further to go.
      const move = Math.abs(centres[row] - before[row]) / 2;
      spreads[row] = Math.max(Math.sqrt(squares[row]), MOST_SHRINKAGE * spreads[row], move);
    }
  }
}
