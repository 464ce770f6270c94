import type { Verdict } from "../study/verdict.js";
import { element, escapeHtml } from "./html.js";
import { type Table, type TableCell, VERDICT_MARKS, withoutRepeats } from "./table.js";

// Greys and tints are translucent, so that they suit light and dark notebook themes alike.
const RULE = "1px solid #888";
const FAINT_RULE = "1px solid #8884";
const PADDING = "padding:3px 9px";
const TINTS: Readonly<Partial<Record<Verdict, string>>> = {
  differs: "background:#d55e0033;font-weight:700",
  excepted: "background:#8882",
};
/** Keeps Jupyter from reading dollars in labels as mathematics. */
const NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore";

function dataCell(cell: TableCell | undefined): string {
  const verdict = cell?.verdict;
  const style = [PADDING, "text-align:right;white-space:nowrap", verdict && TINTS[verdict]];
  const parts = [escapeHtml(cell?.text ?? "")];
  if (cell?.published !== undefined) {
    parts.push(" ", element("span", `(${escapeHtml(cell.published)})`, { style: "opacity:.7" }));
    if (verdict && VERDICT_MARKS[verdict]) parts.push(element("b", VERDICT_MARKS[verdict]));
  }
  return element("td", parts, { style: style.filter(Boolean).join(";"), title: verdict });
}

/** The headings at one depth, each spanning the columns that share it and all those above it. */
function columnHeadings(columns: Table["columns"], depth: number, last: boolean): string[] {
  const path = (j: number): string => JSON.stringify(columns[j].slice(0, depth + 1));
  const starts = [...columns.keys()].filter((j) => last || j === 0 || path(j) !== path(j - 1));
  return starts.map((start, k) => {
    const span = (starts[k + 1] ?? columns.length) - start;
    const look = span > 1 ? `center;border-bottom:${FAINT_RULE}` : "right";
    return element("th", escapeHtml(columns[start][depth] ?? ""), {
      scope: "col",
      colspan: span > 1 && span,
      style: `${PADDING};text-align:${look}`,
    });
  });
}

function head({ rowHeadings, columns }: Table): string {
  const depths = columns.reduce((most, column) => Math.max(most, column.length), 1);
  const rows = Array.from({ length: depths }, (_, depth) => {
    const last = depth === depths - 1;
    const corner = rowHeadings.map((heading) =>
      last
        ? element("th", escapeHtml(heading), { scope: "col", style: `${PADDING};text-align:left` })
        : element("td", ""),
    );
    return element("tr", [...corner, ...columnHeadings(columns, depth, last)]);
  });
  return element("thead", rows, { style: `border-bottom:${RULE}` });
}

function body({ rows }: Table): string {
  const labels = withoutRepeats(rows.map((row) => row.labels));
  const grouped = labels.some((line) => line.length > 1 && line[0] === "");
  const lines = rows.map(({ cells }, i) => {
    const headings = labels[i].map((label) =>
      element("th", escapeHtml(label), {
        scope: "row",
        style: `${PADDING};text-align:left;font-weight:400`,
      }),
    );
    const opensGroup = grouped && i > 0 && labels[i].slice(0, -1).some(Boolean);
    return element("tr", [...headings, ...cells.map(dataCell)], {
      style: opensGroup && `border-top:${FAINT_RULE}`,
    });
  });
  return element("tbody", lines.join("\n"));
}

/**
 * A table as a fragment of HTML that needs no style sheet. Verdicts are marked by a character, and
 * named in each cell's tooltip.
 *
 * @example toHtml((await runStudy("study.yaml")).tables[0])
 */
export function toHtml(table: Table): string {
  const title = table.title
    ? element("div", escapeHtml(table.title), { style: "font-weight:600;margin-bottom:6px" })
    : "";
  const grid = element("table", [head(table), body(table)], {
    "aria-label": table.title,
    style: `border-collapse:collapse;border-top:${RULE};border-bottom:${RULE};margin:0;table-layout:auto;font-size:13px;font-variant-numeric:tabular-nums`,
  });
  const notes = table.notes.map((note) =>
    element("div", escapeHtml(note), { style: "font-size:12px;opacity:.8;margin-top:4px" }),
  );
  return element("div", [title, element("div", grid, { style: "overflow-x:auto" }), ...notes], {
    class: NO_MATHEMATICS,
    style: "margin:8px 0 16px",
  });
}
