/** Columns with mean 0 and variance 1 (divisor Σw), and what it takes to undo that. */
export interface Standardised {
  /** Indices of the columns that vary; the other fields follow their order. */
  readonly kept: readonly number[];
  readonly columns: readonly Float64Array[];
  readonly centres: readonly number[];
  readonly scales: readonly number[];
}

/** A spread below this share of the mean is rounding error. */
const CONSTANT = 1e-13;

/** Centres and scales columns, so that a penalty or prior treats them alike whatever their units. */
export function standardise(matrix: readonly Float64Array[], weights?: Float64Array): Standardised {
  const kept: number[] = [];
  const columns: Float64Array[] = [];
  const centres: number[] = [];
  const scales: number[] = [];
  const rows = matrix[0]?.length ?? 0;
  const w = weights ?? new Float64Array(rows).fill(1);
  const store = new Float64Array(rows * matrix.length);
  let total = 0;
  for (let i = 0; i < rows; i++) total += w[i];
  matrix.forEach((x, index) => {
    // Summing differences makes a constant column's mean exact, however many rows it has.
    let shift = 0;
    for (let i = 0; i < rows; i++) shift += w[i] * (x[i] - x[0]);
    const centre = x[0] + shift / total;
    let squares = 0;
    for (let i = 0; i < rows; i++) squares += w[i] * (x[i] - centre) * (x[i] - centre);
    const scale = Math.sqrt(squares / total);
    if (!(scale > CONSTANT * Math.abs(centre))) return;
    const column = store.subarray(index * rows, (index + 1) * rows);
    for (let i = 0; i < rows; i++) column[i] = (x[i] - centre) / scale;
    kept.push(index);
    columns.push(column);
    centres.push(centre);
    scales.push(scale);
  });
  return { kept, columns, centres, scales };
}
