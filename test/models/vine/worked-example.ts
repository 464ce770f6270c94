// The fifteen rows of Flierl (2025, example 2.2.2).
export const COMPLETE = [
  [4.93, 3.22, 2.46, 5.51, 3.01, 4.38, 5.2, 3.64, 4.51, 3.92, 2.69, 4.22, 3.68, 4.29, 2.32],
  [7.58, 5.06, 4.78, 7.38, 6.6, 5.41, 7.66, 5.93, 6.61, 6.93, 5.17, 6.14, 6.46, 6.44, 4.4],
  [1, 0, 0, 1, 0, 1, 1, 1, 1, 1, 0, 0, 1, 0, 0],
].map((column) => Float64Array.from(column));

/** The rows that each column lacks, counted from 1. */
const HOLES = [[], [4, 8, 9], [9, 14]];
export const INCOMPLETE = COMPLETE.map((column, j) =>
  column.map((value, i) => (HOLES[j].includes(i + 1) ? Number.NaN : value)),
);
