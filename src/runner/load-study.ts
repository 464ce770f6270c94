import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { stringify } from "yaml";
import { type Extension, isExtension, libraryOf } from "../methods/extensions.js";
import type { Method } from "../methods/method.js";
import { METHODS } from "../methods/registry.js";
import { InputError } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { ALL_ESTIMANDS, SUMMARY } from "../study/across.js";
import { type FigurePlan, planFigures } from "../study/figures.js";
import { STUDY_LIMITS } from "../study/limits.js";
import type { MetricName } from "../study/metrics.js";
import type { StudySpec } from "../study/schema.js";
import { StudySource } from "../study/source.js";
import { Study } from "../study/study.js";
import {
  knownLabels,
  neededMetrics,
  planTables,
  type PublishedTable,
  type TablePlan,
} from "../study/tables.js";
import { type FoundFile, findDataFiles, readDataFile } from "./data-file.js";
import { readText } from "./files.js";
import { type LoadedPlugins, loadPlugins, type Plugin } from "./plugins.js";
import type { MethodChoice } from "./prepare-method.js";
import { readPublished } from "./published.js";
import { bundledStudies, findStudy } from "./study-path.js";

/** A study as an object. It has a study file's keys, and a method may be given by its definition. */
export type InlineStudy = Omit<StudySpec, "methods" | "lacuna"> & {
  readonly lacuna?: number;
  readonly methods: Readonly<Record<string, MethodChoice>>;
};

/** The path of a study file, the YAML itself, or an object. */
export type StudyInput = string | InlineStudy;

export interface LoadedStudy {
  readonly study: Study;
  readonly title: string;
  /** The path as it was given; absent for a study that is not a file. */
  readonly file?: string;
  readonly plugins: LoadedPlugins;
  readonly dataFiles: readonly (FoundFile & { readonly hash: string })[];
  readonly tables: readonly TablePlan[];
  readonly figures: readonly FigurePlan[];
  readonly metrics: readonly MetricName[];
  readonly notices: readonly string[];
}

/** An object becomes YAML, so that one reader serves both; definitions of methods and learners become plugins. */
function fromObject(spec: InlineStudy): [StudySource, Extension[]] {
  if (typeof spec !== "object" || spec === null) {
    throw new InputError("study", `It is ${spec}.`, "Give a file's path, YAML text or an object.");
  }
  const inline: Extension[] = [];
  const name = (key: string, value: unknown): unknown => {
    if (typeof value === "function") {
      throw new InputError(
        `study key ${key}`,
        "A study is data, so it cannot hold a function.",
        "Write an expression as text, or use defineMethod.",
      );
    }
    if (!isExtension(value)) return value;
    const code = "fit" in value ? value.fit : (value as Method).run;
    if (typeof code !== "function") return value;
    inline.push(value);
    return value.name;
  };
  const text = stringify({ lacuna: 1, ...spec }, name, {
    aliasDuplicateObjects: false,
    lineWidth: 0,
  });
  return [new StudySource(text), inline];
}

function sourceOf(input: StudyInput): [StudySource, Extension[]] {
  if (typeof input !== "string") return fromObject(input);
  if (input.includes("\n")) return [new StudySource(input, "study"), []];
  const path = findStudy(input);
  if (!existsSync(path)) {
    const nearest = suggest(input, bundledStudies());
    throw new InputError(
      input,
      "There is no such study file.",
      nearest.startsWith("Did")
        ? nearest
        : 'Check the path; "lacuna studies" lists the bundled ones.',
    );
  }
  // Twice the limit in bytes, since UTF-16 takes two for each character.
  return [new StudySource(readText(path, 2 * STUDY_LIMITS.fileBytes), input), []];
}

/** Published labels that the study lacks: their cells will be `not-run`, perhaps through a typo. */
function unmatchedLabels(study: Study, { published, across }: TablePlan): string[] {
  if (!published) return [];
  const known = knownLabels(
    study,
    published.cells.flatMap(({ target }) => [target.estimand, target.metric]),
  );
  if (across) known.set(SUMMARY, across.summaries);
  if (across?.dimensions.includes("estimand")) known.set("estimand", [ALL_ESTIMANDS]);
  const odd = published.cells.flatMap(({ target, exception }) =>
    Object.entries(target).flatMap(([name, label]) =>
      exception || known.get(name)?.includes(label) ? [] : `${name} ${label}`,
    ),
  );
  const notices =
    odd.length > 0
      ? [
          `${published.name} has cells for ${[...new Set(odd)].join(", ")}, which the study lacks; they are not run.`,
        ]
      : [];
  const { replications, singleFit } = published.provenance;
  if (
    replications !== undefined ||
    singleFit ||
    published.cells.every(({ exception }) => exception)
  )
    return notices;
  return [
    ...notices,
    `replications.csv gives no count for ${published.name}, so it is taken to equal the study's.`,
  ];
}

function shadowedMethods(extensions: readonly Extension[]): string[] {
  const own = extensions.filter((extension) => "run" in extension && !METHODS.includes(extension));
  const names = METHODS.map(({ name }) => name).filter((name) =>
    own.some((method) => method.name === name),
  );
  return names.map(
    (name) => `Your own ${name} takes the place of the built-in method of that name.`,
  );
}

interface LoadOptions {
  readonly plugins?: readonly Plugin[];
  readonly seed?: number;
  readonly dataDir?: string;
}

/** Reads a study with its plugins and published tables. */
export async function loadStudy(
  input: StudyInput,
  options: LoadOptions = {},
): Promise<LoadedStudy> {
  const [source, inline] = sourceOf(input);
  return assemble(
    source,
    inline,
    typeof input === "string" && !input.includes("\n") ? input : undefined,
    options,
  );
}

/** A study from its saved text; `file` only says where its published tables are. */
export function loadStudyText(
  text: string,
  file: string | undefined,
  options: LoadOptions,
): Promise<LoadedStudy> {
  return assemble(new StudySource(text, file ?? "study"), [], file, options);
}

async function assemble(
  source: StudySource,
  inline: readonly Extension[],
  file: string | undefined,
  options: LoadOptions,
): Promise<LoadedStudy> {
  const located = file && findStudy(file);
  const plugins = await loadPlugins([...(options.plugins ?? []), ...inline]);
  const found = findDataFiles(source, located, options.dataDir);
  const data = await Promise.all(found.map(readDataFile));
  const study = new Study(source, libraryOf(plugins.extensions), options.seed, data);
  const warnings = data
    .flatMap(({ diagnostics }) => diagnostics)
    .filter(({ level }) => level === "warning")
    .map(({ message }) => message);
  const tables = planTables(study, (name, key): PublishedTable => {
    const path = resolve(located ? dirname(located) : ".", name);
    if (extname(path).toLowerCase() === ".csv" && existsSync(path)) return readPublished(path);
    throw source.error(
      key,
      `There is no CSV file "${name}".`,
      "Give its path from the study's folder.",
    );
  });
  return {
    study,
    title: study.spec.title ?? (file ? basename(file, extname(file)) : "Study"),
    file,
    plugins,
    dataFiles: found.map((file, k) => ({ ...file, hash: data[k].hash })),
    tables,
    figures: planFigures(study),
    metrics: neededMetrics(study, tables),
    notices: [
      ...warnings,
      ...shadowedMethods(plugins.extensions),
      ...new Set(tables.flatMap((table) => unmatchedLabels(study, table))),
    ],
  };
}
