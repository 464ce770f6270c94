// The result of comparing methods on a user's own data, as tables and sentences.
import type { Estimate } from "../methods/estimate-record.js";
import type { Diagnostic } from "../numerics/errors.js";
import { CLEAR, type RankingRow, type Standing } from "../study/compare/ranking.js";
import { csvLine } from "./csv.js";
import { estimateTable } from "./estimate-table.js";
import { escapeHtml, textElement } from "./html.js";
import { toHtml } from "./html-table.js";
import { counted, fixed, significant } from "./numbers.js";
import type { Preface } from "./page/page.js";
import { bullets, series } from "./page/prose.js";
import type { StudyResult } from "./study-result.js";
import { simpleTable, type Table } from "./table.js";

export interface MethodEstimate extends Estimate {
  readonly method: string;
}

export interface Comparison {
  readonly kind: "comparison";
  readonly level: number;
  /** How the simulation was made from the data, in sentences. */
  readonly design: readonly string[];
  /** By mechanism, the least error first. */
  readonly ranking: readonly RankingRow[];
  /** Each method on the real data. */
  readonly estimates: readonly MethodEstimate[];
  readonly leftOut: readonly { readonly method: string; readonly reason: string }[];
  /** What this comparison cannot tell. */
  readonly limits: readonly string[];
  /** From the methods on the real data, each message starting with the method's label. */
  readonly diagnostics: readonly Diagnostic[];
  /** The study, as YAML, and its usual results. */
  readonly study: string;
  readonly results: StudyResult;
}

const CRITERIA = ["rmse", "bias", "coverage", "seconds"] as const;

const MECHANISMS: Readonly<Record<string, string>> = {
  MCAR: "Missing completely at random",
  MAR: "Missing at random, as fitted to your data",
  MNAR: "Missing not at random: also depending on the missing value",
};

const KEY = [
  "Each cell is a value ± its Monte Carlo error, then its rank in brackets. RMSE is a multiple of the full data's, and bias is in the full data's standard errors; with several terms, RMSE and coverage are averaged and the largest bias is shown.",
  `A rank is one more than the number of methods that are better by over ${CLEAR} Monte Carlo errors, and by enough to matter. Methods that share a rank (=) are tied.`,
];

function byMechanism(ranking: readonly RankingRow[]): RankingRow[][] {
  const names = new Set(ranking.map(({ mechanism }) => mechanism));
  return [...names].map((name) => ranking.filter(({ mechanism }) => mechanism === name));
}

function conclusion(rows: readonly RankingRow[]): string {
  const first = rows.filter(({ rmse }) => rmse.rank === 1);
  const names = (own: readonly RankingRow[]): string => series(own.map(({ method }) => method));
  const sound = first.filter(({ flags }) => flags.length === 0);
  const lead =
    rows.length === 1
      ? "Only one method ran."
      : first.length === rows.length
        ? "All methods tie on RMSE."
        : first.length === 1
          ? `${names(first)} has the least RMSE.`
          : `${names(first)} tie for the least RMSE.`;
  if (rows.every(({ flags }) => flags.length > 0)) return `${lead} Every method is flagged.`;
  const flagged = first.filter((row) => !sound.includes(row));
  return flagged.length > 0 ? `${lead} Mind the flags of ${names(flagged)}.` : lead;
}

