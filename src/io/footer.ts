import { readNumber } from "../data/number-text.js";
import type { RawColumn } from "../data/raw-column.js";
import { warning } from "../numerics/errors.js";
import type { Report } from "./notices.js";
import { currentRow, extent, type Grid, quoteRow, type RowCursor } from "./row-cursor.js";

const TOTAL = /^((grand )?totals?|sum):?$/i;
const REMARK = /^#|^\P{L}*\p{L}.*[\s:]/u;
/** Totals are often rounded, but seldom to fewer than three digits. */
const ROUNDING = 5e-3;

function lastWideLine(cursor: RowCursor): number {
  let last = 0;
  while (cursor.next()) if (extent(cursor) > 1) last = cursor.line;
  return last;
}

function addsUp(cell: string, column: RawColumn | undefined): boolean {
  const total = readNumber(cell)?.[column?.mark ?? "."];
  if (!column || !total) return false;
  let sum = column.numbers.reduce((so, x) => so + (x || 0), 0);
  for (const { text, count } of column.entries)
    sum += count * (readNumber(text)?.[column.mark] || 0);
  return Math.abs(sum - total) <= ROUNDING * Math.abs(total);
}

/**
 * Returns a test of whether the cursor has left the data: for notes set apart below the table, or
 * a last row that is labelled as a total and does add up a column read so far.
 */
export function footerFinder(
  grid: Grid,
  columns: readonly RawColumn[],
  report: Report,
): (cursor: RowCursor, afterGap: boolean) => boolean {
  let end: number | undefined;
  return (cursor, afterGap) => {
    const first = cursor.text(0).trim();
    const apart = afterGap || (cursor.width === 1 && !cursor.ragged);
    const remark = apart && extent(cursor) === 1 && REMARK.test(first);
    if (!remark && !TOTAL.test(first)) return false;
    end ??= lastWideLine(grid.open());
    if (cursor.line < end) return false;
    const row = currentRow(cursor);
    const place = `${grid.unit} ${row.line}`;
    if (!remark && !row.cells.some((cell, j) => addsUp(cell, columns[j]))) {
      const message = `The last row (${place}) is labelled "${first}" but adds up no column, so it was read as data.`;
      report(warning("suspected-total", message));
      return false;
    }
    const message = `Everything from ${place} on, starting ${quoteRow(row)}, was skipped as a footer.`;
    report(warning("skipped-footer", message));
    return true;
  };
}
