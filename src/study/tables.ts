// The tables that a study asks for, checked against its factors and the published files.
import type { Path } from "../methods/schema-problem.js";
import { suggest } from "../numerics/suggest.js";
import {
  type Across,
  type AcrossRow,
  ALL_ESTIMANDS,
  DEFAULT_SUMMARIES,
  SUMMARY,
  SUMMARY_NAME,
  summariseAcross,
} from "./across.js";
import { type Filter, type Labels, passes, readFilter, sameLabel } from "./filter.js";
import {
  DEFAULT_METRICS,
  isMetricName,
  METRIC_NAMES,
  type MetricName,
  metricNamed,
} from "./metrics.js";
import { isScore } from "./planned-estimand.js";
import type { Study } from "./study.js";
import { labelsOf, type SummaryRow } from "./summary.js";
import { LEAST_POPULATIONS, type Provenance } from "./verdict.js";

export interface PublishedCell {
  /** Its factors, method, estimand and metric, as the file has them. */
  readonly labels: Labels;
  readonly printed: string;
  readonly scale: number;
  /** Why it is no target, if it is listed among the exceptions. */
  readonly exception?: string;
}

export interface PublishedTable {
  /** The file's stem. */
  readonly name: string;
  readonly factors: readonly string[];
  readonly cells: readonly PublishedCell[];
  readonly provenance: Provenance;
}

export interface TargetCell extends PublishedCell {
  /** The study's own labels for it, less the factors that do not apply. */
  readonly target: Labels;
  readonly note?: string;
}

export interface TablePlan {
  readonly name: string;
  readonly title?: string;
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly metrics: readonly MetricName[];
  readonly where: Filter;
  readonly across?: Across;
  readonly published?: Omit<PublishedTable, "cells"> & { readonly cells: readonly TargetCell[] };
}

/** Gives the published file that the study names at `key`. */
type ReadPublished = (file: string, key: Path) => PublishedTable;

export const DIMENSIONS: readonly string[] = ["method", "estimand", "metric"];
export const FILE_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_. -]{0,99}$/u;

/** The metrics that a study summarises whatever its tables show. */
export function baseMetrics(study: Study): readonly MetricName[] {
  const texts = Object.values(study.spec.estimands).map((given) =>
    (typeof given === "string" ? given : given.of).trim(),
  );
  const scores: MetricName[] = texts.some(isScore) ? ["mean"] : [];
  const tests: MetricName[] = texts.includes("test") ? ["rejection"] : [];
  return study.spec.metrics ?? [...scores, ...DEFAULT_METRICS, ...tests];
}

/** Labels that a table may name. An estimand's terms are known only once it has run. */
export function knownLabels(
  study: Study,
  extra: readonly string[] = [],
): Map<string, readonly string[]> {
  const estimands = study.source.keys(["estimands"]);
  const terms = extra.filter((label) => estimands.some((own) => label.startsWith(`${own}.`)));
  return new Map([
    ...study.factors,
    ["method", study.methodLabels],
    ["estimand", [...estimands, ...terms]],
    ["metric", [...METRIC_NAMES, ...extra.filter(isMetricName)]],
  ]);
}

/** The dimensions that a table summarises over; none for an ordinary table. */
function readAcross({ source, factors }: Study, path: Path): string[] {
  const across = source.keys([...path, "across"]).map((k) => source.label([...path, "across", k]));
  const known = [...factors.keys(), "estimand"];
  const odd = across.findIndex((name) => !known.includes(name));
  if (odd >= 0) {
    const reason = `There is no factor "${across[odd]}".`;
    throw source.error([...path, "across", odd], reason, suggest(across[odd], known));
  }
  if (across.length > 0 && factors.has(SUMMARY)) {
    const reason = `The table's summaries would share the name "${SUMMARY}" with a factor.`;
    throw source.keyError([...path, "across"], reason, "Rename the factor.");
  }
  if (across.length === 0 && source.keys(path).includes("summaries")) {
    const remedy = 'Add "across", with the factors to summarise over.';
    throw source.keyError([...path, "summaries"], "There is nothing to summarise.", remedy);
  }
  return across;
}

/** What labels a table's cells. */
function dimensionsOf(study: Study, across: readonly string[]): string[] {
  const all = [...study.factors.keys(), ...DIMENSIONS];
  return across.length > 0 ? [...all.filter((name) => !across.includes(name)), SUMMARY] : all;
}

