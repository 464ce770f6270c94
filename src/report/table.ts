import type { Verdict } from "../study/verdict.js";

export interface TableCell {
  readonly text: string;
  /** The printed value that it is compared with. */
  readonly published?: string;
  readonly verdict?: Verdict;
}

export interface TableRow {
  readonly labels: readonly string[];
  readonly cells: readonly (TableCell | undefined)[];
}

/** A table ready for any renderer. All text in it is plain, and is escaped when rendered. */
export interface Table {
  readonly title?: string;
  /** Headings of the columns that label the rows. */
  readonly rowHeadings: readonly string[];
  /** Each column's headings, outermost first. */
  readonly columns: readonly (readonly string[])[];
  readonly rows: readonly TableRow[];
  readonly notes: readonly string[];
}

/** Verdicts other than `agrees` are marked by a character, so that colour is never needed. */
export const VERDICT_MARKS: Readonly<Record<Verdict, string>> = {
  agrees: "",
  consistent: "~",
  differs: "!",
  excepted: "x",
  "not-run": "?",
};

export function cellText(cell: TableCell | undefined): string {
  if (cell?.published === undefined) return cell?.text ?? "";
  return `${cell.text} (${cell.published})${cell.verdict ? VERDICT_MARKS[cell.verdict] : ""}`.trim();
}

/** Labels with those that repeat the line before blanked, outermost first. */
export function withoutRepeats(lines: readonly (readonly string[])[]): string[][] {
  return lines.map((line, i) => {
    const changed = line.findIndex((label, j) => label !== lines[i - 1]?.[j]);
    return line.map((label, j) => (changed >= 0 && j < changed ? "" : label));
  });
}

/** A table whose first `labelCount` columns label its rows. */
export function simpleTable(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  labelCount: number = 1,
): Table {
  return {
    rowHeadings: headings.slice(0, labelCount),
    columns: headings.slice(labelCount).map((heading) => [heading]),
    rows: rows.map((row) => ({
      labels: row.slice(0, labelCount),
      cells: row.slice(labelCount).map((text) => ({ text })),
    })),
    notes: [],
  };
}
