// Verdict counts by paper, as a table and as the front page of a results folder.
import { VERDICTS, type Verdict } from "../study/verdict.js";
import { escapeMarkdown, markdownRow } from "./markdown.js";
import { fixed, percent } from "./numbers.js";
import { simpleTable, type Table } from "./table.js";

export interface Score {
  /** The first folder under `results/`. */
  readonly paper: string;
  readonly counts: Readonly<Record<Verdict, number>>;
  /** The share of the targets that ran that agree or are consistent; NaN if none ran. */
  readonly agreement: number;
  /** Its tables in Markdown, as paths from the results folder. */
  readonly tables: readonly string[];
}

export const SCOREBOARD_MARK = "<!-- Written by lacuna scoreboard. -->";

const HEADINGS = ["paper", ...VERDICTS, "agreement"];
const AGREEMENT = "Agreement is the share of the targets that ran which agree or are consistent.";
const MEANINGS = [
  "A cell **agrees** if it is within three standard errors of the printed value, allowing for rounding and for the Monte Carlo error of both.",
  "It is **consistent** if it is as close, but from fewer than 500 replications and fewer than the paper's.",
  "It **differs** if it is further away; the note under its table says what was found.",
  "An **excepted** cell is no target, for the reason under its table, and one that is **not-run** has no result from 30 replications or more.",
];

function numbersOf({ counts, agreement }: Score): string[] {
  return [...VERDICTS.map((verdict) => fixed(counts[verdict], 0)), percent(agreement)];
}

export function scoreboardTable(scores: readonly Score[]): Table {
  const rows = scores.map((score) => [score.paper, ...numbersOf(score)]);
  return { ...simpleTable(HEADINGS, rows), notes: [AGREEMENT] };
}

function link(text: string, path: string): string {
  return `[${escapeMarkdown(text)}](${encodeURI(path).replace(/[()#?]/g, (c) => `%${c.charCodeAt(0).toString(16)}`)})`;
}

/** A line for each study, with a link to each of its tables. */
function studyLines({ tables }: Score): string[] {
  const folderOf = (path: string): string => path.slice(0, path.lastIndexOf("/") + 1);
  return [...new Set(tables.map(folderOf))].map((folder) => {
    const own = tables.filter((path) => folderOf(path) === folder);
    const links = own.map((path) => link(path.slice(folder.length, -".md".length), path));
    return `- ${escapeMarkdown(folder.split("/").at(-2) ?? ".")}: ${links.join(", ")}`;
  });
}

export function scoreboardPage(scores: readonly Score[]): string {
  const anchor = (paper: string): string =>
    paper
      .toLowerCase()
      .replaceAll(" ", "-")
      .replace(/[^\p{L}\p{N}_-]/gu, "");
  const rows = scores.map((score) => [
    `[${escapeMarkdown(score.paper)}](#${anchor(score.paper)})`,
    ...numbersOf(score),
  ]);
  const table = [HEADINGS, HEADINGS.map((_, k) => (k === 0 ? "---" : "---:")), ...rows].map(
    markdownRow,
  );
  const sections = scores.flatMap((score) => [
    `## ${escapeMarkdown(score.paper)}`,
    studyLines(score).join("\n"),
  ]);
  return `${[SCOREBOARD_MARK, "# Results", table.join("\n"), [...MEANINGS, AGREEMENT].join("\n"), ...sections].join("\n\n")}\n`;
}
