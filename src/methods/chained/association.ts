import type { Variable } from "./variable.js";

/** Enough rows to rank predictors; more would only cost time. */
const MOST_ROWS = 4000;

/** Values with NaN where missing; `groups` is the number of levels, or 0 for numbers. */
export interface Measure {
  readonly values: Float64Array;
  readonly groups: number;
  readonly centre: number;
}

/** Ordinal and binary codes count as numbers. */
export function measureOf(variable: Variable): Measure {
  const grouped = variable.type === "nominal";
  const { values, levels, value } = variable;
  return { values, groups: grouped ? levels.length : 0, centre: value.centre };
}

/** At most `most` of `rows`, spread by the golden ratio so that no period is in step. */
export function thinned(rows: Int32Array, most: number = MOST_ROWS): Int32Array {
  if (rows.length <= most) return rows;
  const step = rows.length / most;
  const chosen = new Int32Array(most);
  for (let i = 0; i < most; i++) {
    const offset = i * 0.618034;
    chosen[i] = rows[Math.floor((i + offset - Math.floor(offset)) * step)];
  }
  return chosen;
}

/** The share of variance explained, with the rows and terms that it took. */
type Explained = readonly [share: number, rows: number, terms: number];

function byLine(a: Measure, b: Measure, rows: Int32Array): Explained {
  let [n, sx, sy, sxx, syy, sxy] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < rows.length; i++) {
    const x = a.values[rows[i]] - a.centre;
    const y = b.values[rows[i]] - b.centre;
    if (Number.isNaN(x + y)) continue;
    n++;
    sx += x;
    sy += y;
    sxx += x * x;
    syy += y * y;
    sxy += x * y;
  }
  const product = sxy - (sx * sy) / n;
  return [(product / (sxx - (sx * sx) / n)) * (product / (syy - (sy * sy) / n)), n, 1];
}

/** The squared correlation ratio. */
function byGroups(numbers: Measure, groups: Measure, rows: Int32Array): Explained {
  const [counts, totals] = [new Float64Array(groups.groups), new Float64Array(groups.groups)];
  let [n, total, squares, between, used] = [0, 0, 0, 0, 0];
  for (let i = 0; i < rows.length; i++) {
    const y = numbers.values[rows[i]] - numbers.centre;
    const group = groups.values[rows[i]];
    if (Number.isNaN(y + group)) continue;
    n++;
    total += y;
    squares += y * y;
    counts[group]++;
    totals[group] += y;
  }
  counts.forEach((count, group) => {
    if (count === 0) return;
    between += totals[group] ** 2 / count;
    used++;
  });
  return [(between - total ** 2 / n) / (squares - total ** 2 / n), n, used - 1];
}

/** The square of Cramér's V. */
function byTable(a: Measure, b: Measure, rows: Int32Array): Explained {
  const cells = new Map<number, number>();
  const margins = [new Float64Array(a.groups), new Float64Array(b.groups)];
  let n = 0;
  for (const row of rows) {
    const cell = a.values[row] * b.groups + b.values[row];
    if (Number.isNaN(cell)) continue;
    n++;
    cells.set(cell, (cells.get(cell) ?? 0) + 1);
    margins[0][a.values[row]]++;
    margins[1][b.values[row]]++;
  }
  let inertia = -1;
  for (const [cell, count] of cells) {
    inertia += count ** 2 / (margins[0][Math.floor(cell / b.groups)] * margins[1][cell % b.groups]);
  }
  const sizes = margins.map((margin) => margin.filter((count) => count > 0).length - 1);
  return [inertia / Math.min(...sizes), n, Math.max(...sizes)];
}

/**
 * The strength of association, from 0 to 1, on those of `rows` where both are observed: the
 * absolute correlation or its counterpart for categories, less what their number explains by chance.
 */
export function association(a: Measure, b: Measure, rows: Int32Array): number {
  if (a.groups > b.groups) return association(b, a, rows);
  const explain = b.groups === 0 ? byLine : a.groups === 0 ? byGroups : byTable;
  const [share, count, terms] = explain(a, b, rows);
  if (!Number.isFinite(share) || count < terms + 2) return 0;
  const adjusted = 1 - ((1 - share) * (count - 2)) / (count - 1 - terms);
  return Math.sqrt(Math.min(Math.max(adjusted, 0), 1));
}