function targetCells(
  study: Study,
  path: Path,
  table: PublishedTable,
  where: Filter,
  across: readonly string[],
): TargetCell[] {
  const dimensions = dimensionsOf(study, across);
  const { source } = study;
  const columns = [...table.factors, ...DIMENSIONS];
  const printed = new Map(
    columns.map((name) => [name, [...new Set(table.cells.map(({ labels }) => labels[name]))]]),
  );
  const renamed = source.keys([...path, "labels"]);
  const unknown = renamed.find((name) => !columns.includes(name));
  if (unknown)
    throw source.keyError(
      [...path, "labels", unknown],
      `${table.name} has no column "${unknown}".`,
      suggest(unknown, columns),
    );
  const foreign = table.factors.find(
    (name) => ![...dimensions, ...across, ...renamed].includes(name) && !where.has(name),
  );
  if (foreign) {
    const remedy = `Add the factor, map it under "labels", or choose this study's cells with "where: { ${foreign}: … }".`;
    throw source.error(
      [...path, "published"],
      `${table.name} has a column "${foreign}", which is not a factor.`,
      remedy,
    );
  }
  /** In a mapped label, `$column` stands for the cell's published label in that column. */
  const labelAt = (name: string, at: Path | undefined, cell: Labels): [string, string] => {
    const own = at
      ? source
          .label(at)
          .replace(/\$(\w+)/g, (text, key) => (columns.includes(key) ? cell[key] : text))
      : cell[name];
    return [name, study.factors.get(name)?.find((other) => sameLabel(other, own)) ?? own];
  };
  /** A label maps to one of its own column, or to labels of any columns, which then take precedence. */
  const translate = (labels: Labels): Labels => {
    const [plain, redirected]: [string, string][][] = [[], []];
    for (const name of columns.filter((column) => labels[column] !== "")) {
      const key = source
        .keys([...path, "labels", name])
        .find((other) => sameLabel(other, labels[name]));
      const at = key === undefined ? undefined : [...path, "labels", name, key];
      const others = at ? source.keys(at) : [];
      if (at && others.length > 0)
        redirected.push(...others.map((other) => labelAt(other, [...at, other], labels)));
      else plain.push(labelAt(name, at, labels));
    }
    return Object.fromEntries([...plain, ...redirected]);
  };
  const notes = source.keys([...path, "notes"]).map((index) => ({
    filter: readFilter(source, [...path, "notes", index, "where"], printed),
    text: source.label([...path, "notes", index, "note"]).trim(),
  }));
  return table.cells.flatMap((cell) => {
    const all = translate(cell.labels);
    const kept = Object.entries(all).filter(([name]) => !across.includes(name));
    if (!passes(where, Object.fromEntries(kept))) return [];
    const target = {
      ...Object.fromEntries(kept.filter(([name]) => dimensions.includes(name))),
      ...(across.includes("estimand") && { estimand: ALL_ESTIMANDS }),
    };
    const note = notes
      .filter(({ filter }) => passes(filter, cell.labels))
      .map(({ text }) => text)
      .join(" ");
    return { ...cell, target, note: note || undefined };
  });
}

