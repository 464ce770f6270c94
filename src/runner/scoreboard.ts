import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { countVerdicts, type Verdict } from "../study/verdict.js";
import { filesUnder, readRecords } from "./files.js";

export interface Score {
  /** The first folder under `results/`. */
  readonly paper: string;
  readonly counts: Readonly<Record<Verdict, number>>;
  /** The share of the targets that ran that agree or are consistent; NaN if none ran. */
  readonly agreement: number;
  /** Its tables in Markdown, as paths from the results folder. */
  readonly tables: readonly string[];
}

/** Verdict counts for each paper in a results folder. */
export function scoreboard(folder: string = "results"): Score[] {
  const comparisons = filesUnder(folder, /^comparison\.csv$/);
  const tables = filesUnder(folder, /\.md$/).filter((path) =>
    existsSync(join(folder, dirname(path), "run.json")),
  );
  const paperOf = (path: string): string => dirname(path).split("/")[0];
  return [...new Set(comparisons.map(paperOf))].map((paper) => {
    const own = comparisons.filter((path) => paperOf(path) === paper);
    const rows = own.flatMap((path) => readRecords(join(folder, path), ["verdict"]).records);
    const counts = countVerdicts(rows.map(({ fields }) => ({ verdict: fields.verdict })));
    const good = counts.agrees + counts.consistent;
    return {
      paper,
      counts,
      agreement: good / (good + counts.differs),
      tables: tables.filter((path) => paperOf(path) === paper),
    };
  });
}
