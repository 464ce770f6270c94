import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeAtomically } from "../io/atomic-write.js";
import { type Score, SCOREBOARD_MARK, scoreboardPage } from "../report/scoreboard.js";
import { countVerdicts } from "../study/verdict.js";
import { filesUnder, readRecords, writeError } from "./files.js";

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

/** Writes the folder's README.md and returns its path, unless someone's own file is there. */
export function writeScoreboard(
  scores: readonly Score[],
  folder: string = "results",
): string | undefined {
  const path = join(folder, "README.md");
  const before = existsSync(path) ? readFileSync(path, "utf8") : undefined;
  if (scores.length === 0 || (before !== undefined && !before.startsWith(SCOREBOARD_MARK)))
    return undefined;
  try {
    const page = scoreboardPage(scores);
    if (page !== before) writeAtomically(path, page);
  } catch (error) {
    throw writeError(path, error);
  }
  return path;
}
