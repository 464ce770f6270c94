import { Dataset } from "../data/dataset.js";
import { missingPatterns } from "../data/patterns.js";

/** Incomplete numeric rows sorted by pattern, in flat arrays that pass cheaply between threads. */
export interface PatternedRows {
  /** The number of columns. */
  readonly size: number;
  /** Row by row, with 0 where missing, so that a dot product sums over the observed columns. */
  readonly values: Float64Array;
  /** The row of the input that each row comes from. */
  readonly source: Int32Array;
  /** Pattern g has the rows from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: Int32Array;
  /** Pattern g lacks the columns in `missing`, from `missingStarts[g]` up to the next start. */
  readonly missing: Int32Array;
  readonly missingStarts: Int32Array;
}

/** Sorts the rows of columns that have NaN where missing. */
export function patternedRows(columns: readonly Float64Array[]): PatternedRows {
  const size = columns.length;
  const data = new Dataset(
    columns.map((values, j) => ({ name: String(j), type: "continuous", values })),
  );
  const patterns = missingPatterns(data);
  const source = new Int32Array(data.rowCount);
  const starts = new Int32Array(patterns.length + 1);
  const missingStarts = new Int32Array(patterns.length + 1);
  const missing = new Int32Array(patterns.reduce((sum, each) => sum + each.missing.length, 0));
  const values = new Float64Array(data.rowCount * size);
  patterns.forEach((pattern, g) => {
    const { rows, observed } = pattern;
    source.set(rows, starts[g]);
    missing.set(pattern.missing, missingStarts[g]);
    starts[g + 1] = starts[g] + rows.length;
    missingStarts[g + 1] = missingStarts[g] + pattern.missing.length;
    for (let i = 0, at = starts[g] * size; i < rows.length; i++, at += size) {
      for (const j of observed) values[at + j] = columns[j][rows[i]];
    }
  });
  return { size, values, source, starts, missing, missingStarts };
}
