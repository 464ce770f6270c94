// Percentile-rank scoring, as LSEG rates firms on sustainability (Flierl 2025, section 6.1).
import type { Dataset } from "../data/dataset.js";
import { completeDataset, type Imputations } from "../data/imputations.js";
import { empiricalMargin } from "../models/margins.js";
import { InputError } from "../numerics/errors.js";
import { addScaled } from "../numerics/vectors.js";
import { hasOrder } from "./cross-table.js";

/** The columns that count towards a score, by which end of each is the better. */
export interface Polarities {
  /** Larger numbers, later levels or true. */
  readonly higher?: readonly string[];
  readonly lower?: readonly string[];
}

/** Sums of ranks this close are equal but for rounding. */
const TIE = 1e-10;

/** The share of the observed values below each, with ties counting half; 0 where it is missing. */
export function percentileRanks(values: Float64Array, tie: number = 0): Float64Array {
  const { sorted, rows } = empiricalMargin(values);
  const ranks = new Float64Array(values.length);
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && sorted[end] - sorted[start] <= tie) end++;
    for (let k = start; k < end; k++) ranks[rows[k]] = (start + end) / 2 / sorted.length;
  }
  return ranks;
}

/** A column's points. Of a binary one only the better level earns any, and a gap counts as the other. */
export function itemScores(data: Dataset, name: string, sign: 1 | -1): Float64Array {
  const column = data.modelled(name);
  if (column.type === "nominal" && !hasOrder(column)) {
    const remedy = "Declare it ordinal, with its levels from lowest to highest.";
    throw new InputError(`column "${name}"`, "Its categories have no order to rank by.", remedy);
  }
  if (column.type !== "binary") return percentileRanks(column.values.map((x) => sign * x));
  const earns = column.values.map((code) => +(code === +(sign > 0)));
  return percentileRanks(earns).map((rank, row) => rank * earns[row]);
}

/** The percentile rank of each row's total of points. */
export function scoreRows(data: Dataset, { higher = [], lower = [] }: Polarities): Float64Array {
  const names = [...higher, ...lower];
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined)
    throw new InputError(
      `column "${twice}"`,
      "It is named twice.",
      "Name it under higher or lower, once.",
    );
  if (names.length === 0)
    throw new InputError("the score", "It has no column.", "Name some under higher or lower.");
  const totals = new Float64Array(data.rowCount);
  for (const name of names)
    addScaled(totals, 1, itemScores(data, name, higher.includes(name) ? 1 : -1));
  return percentileRanks(totals, TIE);
}

export interface PercentileScores {
  /** One for each row, between 0 and 1. */
  readonly scores: Float64Array;
  /** The rows' scores in each completed dataset, or in the data as they stand. */
  readonly draws: readonly Float64Array[];
}

/** With imputations, the final score is the percentile rank of a row's scores summed over them. */
export function scoreImputations(
  imputations: Imputations,
  polarities: Polarities,
): PercentileScores {
  const { m, original } = imputations;
  const draws = Array.from({ length: Math.max(m, 1) }, (_, index) =>
    scoreRows(m > 0 ? completeDataset(imputations, index) : original, polarities),
  );
  const totals = new Float64Array(original.rowCount);
  for (const draw of draws) addScaled(totals, 1, draw);
  return { scores: percentileRanks(totals, TIE), draws };
}
