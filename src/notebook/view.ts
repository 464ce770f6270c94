// What is shown for a value, before it is rendered as HTML or as text.
import type { Diagnostic } from "../numerics/errors.js";
import { escapeHtml } from "../report/html.js";
import { toHtml } from "../report/html-table.js";
import type { Table } from "../report/table.js";
import { toTerminal, wrap } from "../report/terminal.js";

/** A table, a paragraph, or a note or warning. */
export type Part = Table | string | Pick<Diagnostic, "level" | "message">;
export type View = readonly Part[];

const PARAGRAPH_WIDTH = 100;
const PARAGRAPH = "max-width:52em;margin:4px 0;font-size:13px;text-align:left";
const MARGIN_COLOURS = { note: "#999999", warning: "#d55e00" };

function partHtml(part: Part): string {
  if (typeof part === "string") return `<p style="${PARAGRAPH}">${escapeHtml(part)}</p>`;
  if ("rows" in part) return toHtml(part);
  const margin = `border-left:3px solid ${MARGIN_COLOURS[part.level]};padding:2px 8px`;
  return `<p style="${PARAGRAPH};${margin}"><b>${part.level}:</b> ${escapeHtml(part.message)}</p>`;
}

export function viewHtml(view: View): string {
  // The classes keep Jupyter from reading dollars in messages as mathematics.
  return `<div class="tex2jax_ignore mathjax_ignore">${view.map(partHtml).join("\n")}</div>`;
}

export function viewText(view: View): string {
  const partText = (part: Part): string => {
    if (typeof part === "string") return wrap(part, PARAGRAPH_WIDTH, "");
    if ("rows" in part) return toTerminal(part).trimEnd();
    return wrap(`${part.level}: ${part.message}`, PARAGRAPH_WIDTH);
  };
  return view.map(partText).join("\n\n");
}
