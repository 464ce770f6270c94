// report.html: one page with no script, which refers to nothing outside itself.
import type { MetricName } from "../../study/metrics.js";
import type { Study } from "../../study/study.js";
import { element, escapeHtml, textElement } from "../html.js";
import { toHtml } from "../html-table.js";
import type { StudyResult } from "../study-result.js";
import { verdictSummary } from "../study-table.js";
import type { Table } from "../table.js";
import { designHtml } from "./design.js";
import { diagnosticsHtml, failuresHtml, type Replayer } from "./incidents.js";
import { bullets } from "./prose.js";

/** A chart as SVG, or why it could not be drawn. */
export type Drawing = { readonly svg: string } | { readonly problem: string };

/** Sections that come before the usual ones, each a heading and its HTML. */
export type Preface = readonly (readonly [string, string])[];

export interface PageParts {
  readonly preface?: Preface;
  readonly study: Study;
  readonly metrics: readonly MetricName[];
  readonly result: StudyResult;
  readonly drawings: readonly Drawing[];
  /** How this run departed from the study as written, in sentences. */
  readonly departures: readonly string[];
  readonly provenance: readonly (readonly [string, string])[];
  readonly costs: Table;
  readonly replay: Replayer;
}

const STYLE = `
body{font:15px/1.5 Helvetica,Arial,sans-serif;color:#222;background:#fff;max-width:1400px;margin:0 auto;padding:24px 24px 64px}
h1{font-size:25px;line-height:1.25}
h2{font-size:20px;margin-top:40px;border-bottom:1px solid #ddd}
h3{font-size:16px;margin:22px 0 4px}
h1,p,li,dd{overflow-wrap:anywhere}
p,ul{max-width:860px;margin:8px 0}
li{margin:4px 0}
table{overflow-wrap:normal}
a{color:#0072b2}
nav a{margin-right:14px;display:inline-block}
code,pre{font:13px/1.45 ui-monospace,Menlo,Consolas,monospace;background:#f3f3f3;border-radius:3px}
code{padding:1px 3px;display:inline-block}
pre{padding:8px 10px;margin:6px 0;white-space:pre-wrap;overflow-wrap:anywhere}
.command{user-select:all}
.aside{color:#555;font-size:14px}
.notice{border-left:4px solid #e69f00;background:#fdf6e6;padding:6px 12px}
figure{margin:20px 0}
svg{max-width:100%;height:auto}
tbody tr:hover{background:#f5f5f5}
summary{cursor:pointer;color:#0072b2}
dl{display:grid;grid-template-columns:max-content 1fr;gap:2px 20px}
dt{color:#555}
dd{margin:0}
@media print{nav{display:none}figure,tr{break-inside:avoid}}
`;

const VERDICT_MEANINGS = [
  "<b>agrees</b> (no mark): within three standard errors of the published value, allowing for its rounding and for the Monte Carlo error of both.",
  "<b>consistent</b> (~): as close, but from fewer than 500 replications and fewer than the paper's.",
  "<b>differs</b> (!): further away than that.",
  "<b>excepted</b> (x): not a target, for the reason given under its table.",
  "<b>not-run</b> (?): no result, or fewer than 30 replications.",
];

function notice(text: string): string {
  return element("p", escapeHtml(text), { class: "notice" });
}

function tablesHtml({ tables, comparison, title }: StudyResult): string {
  const shown = tables.map((table) =>
    toHtml(table.title === title ? { ...table, title: undefined } : table),
  );
  const key = textElement("h3", "Verdicts") + bullets(VERDICT_MEANINGS);
  return shown.join("\n") + (comparison.length > 0 ? key : "");
}

function provenanceHtml({ provenance, costs, study }: PageParts): string {
  const facts = provenance.map(([name, text]) => textElement("dt", name) + textElement("dd", text));
  const file = [textElement("summary", "The study file"), textElement("pre", study.source.text)];
  return element("dl", facts) + toHtml(costs) + element("details", file);
}

function anchorOf(heading: string): string {
  return heading.toLowerCase().replaceAll(" ", "-");
}

export function reportPage(parts: PageParts): string {
  const { study, result, drawings, replay } = parts;
  const figures = drawings.map((drawing) =>
    "svg" in drawing ? element("figure", drawing.svg) : notice(drawing.problem),
  );
  const sections = [
    ...(parts.preface ?? []),
    ["Design", designHtml(study, parts.metrics)],
    ["Tables", tablesHtml(result)],
    ["Charts", figures.join("\n")],
    ["Failures", failuresHtml(result, replay)],
    ["Diagnostics", diagnosticsHtml(result, replay)],
    ["Provenance", provenanceHtml(parts)],
  ].filter(([, html]) => html);
  const links = sections.map(([name]) => element("a", name, { href: `#${anchorOf(name)}` }));
  const { description } = study.spec;
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    '<link rel="icon" href="data:,">',
    textElement("title", result.title),
    element("style", STYLE),
    "</head>\n<body>",
    textElement("h1", result.title),
    element("nav", links),
    description ? textElement("p", description) : "",
    result.comparison.length > 0
      ? element("p", textElement("b", verdictSummary(result.comparison)))
      : "",
    result.failures.length > 0 ? notice("Some replicates failed; see Failures below.") : "",
    ...[...parts.departures, ...result.notices].map(notice),
    ...sections.map(([name, html]) =>
      element("section", [textElement("h2", name), html], { id: anchorOf(name) }),
    ),
    "</body>\n</html>\n",
  ].join("\n");
}
