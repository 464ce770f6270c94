// Imputation cells for a user who names none.
import { type CategoricalColumn, isCategorical, type ModelledColumn } from "../../data/column.js";
import { lowerBound } from "../../numerics/order.js";

/** A cell must keep this many respondents for each column that it has holes in. */
export const FEWEST_DONORS = 10;

/** A categorical column as it is, and a numeric one cut at its quartiles. */
function grouped(column: ModelledColumn): CategoricalColumn {
  if (isCategorical(column)) return column;
  const sorted = column.values.slice().sort();
  const quartiles = [1, 2, 3].map((k) => sorted[Math.ceil((k * sorted.length) / 4) - 1]);
  const limits = Float64Array.from(new Set(quartiles));
  return {
    name: `quarter of ${column.name}`,
    type: "ordinal",
    levels: [1, 2, 3, 4],
    values: column.values.map((value) => lowerBound(limits, value)),
  };
}

interface Partition {
  readonly cellOf: Int32Array;
  readonly count: number;
}

function refined({ cellOf, count }: Partition, { values }: CategoricalColumn): Partition {
  const numbers = new Map<number, number>();
  const own = new Int32Array(cellOf.length);
  for (let row = 0; row < own.length; row++) {
    const key = cellOf[row] + count * values[row];
    own[row] = numbers.get(key) ?? numbers.size;
    numbers.set(key, own[row]);
  }
  return { cellOf: own, count: numbers.size };
}

/** The BIC of a model with one mean, or one set of shares, for each cell; infinite if a cell is too thin. */
function criterion(column: ModelledColumn, { cellOf, count }: Partition): number {
  const { values } = column;
  const levels = isCategorical(column) ? column.levels.length : 0;
  if (count * FEWEST_DONORS > values.length && count > 1) return Infinity;
  const [sizes, holes, means] = [0, 1, 2].map(() => new Float64Array(count));
  const tallies = new Float64Array(count * levels);
  let [observed, squares] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    const cell = cellOf[row];
    if (Number.isNaN(values[row])) {
      holes[cell]++;
      continue;
    }
    observed++;
    const deviation = values[row] - means[cell];
    means[cell] += deviation / ++sizes[cell];
    squares += deviation * (values[row] - means[cell]);
    if (levels > 0) tallies[cell * levels + values[row]]++;
  }
  if (count > 1 && sizes.some((size, cell) => holes[cell] > 0 && size < FEWEST_DONORS))
    return Infinity;
  const deviance =
    levels > 0
      ? tallies.reduce(
          (total, tally, k) =>
            tally > 0 ? total - 2 * tally * Math.log(tally / sizes[Math.floor(k / levels)]) : total,
          0,
        )
      : observed * Math.log(squares + Number.MIN_VALUE);
  return deviance + count * Math.max(levels - 1, 1) * Math.log(observed);
}

/** Adds complete columns one at a time, for as long as the cells predict the targets better by BIC. */
export function chooseCells(
  targets: readonly ModelledColumn[],
  complete: readonly ModelledColumn[],
): CategoricalColumn[] {
  const scored = (partition: Partition): Partition & { score: number } => ({
    ...partition,
    score: targets.reduce((total, column) => total + criterion(column, partition), 0),
  });
  const candidates = complete.map(grouped);
  const chosen: CategoricalColumn[] = [];
  let present = scored({ cellOf: new Int32Array(targets[0].values.length), count: 1 });
  for (;;) {
    let [best, next] = [present, undefined as CategoricalColumn | undefined];
    for (const column of candidates.filter((candidate) => !chosen.includes(candidate))) {
      const trial = scored(refined(present, column));
      if (trial.score < best.score) [best, next] = [trial, column];
    }
    if (!next) return chosen;
    chosen.push(next);
    present = best;
  }
}
