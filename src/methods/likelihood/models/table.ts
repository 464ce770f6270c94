import { type CategoricalColumn, categorise, isCategorical } from "../../../data/column.js";
import type { Dataset } from "../../../data/dataset.js";
import { FitError, InputError, warning } from "../../../numerics/errors.js";
import { dot, filled, scaled, squared, sum } from "../../../numerics/vectors.js";
import { respondentsOf } from "../../respondents.js";
import { repeatedRows } from "../completion.js";
import type { Completion, LikelihoodModel } from "../model.js";

/** The information matrix is dense, and is found by differences. */
const MOST_CELLS = 150;
/** A cell expected to hold less than this many rows has been estimated as empty. */
const EMPTY = 1e-4;

/** A column with only the levels that occur. */
function categoriesOf(data: Dataset, name: string): CategoricalColumn {
  const given = data.modelled(name);
  if (given.type === "continuous") {
    const remedy = "Declare it nominal, or choose the model bivariate-normal.";
    throw new InputError(`column "${name}"`, "It is continuous, so it has no categories.", remedy);
  }
  const found = categorise(name, given.values);
  if (found.levels.length < 2) throw new FitError(`${name} takes fewer than two values.`);
  return found;
}

/** pᵢⱼ − pᵢ₊ p₊ⱼ for all but the last row and column. */
function dependence(p: Float64Array, height: number, width: number): Float64Array {
  const [byRow, byColumn] = [new Float64Array(height), new Float64Array(width)];
  p.forEach((share, cell) => {
    byRow[Math.floor(cell / width)] += share;
    byColumn[cell % width] += share;
  });
  return Float64Array.from({ length: (height - 1) * (width - 1) }, (_, k) => {
    const [i, j] = [Math.floor(k / (width - 1)), k % (width - 1)];
    return p[i * width + j] - byRow[i] * byColumn[j];
  });
}

/** The rows that are alike, with the cells in which they could lie. */
interface Pattern {
  readonly cells: readonly number[];
  count: number;
}

function patternsOf(a: CategoricalColumn, b: CategoricalColumn): Pattern[] {
  const possible = ({ values, levels }: CategoricalColumn, row: number): number[] =>
    Number.isNaN(values[row]) ? [...levels.keys()] : [values[row]];
  const known = new Map<string, Pattern>();
  return Array.from(a.values, (value, row) => {
    const key = `${value} ${b.values[row]}`;
    const pattern = known.get(key) ?? {
      cells: possible(a, row).flatMap((i) => possible(b, row).map((j) => i * b.levels.length + j)),
      count: 0,
    };
    known.set(key, pattern);
    pattern.count++;
    return pattern;
  });
}

/**
 * A two-way table with partly classified rows (Yang and Kim 2016, example 3). Every possible cell
 * is imputed, so the likelihood is exact. Probabilities are proportional to the squares of the free
 * parameters, with the fullest cell's fixed at 1, which lets an empty cell be an ordinary maximum.
 */
export function tableModel(data: Dataset, names: readonly string[]): LikelihoodModel {
  const [a, b] = names.map((name) => categoriesOf(data, name));
  const [height, width] = [a.levels.length, b.levels.length];
  if (height * width > MOST_CELLS) {
    const reason = `The table has ${height * width} cells, and the limit is ${MOST_CELLS}.`;
    throw new InputError("option columns", reason, "Group some levels.");
  }
  respondentsOf(data, names);
  const byRow = patternsOf(a, b);
  const patterns = [...new Set(byRow)].filter(({ cells }) => cells.length < height * width);
  const size = patterns.reduce((total, { count }) => total + count, 0);
  const counts = filled(height * width, 0.5);
  for (const { cells, count } of patterns) if (cells.length === 1) counts[cells[0]] += count;
  const fullest = counts.indexOf(Math.max(...counts));
  const free = (all: Float64Array): Float64Array => all.filter((_, cell) => cell !== fullest);
  const roots = (point: Float64Array): Float64Array =>
    Float64Array.of(...point.subarray(0, fullest), 1, ...point.subarray(fullest));
  const report = (point: Float64Array): Float64Array => {
    const squares = squared(roots(point));
    return scaled(squares, 1 / sum(squares));
  };
  const originals = names.map((name) => data.modelled(name));
  const [rowLabels, columnLabels] = [a, b].map(({ levels }, j) => {
    const column = originals[j];
    return levels.map((code) => (isCategorical(column) ? column.levels[code as number] : code));
  });
  const terms = rowLabels.flatMap((row) => columnLabels.map((column) => `p_${row}_${column}`));

  const completion = (): Completion => {
    const rows = repeatedRows(data.rowCount, (row) => byRow[row].cells.length);
    const cells = Float64Array.from(byRow.flatMap((pattern) => pattern.cells));
    const values = [
      cells.map((cell) => a.levels[Math.floor(cell / width)] as number),
      cells.map((cell) => b.levels[cell % width] as number),
    ];
    const logRatios = (point: Float64Array): Float64Array => {
      const logs = report(point).map(Math.log);
      return cells.map((cell) => logs[cell]);
    };
    const columns = originals.map((column, j) => ({ ...column, values: values[j] }));
    return { rows, columns, logRatios };
  };

  return {
    columns: names,
    terms,
    report,
    start: free(counts.map((count) => Math.sqrt(count / counts[fullest]))),
    scales: filled(counts.length - 1, 0.5 / Math.sqrt(counts[fullest])),
    surface(point) {
      const s = roots(point);
      const total = dot(s, s);
      const gradient = scaled(s, (-2 * size) / total);
      let value = 0;
      for (const { cells, count } of patterns) {
        const mass = cells.reduce((part, cell) => part + s[cell] ** 2, 0);
        value += count * Math.log(mass / total);
        for (const cell of cells) gradient[cell] += (2 * count * s[cell]) / mass;
      }
      return { value, gradient: free(gradient) };
    },
    size,
    hypotheses: new Map([["independence", (p) => dependence(p, height, width)]]),
    completion,
    diagnostics: [],
    review: (p) =>
      terms
        .filter((_, cell) => p[cell] * size < EMPTY)
        .map((term) =>
          warning(
            "boundary-estimate",
            `${term} is estimated as 0, where its standard error and Wald inference do not hold.`,
          ),
        ),
  };
}
