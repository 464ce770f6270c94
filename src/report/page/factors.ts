import type { Study } from "../../study/study.js";
import { element, escapeHtml, textElement } from "../html.js";
import { toHtml } from "../html-table.js";
import { counted } from "../numbers.js";
import { simpleTable } from "../table.js";
import { bullets, code, condition, isMapping, series, written } from "./prose.js";

/** Longer lists of scenarios start folded. */
const MOST_UNFOLDED = 20;

/** A table with a row for each entry under `path`, and a column for each key that they set. */
function settingsTable({ source }: Study, path: readonly string[], heading?: string): string {
  const entries = source.keys(path);
  const keys = [...new Set(entries.flatMap((entry) => source.keys([...path, entry])))];
  const rows = entries.map((entry) => [
    ...(heading === undefined ? [] : [entry]),
    ...keys.map((key) => written(source, [...path, entry, key])),
  ]);
  const table = simpleTable(heading === undefined ? keys : [heading, ...keys], rows, 0);
  if (rows.length <= MOST_UNFOLDED) return toHtml(table);
  return element("details", [textElement("summary", counted(rows.length, "row")), toHtml(table)]);
}

function factorItem(study: Study, name: string): string {
  const { source } = study;
  const path = ["factors", name];
  const levels = study.factors.get(name) ?? [];
  const named = isMapping(source, path);
  const bundled = named && levels.every((level) => isMapping(source, [...path, level]));
  const words = levels.map((level) =>
    named && !bundled
      ? `${escapeHtml(level)} (${code(written(source, [...path, level]))})`
      : escapeHtml(level),
  );
  const sentence = `${code(name)} is ${series(words, "or")}`;
  return bundled ? `${sentence}, which sets:${settingsTable(study, path, name)}` : `${sentence}.`;
}

/** The scenarios of a study, in words. */
export function factorsSection(study: Study): string {
  const { source, scenarios, spec } = study;
  const names = source.keys(["factors"]);
  const listed = source.keys(["scenarios"]).length > 0;
  const each = scenarios.length > 1 ? "each " : "";
  const size = `The study has ${counted(scenarios.length, "scenario")}, ${each}planned with ${counted(spec.replications, "replication")}.`;
  const crossing = names.length > 1 && !listed ? " Its factors are crossed." : "";
  const skipped = source.keys(["skip"]).map((index) => condition(source, ["skip", index]));
  const listing = `These combinations are listed${names.length > 0 ? ", and crossed with any factor that they do not name" : ""}:`;
  return [
    textElement("p", size + crossing),
    bullets(names.map((name) => factorItem(study, name))),
    listed ? textElement("p", listing) + settingsTable(study, ["scenarios"]) : "",
    skipped.length > 0
      ? element("p", `Scenarios are left out where ${skipped.join(", and where ")}.`)
      : "",
  ].join("");
}
