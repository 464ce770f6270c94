// Lays the cells' donations out as rows, one for each way of completing an original row.
import type { ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { type DonorGroup, requireRoom } from "./donor-groups.js";

export interface Layout {
  readonly data: Dataset;
  readonly rows: Int32Array;
  /** Where each original row's completions begin. */
  readonly firstRows: Int32Array;
  /** Each row's sampling weight times the groups' present fractions. */
  weigh(samplingWeights: Float64Array, into?: Float64Array): Float64Array;
}

function completionsOf(units: number, groups: readonly DonorGroup[]): Float64Array {
  const counts = new Float64Array(units).fill(1);
  for (const { recipients, offsets } of groups)
    recipients.forEach((row, j) => {
      counts[row] *= offsets[j + 1] - offsets[j];
    });
  return counts;
}

/** For one group, each row that it has a part in and the entry that the row takes. */
interface Placement {
  readonly group: DonorGroup;
  readonly places: Int32Array;
  readonly entries: Int32Array;
}

/** A row that is in several groups gets every combination of their donors, as digits make numbers. */
function placementsOf(
  groups: readonly DonorGroup[],
  counts: Float64Array,
  firstRows: Int32Array,
): Placement[] {
  const strides = counts.slice();
  return groups.map((group) => {
    const { recipients, offsets } = group;
    const places = new Int32Array(recipients.reduce((total, row) => total + counts[row], 0));
    const entries = new Int32Array(places.length);
    let at = 0;
    recipients.forEach((row, j) => {
      const size = offsets[j + 1] - offsets[j];
      strides[row] /= size;
      for (let k = 0; k < counts[row]; k++, at++) {
        places[at] = firstRows[row] + k;
        entries[at] = offsets[j] + (Math.floor(k / strides[row]) % size);
      }
    });
    return { group, places, entries };
  });
}

function completed(data: Dataset, rows: Int32Array, placements: readonly Placement[]): Dataset {
  // The rows taken are a fresh copy, so their holes can be filled in place.
  const taken = data.take(rows);
  for (const { group, places, entries } of placements) {
    for (const { column } of group.items) {
      const { values } = taken.column(column.name) as ModelledColumn;
      for (let at = 0; at < places.length; at++)
        values[places[at]] = column.values[group.donors[entries[at]]];
    }
  }
  return taken;
}

/** Values from different groups are independent: their fractions multiply. */
export function layOut(data: Dataset, groups: readonly DonorGroup[]): Layout {
  const counts = completionsOf(data.rowCount, groups);
  const total = counts.reduce((sum, count) => sum + count, 0);
  requireRoom(
    total,
    "Use fewer donors, or give the columns the same cells so that they share donors.",
  );
  const rows = new Int32Array(total);
  const firstRows = new Int32Array(data.rowCount);
  for (let row = 0, end = 0; row < data.rowCount; row++) {
    firstRows[row] = end;
    for (let k = 0; k < counts[row]; k++) rows[end++] = row;
  }
  const placements = placementsOf(groups, counts, firstRows);
  const weigh = (
    samplingWeights: Float64Array,
    into: Float64Array = new Float64Array(total),
  ): Float64Array => {
    for (let r = 0; r < total; r++) into[r] = samplingWeights[rows[r]];
    for (const { group, places, entries } of placements) {
      const { fractions } = group;
      for (let at = 0; at < places.length; at++) into[places[at]] *= fractions[entries[at]];
    }
    return into;
  };
  return { data: completed(data, rows, placements), rows, firstRows, weigh };
}
