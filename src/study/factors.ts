// Factors, their levels, and the scenarios that they cross into.
import type { Path } from "../methods/schema-problem.js";
import { suggest } from "../numerics/suggest.js";
import { type Filter, type Labels, passes, readFilter, sameLabel } from "./filter.js";
import { STUDY_LIMITS } from "./limits.js";
import type { ParsedSpec } from "./schema.js";
import type { StudySource } from "./source.js";

/** A name that a level gives a value to: the factor's own, or an entry of its bundle. */
export interface Setting {
  readonly factor: string;
  /** As the file gives it, which is what `$name` stands for in a method's options. */
  readonly value: unknown;
  readonly path: Path;
  /** A label is never read as an expression; a plain level is unless it is a bare word. */
  readonly role: "label" | "level" | "entry";
}

interface Level {
  readonly label: string;
  readonly settings: ReadonlyMap<string, Setting>;
}

export interface Scenario {
  readonly labels: Labels;
  readonly settings: ReadonlyMap<string, Setting>;
}

export interface Design {
  /** Each factor's level labels, in order. */
  readonly factors: Filter;
  readonly scenarios: readonly Scenario[];
}

/** The columns of summary.csv that follow the factors. */
export const SUMMARY_COLUMNS = [
  "method",
  "estimand",
  "metric",
  "value",
  "mcse",
  "replications",
  "failures",
] as const;

/** Columns of the output files. */
const RESERVED: readonly string[] = [
  ...SUMMARY_COLUMNS,
  ...["table", "published", "comparison_se", "z", "verdict", "note", "scale"],
  ...["replicate", "estimate", "se", "lower", "upper", "population_sd"],
];

function isBundle(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function plainLevel(factor: string, label: string, value: unknown, path: Path): Level {
  return { label, settings: new Map([[factor, { factor, value, path, role: "level" }]]) };
}

function readLevels(source: StudySource, factor: string, given: unknown): Level[] {
  const path = ["factors", factor];
  if (typeof given !== "object") return [plainLevel(factor, source.label(path), given, path)];
  const levels = source.keys(path).map((key): Level => {
    const [at, value] = [[...path, key], (given as Record<string, unknown>)[key]];
    if (!isBundle(value))
      return plainLevel(factor, Array.isArray(given) ? source.label(at) : key, value, at);
    const own = Number.isFinite(Number(key)) ? Number(key) : key;
    const settings = new Map<string, Setting>([
      [factor, { factor, value: own, path: at, role: "label" }],
    ]);
    for (const name of source.keys(at))
      settings.set(name, { factor, value: value[name], path: [...at, name], role: "entry" });
    return { label: key, settings };
  });
  if (levels.length === 0)
    throw source.error(path, `The factor ${factor} has no levels.`, "Give it one at least.");
  const seen = new Set<string | number>();
  levels.forEach(({ label }, k) => {
    const identity = Number.isFinite(Number(label)) ? Number(label) : label;
    if (seen.has(identity))
      throw source.error(
        [...path, source.keys(path)[k]],
        `The level ${label} appears twice.`,
        "Remove one.",
      );
    seen.add(identity);
  });
  return levels;
}

/** Each row of `scenarios`: it picks among declared levels, and introduces any other factor. */
function readRows(
  source: StudySource,
  spec: ParsedSpec,
  factors: Map<string, Level[]>,
): Map<string, Level>[] {
  const declared = new Set(factors.keys());
  const names = source.keys(["scenarios", 0]);
  const seen = new Set<string>();
  return (spec.scenarios ?? [{}]).map((row, index) => {
    const own = source.keys(["scenarios", index]);
    const odd = [...names, ...own].find((name) => !names.includes(name) || !own.includes(name));
    if (odd)
      throw source.error(
        ["scenarios", index],
        `Only some scenarios give ${odd}.`,
        "Give every scenario the same keys.",
      );
    const chosen = names.map((name): [string, Level] => {
      const path = ["scenarios", index, name];
      const label = source.label(path);
      const levels = factors.get(name) ?? [];
      let level = levels.find((other) => sameLabel(other.label, label));
      if (!level && declared.has(name)) {
        throw source.error(
          path,
          `${name} has no level "${label}".`,
          suggest(
            label,
            levels.map((other) => other.label),
          ),
        );
      }
      if (!level) {
        level = plainLevel(name, label, row[name], path);
        factors.set(name, [...levels, level]);
      }
      return [name, level];
    });
    const identity = JSON.stringify(chosen.map(([, level]) => level.label));
    if (seen.has(identity))
      throw source.error(["scenarios", index], "This scenario appears twice.", "Remove one.");
    seen.add(identity);
    return new Map(chosen);
  });
}

function checkNames(source: StudySource, factors: ReadonlyMap<string, Level[]>): void {
  const owners = new Map<string, string>();
  for (const [factor, levels] of factors) {
    if (RESERVED.includes(factor)) {
      const path = source.keys(["factors"]).includes(factor)
        ? ["factors", factor]
        : ["scenarios", 0, factor];
      throw source.keyError(
        path,
        `A factor cannot be named "${factor}", which is a column of the results.`,
        "Rename it.",
      );
    }
    for (const [name, { path }] of levels.flatMap((level) => [...level.settings])) {
      const owner = owners.get(name) ?? factor;
      if (owner !== factor)
        throw source.keyError(path, `Both ${owner} and ${factor} set "${name}".`, "Rename one.");
      owners.set(name, factor);
    }
  }
}

/** Crosses the factors, with listed scenarios varying fastest, and leaves out the skipped ones. */
export function readDesign(source: StudySource, spec: ParsedSpec): Design {
  const levels = new Map(
    source.keys(["factors"]).map((name) => [name, readLevels(source, name, spec.factors?.[name])]),
  );
  let rows = readRows(source, spec, levels);
  checkNames(source, levels);
  const crossed = [...levels].filter(([name]) => !rows[0].has(name));
  const count = crossed.reduce((product, [, own]) => product * own.length, rows.length);
  if (count > STUDY_LIMITS.scenarios) {
    const reason = `The factors cross into ${count} scenarios, and the limit is ${STUDY_LIMITS.scenarios}.`;
    throw source.keyError(
      ["factors"],
      reason,
      "Use fewer levels, or list the scenarios that you need.",
    );
  }
  for (const [name, own] of crossed.reverse()) {
    const inner = rows;
    rows = own.flatMap((level) => inner.map((row) => new Map(row).set(name, level)));
  }
  const factors = new Map(
    [...levels].map(([name, own]) => [name, own.map((level) => level.label)]),
  );
  const skipped = source
    .keys(["skip"])
    .map((index) => readFilter(source, ["skip", index], factors));
  const scenarios = rows
    .map((row) => {
      const chosen = [...factors.keys()].map((name) => [name, row.get(name) as Level] as const);
      return {
        labels: Object.fromEntries(chosen.map(([name, level]) => [name, level.label])),
        settings: new Map(chosen.flatMap(([, level]) => [...level.settings])),
      };
    })
    .filter(({ labels }) => !skipped.some((filter) => passes(filter, labels)));
  if (scenarios.length === 0)
    throw source.keyError(["skip"], "Every scenario is skipped.", "Skip fewer.");
  return { factors, scenarios };
}
