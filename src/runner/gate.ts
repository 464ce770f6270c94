import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ComparisonRow } from "../study/comparison.js";
import { readRecords } from "./files.js";

/** The cells that differ with no note, and did not already differ in the folder's results. */
export function newlyDiffering(
  comparison: readonly ComparisonRow[],
  folder?: string,
): ComparisonRow[] {
  const path = folder && join(folder, "comparison.csv");
  const records = path && existsSync(path) ? readRecords(path, ["table", "verdict"]).records : [];
  const before = records.map(({ fields }) => fields).filter(({ verdict }) => verdict === "differs");
  const known = ({ table, labels }: ComparisonRow): boolean =>
    before.some(
      (fields) =>
        fields.table === table &&
        Object.entries(labels).every(([name, label]) => fields[name] === label),
    );
  return comparison.filter((row) => row.verdict === "differs" && !row.note && !known(row));
}