function rankingTable(rows: readonly RankingRow[]): Table {
  const number = {
    rmse: (x: number): string => fixed(x, 3),
    bias: (x: number): string => fixed(x, 2),
    coverage: (x: number): string => fixed(100 * x, 1),
    seconds: (x: number): string => (x < 0.01 ? fixed(1000 * x, 2) : significant(1000 * x, 2)),
  };
  const cell = (name: (typeof CRITERIA)[number], { value, mcse, rank }: Standing): string => {
    if (Number.isNaN(value)) return "";
    const tied = rows.filter((row) => row[name].rank === rank).length > 1;
    const error = Number.isFinite(mcse) ? ` ± ${number[name](mcse)}` : "";
    return `${number[name](value)}${error} [${rank}${tied ? "=" : ""}]`;
  };
  const lines = rows.map((row) => [
    row.method,
    ...CRITERIA.map((name) => cell(name, row[name])),
    `${row.replications}${row.failures > 0 ? ` (${row.failures} failed)` : ""}`,
    row.flags.join(", "),
  ]);
  const headings = ["method", "RMSE", "bias", "coverage %", "time, ms", "replicates", "flags"];
  const { mechanism } = rows[0];
  const title = `${mechanism}. ${MECHANISMS[mechanism]}`;
  return { ...simpleTable(headings, lines), title, notes: [conclusion(rows)] };
}

function realDataTable({ estimates, level }: Comparison): Table {
  const terms = [...new Set(estimates.map(({ estimand, term }) => `${estimand}\0${term}`))];
  const several = new Set(estimates.map(({ estimand }) => estimand)).size > 1;
  const relabelled = terms
    .flatMap((key) => estimates.filter(({ estimand, term }) => `${estimand}\0${term}` === key))
    .map(({ estimand, term, method, ...rest }) => ({
      ...rest,
      estimand: several && term !== estimand ? `${estimand}: ${term}` : term,
      term: method,
    }));
  const table = estimateTable(relabelled, level);
  return { ...table, title: "Each method on your data", rowHeadings: ["term", "method"] };
}

function leftOutLines({ leftOut }: Comparison): string[] {
  return leftOut.map(({ method, reason }) => `${method} was left out. ${reason}`);
}

/** Tables, paragraphs and notes, in reading order. */
export function comparisonParts(
  comparison: Comparison,
): (Table | string | Pick<Diagnostic, "level" | "message">)[] {
  const { design, ranking, limits, diagnostics } = comparison;
  const warnings = diagnostics.filter(({ level }) => level === "warning");
  const notes = diagnostics.length - warnings.length;
  return [
    design.join(" "),
    ...byMechanism(ranking).map(rankingTable),
    KEY.join(" "),
    realDataTable(comparison),
    `What this cannot tell: ${limits.join(" ")}`,
    ...leftOutLines(comparison).map((message) => ({ level: "note" as const, message })),
    ...warnings,
    ...(notes > 0
      ? [
          {
            level: "note" as const,
            message: `The methods made ${counted(notes, "note")} on your data; the report lists them.`,
          },
        ]
      : []),
  ];
}

/** `chart` is the HTML of the real data's intervals. */
export function comparisonPreface(comparison: Comparison, chart: string): Preface {
  const { design, ranking, limits, diagnostics } = comparison;
  const paragraphs = (texts: readonly string[]): string =>
    texts.map((text) => textElement("p", text)).join("\n");
  const list = (texts: readonly string[]): string => bullets(texts.map(escapeHtml));
  const tables = byMechanism(ranking).map((rows) => toHtml(rankingTable(rows)));
  const events = diagnostics.map(({ level, message }) => `${level}: ${message}`);
  return [
    [
      "Ranking",
      paragraphs([design.join(" ")]) +
        tables.join("\n") +
        paragraphs(KEY) +
        list(leftOutLines(comparison)),
    ],
    ["Your data", toHtml(realDataTable(comparison)) + chart + list(events)],
    ["What this cannot tell", list(limits)],
  ];
}

export function rankingCsv(ranking: readonly RankingRow[]): string {
  const headings = CRITERIA.flatMap((name) => [name, `${name}_mcse`, `${name}_rank`]);
  const lines = ranking.map((row) => [
    row.mechanism,
    row.method,
    ...CRITERIA.flatMap((name) =>
      [row[name].value, row[name].mcse, row[name].rank].map((x) => Number(x.toPrecision(6))),
    ),
    row.replications,
    row.failures,
    row.flags.join(" "),
  ]);
  return [["mechanism", "method", ...headings, "replications", "failures", "flags"], ...lines]
    .map(csvLine)
    .join("");
}