function planTable(study: Study, name: string, read: ReadPublished): TablePlan {
  const { source } = study;
  const path = ["tables", name];
  const given = study.spec.tables?.[name] ?? {};
  if (!FILE_NAME.test(name))
    throw source.keyError(
      path,
      "A table's name is also its file's.",
      "Use letters, digits and hyphens.",
    );
  const across = readAcross(study, path);
  const dimensions = dimensionsOf(study, across);
  const seen: string[] = [];
  for (const side of ["rows", "columns"] as const) {
    given[side]?.forEach((dimension, k) => {
      if (seen.includes(dimension))
        throw source.error([...path, side, k], `${dimension} is laid out twice.`, "Remove one.");
      if (across.includes(dimension))
        throw source.error([...path, side, k], `${dimension} is summarised over.`, "Remove one.");
      if (!dimensions.includes(dimension))
        throw source.error(
          [...path, side, k],
          `There is no factor "${dimension}".`,
          suggest(dimension, dimensions),
        );
      seen.push(dimension);
    });
  }
  const table =
    given.published === undefined ? undefined : read(given.published, [...path, "published"]);
  const known = knownLabels(study, [...readFilter(source, [...path, "where"]).values()].flat());
  for (const factor of table?.factors ?? []) {
    if (!known.has(factor))
      known.set(factor, table?.cells.map(({ labels }) => labels[factor]) ?? []);
  }
  const where = readFilter(source, [...path, "where"], known);
  const cells = table ? targetCells(study, path, table, where, across) : [];
  const populations = study.population?.count ?? 0;
  if (
    table?.provenance.fixedPopulation &&
    populations < LEAST_POPULATIONS &&
    cells.some(({ exception }) => !exception)
  ) {
    const reason = `${table.name} comes from one fixed population, so its verdicts need the variance between populations.`;
    throw source.error(
      [...path, "published"],
      reason,
      `Add "population: { kind: fixed, count: ${LEAST_POPULATIONS} }".`,
    );
  }
  const singleFit =
    study.spec.replications === 1 &&
    study.spec.data.file !== undefined &&
    table?.provenance.replications === undefined;
  const printedMetrics = [...new Set(cells.map(({ target }) => target.metric))].filter(
    isMetricName,
  );
  const columns =
    given.columns ??
    ["estimand", "metric", ...(across.length > 0 ? [SUMMARY] : [])].filter(
      (dimension) => dimensions.includes(dimension) && !seen.includes(dimension),
    );
  const printedSummaries = cells.map(({ target }) => target[SUMMARY] ?? "");
  const summaries = [...new Set([...(given.summaries ?? []), ...printedSummaries])].filter((name) =>
    SUMMARY_NAME.test(name),
  );
  return {
    name,
    title: given.title,
    rows: given.rows ?? dimensions.filter((dimension) => !columns.includes(dimension)),
    columns,
    metrics: given.metrics ?? (printedMetrics.length > 0 ? printedMetrics : baseMetrics(study)),
    where,
    ...(across.length > 0 && {
      across: {
        dimensions: across,
        summaries: summaries.length > 0 ? summaries : DEFAULT_SUMMARIES,
        scenarios: study.scenarios.map(({ labels }) => labels).filter((own) => passes(where, own)),
      },
    }),
    published: table && {
      ...table,
      cells,
      provenance: { ...table.provenance, populations, singleFit },
    },
  };
}

/** The results that a table's `where` keeps, summarised if it says `across`. */
export function tableRows(
  { where, across }: TablePlan,
  summary: readonly SummaryRow[],
): (SummaryRow & Partial<AcrossRow>)[] {
  const estimands = where.get("estimand");
  const others = new Map([...where].filter(([name]) => name !== "estimand"));
  const chosen = ({ estimand }: SummaryRow): boolean =>
    estimands?.some((label) => estimand === label || estimand.startsWith(`${label}.`)) ?? true;
  const rows = summary.filter((row) => chosen(row) && passes(others, labelsOf(row)));
  return across ? summariseAcross(rows, across) : rows;
}

/** The study's tables, or one of everything. */
export function planTables(study: Study, read: ReadPublished): TablePlan[] {
  const names = study.source.keys(["tables"]);
  return (names.length > 0 ? names : ["main"]).map((name) => planTable(study, name, read));
}

/** Every metric that the study, its tables or their published cells need, in a fixed order. */
export function neededMetrics(study: Study, tables: readonly TablePlan[]): MetricName[] {
  const { source, spec } = study;
  const cells = tables.flatMap(({ published }) => published?.cells ?? []);
  const wanted = new Set([
    ...baseMetrics(study),
    ...tables.flatMap(({ metrics }) => metrics),
    ...cells.map(({ target }) => target.metric),
    ...Object.values(spec.figures ?? {}).flatMap(({ metric }) => metric ?? []),
  ]);
  const metrics = [
    ...new Set([...METRIC_NAMES, ...[...wanted].filter(isMetricName).sort()]),
  ].filter((name) => wanted.has(name));
  const reference = source.label(["reference"]);
  if (spec.reference !== undefined && !study.methodLabels.includes(reference)) {
    throw source.error(
      ["reference"],
      `No method is labelled "${reference}".`,
      suggest(reference, study.methodLabels),
    );
  }
  const relative = metrics.find((name) => metricNamed(name).needs?.includes("reference"));
  if (relative && spec.reference === undefined) {
    throw source.keyError(
      ["methods"],
      `The metric ${relative} needs a reference method.`,
      `Add "reference: ${study.methodLabels[0]}" at the top level.`,
    );
  }
  return metrics;
}
