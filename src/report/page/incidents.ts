import { describeLabels } from "../../study/filter.js";
import { element, escapeHtml, textElement } from "../html.js";
import { counted } from "../numbers.js";
import type { Incident, StudyResult } from "../study-result.js";
import { bold, bullets, series } from "./prose.js";

/** Gives the command that shows an incident's first replicate. */
export type Replayer = (incident: Incident) => string;

/** Further incidents of a list start folded. */
const MOST_UNFOLDED = 10;

function grouped<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function item(opening: string, incident: Incident, replay: Replayer): string {
  const scenario = describeLabels(incident.scenario);
  return [
    `${opening}. See replicate ${incident.replicate}${scenario && ` of ${escapeHtml(scenario)}`}:`,
    element("div", escapeHtml(incident.message), { class: "aside" }),
    element("pre", escapeHtml(replay(incident)), { class: "command" }),
  ].join("");
}

function folded(items: readonly string[]): string {
  const rest = items.slice(MOST_UNFOLDED);
  const more = element("details", [textElement("summary", `${rest.length} more`), bullets(rest)]);
  return bullets(items.slice(0, MOST_UNFOLDED)) + (rest.length > 0 ? more : "");
}

/** One entry for each method and scenario, shared by the estimands that failed alike. */
export function failuresHtml({ failures }: StudyResult, replay: Replayer): string {
  if (failures.length === 0) return textElement("p", "No method failed in any replicate.");
  const items = grouped(failures, (failure) => ({ ...failure, estimand: "" })).map((group) => {
    const [first] = group;
    const estimands = series(group.map(({ estimand }) => escapeHtml(estimand)));
    const opening = `${bold(first.method)} failed for ${estimands} in ${counted(first.count, "replicate")}`;
    return item(opening, first, replay);
  });
  return folded(items);
}

/** One entry for each method and kind of diagnostic, warnings first. */
export function diagnosticsHtml({ diagnostics }: StudyResult, replay: Replayer): string {
  const ordered = diagnostics.toSorted((a, b) => +(a.level === "note") - +(b.level === "note"));
  const items = grouped(ordered, ({ method, code }) => [method, code]).map((group) => {
    const [first] = group;
    const total = group.reduce((sum, { count }) => sum + count, 0);
    const opening = `${bold(first.method)} raised the ${first.level} ${textElement("code", first.code)} in ${counted(total, "replicate")} of ${counted(group.length, "scenario")}`;
    return item(opening, first, replay);
  });
  return folded(items);
}
