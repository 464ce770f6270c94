import { indices } from "../../numerics/order.js";
import { gather } from "../../numerics/vectors.js";
import { patternedRows } from "../patterned-rows.js";
import { type Layout, layoutOf, type MixtureData } from "./model.js";

/** The rows of a block, from `from` up to `to`, that lack the same numeric outcomes. */
export interface Run {
  readonly from: number;
  readonly to: number;
  readonly missing: Int32Array;
}

/** Few enough rows for all components' columns to stay in the processor's cache. */
export interface Block {
  /** Its first row's position among the sorted rows. */
  readonly first: number;
  readonly count: number;
  /** The length of its columns: `count` rounded up to a multiple of 8. */
  readonly stride: number;
  /** Regressors, outcomes and gates, by column, with 0 in holes and padding. */
  readonly values: Float64Array;
  readonly runs: readonly Run[];
}

/** Some rows of the data, sorted by pattern of missingness and cut into blocks. */
export interface BlockedRows {
  readonly data: MixtureData;
  readonly layout: Layout;
  /** The row of the data that each sorted row is. */
  readonly source: Int32Array;
  readonly blocks: readonly Block[];
  /** Each category's codes by sorted row, with −1 where missing. */
  readonly codes: readonly Int32Array[];
}

/** Not a power of two, whose columns would compete for cache lines. */
const MOST_ROWS = 248;

function sortByPattern(data: MixtureData, rows: Int32Array): [Int32Array, Run[]] {
  if (data.outcomes.length === 0)
    return [rows, [{ from: 0, to: rows.length, missing: new Int32Array(0) }]];
  const { source, starts, missing, missingStarts } = patternedRows(
    data.outcomes.map((column) => gather(column, rows)),
  );
  const runs = Array.from({ length: starts.length - 1 }, (_, k) => ({
    from: starts[k],
    to: starts[k + 1],
    missing: missing.subarray(missingStarts[k], missingStarts[k + 1]),
  }));
  return [source.map((position) => rows[position]), runs];
}

export function blockedRows(
  data: MixtureData,
  rows: Int32Array = indices(data.gates[0].length),
): BlockedRows {
  const [source, patterns] = sortByPattern(data, rows);
  const columns = [...data.regressors, ...data.outcomes, ...data.gates];
  const length = 8 * Math.ceil(source.length / Math.ceil(source.length / MOST_ROWS) / 8);
  const blocks: Block[] = [];
  for (let first = 0, next = 0; first < source.length; first += length) {
    const count = Math.min(length, source.length - first);
    const stride = (count + 7) & ~7;
    const values = new Float64Array(columns.length * stride);
    columns.forEach((column, j) => {
      for (let i = 0; i < count; i++) values[j * stride + i] = column[source[first + i]] || 0;
    });
    const runs: Run[] = [];
    for (let from = 0; from < count; ) {
      while (patterns[next].to <= first + from) next++;
      const to = Math.min(count, patterns[next].to - first);
      runs.push({ from, to, missing: patterns[next].missing });
      from = to;
    }
    blocks.push({ first, count, stride, values, runs });
  }
  const codes = data.categories.map((category) =>
    source.map((row) => (Number.isNaN(category.codes[row]) ? -1 : category.codes[row])),
  );
  return { data, layout: layoutOf(data), source, blocks, codes };
}
