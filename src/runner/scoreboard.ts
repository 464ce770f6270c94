import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { InputError } from "../numerics/errors.js";
import { countVerdicts, type Verdict } from "../study/verdict.js";
import { readRecords } from "./files.js";
import { TRIAL } from "./results-folder.js";

export interface Score {
  /** The first folder under `results/`. */
  readonly paper: string;
  readonly counts: Readonly<Record<Verdict, number>>;
  /** The share of the targets that ran that agree or are consistent; NaN if none ran. */
  readonly agreement: number;
  /** Its tables in Markdown, as paths from the results folder. */
  readonly tables: readonly string[];
}

/** The files under a folder whose names match, as sorted paths from it, leaving out trials. */
export function filesUnder(folder: string, pattern: RegExp): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(
      folder,
      "There is no such folder.",
      "Run this from the project's root, or give a path.",
    );
  }
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((path) =>
    path.split(sep),
  );
  const kept = paths.filter(
    (parts) => !parts.some((part) => part === TRIAL || part.startsWith(".")),
  );
  return kept
    .filter((parts) => pattern.test(parts[parts.length - 1]))
    .map((parts) => parts.join("/"))
    .sort();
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
