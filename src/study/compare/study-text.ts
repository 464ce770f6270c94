// A comparison as an ordinary study file.
import { Document, isMap, isSeq, visit } from "yaml";
import { isCategorical } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { isMissingToken } from "../../data/missing-tokens.js";
import { quoteName } from "../../language/syntax.js";
import type { DesignOptions } from "../../survey/design-options.js";
import { STUDY_FORMAT } from "../schema.js";
import { type Candidate, REFERENCE } from "./candidates.js";
import type { Mechanisms } from "./mechanisms.js";
import { rounded } from "./response-terms.js";

export interface ComparisonDesign {
  /** By label; they have the same columns and number of rows. */
  readonly populations: ReadonlyMap<string, Dataset>;
  /** Rows in each sample; absent under a survey design, whose clusters are resampled. */
  readonly size?: number;
  readonly design?: DesignOptions;
  readonly mechanisms: Mechanisms;
  readonly estimands: readonly string[];
  readonly level: number;
  readonly seed: number;
}

export const POPULATION_EXTENSION = ".jsonl";

/** A name that no column has. */
export function freeName(name: string, data: Dataset): string {
  return data.has(name) ? freeName(`${name}_`, data) : name;
}

export function estimandLabel(index: number, count: number): string {
  return count === 1 ? "estimand" : `estimand${index + 1}`;
}

function dataSection(data: Dataset, population: string): object {
  const columns = data.names.map((name) => data.modelled(name));
  const tokens = columns.flatMap((column) =>
    isCategorical(column)
      ? column.levels.filter((level) => typeof level === "string" && isMissingToken(level))
      : [],
  );
  const types = columns.map((column) => [
    column.name,
    isCategorical(column) ? { type: column.type, levels: [...column.levels] } : column.type,
  ]);
  return {
    file: `population-$${population}${POPULATION_EXTENSION}`,
    types: Object.fromEntries(types),
    not_missing: tokens.length > 0 ? [...new Set(tokens)] : undefined,
  };
}

/** Each row draws a group of patterns, and in the last group, which may hold many, one of them. */
function deletion(
  { groups }: Mechanisms,
  data: Dataset,
  chances: readonly string[],
): [variables: object, missingness: object] {
  const [total, group, rare] = ["total_chance", "pattern", "rare_pattern"].map((name) =>
    freeName(name, data),
  );
  const latent = (value: string): object => ({ value, latent: true });
  const { patterns, share } = groups[groups.length - 1];
  const rows = patterns.reduce((sum, pattern) => sum + pattern.rows.length, 0);
  const shares = chances.map((name) => `${name} / pmax(${total}, 1)`);
  const variables = {
    [total]: latent(chances.join(" + ")),
    [group]: latent(`categorical(pmax(1 - ${total}, 0), ${shares.join(", ")})`),
    ...(patterns.length > 1 &&
      share > 0 && {
        [rare]: latent(
          `categorical([${patterns.map((pattern) => rounded(pattern.rows.length / rows)).join(", ")}])`,
        ),
      }),
  };
  const conditions = data.names.flatMap((name) => {
    const whole = groups.flatMap((own, g) =>
      own.patterns.every(({ missing }) => missing.includes(name)) ? g + 1 : [],
    );
    const some = patterns.flatMap(({ missing }, k) => (missing.includes(name) ? k + 1 : []));
    const parts = [
      whole.length > 0 && `${group} %in% [${whole.join(", ")}]`,
      some.length > 0 &&
        some.length < patterns.length &&
        `${group} == ${groups.length} & ${rare} %in% [${some.join(", ")}]`,
    ].filter(Boolean);
    return parts.length > 0 ? [[name, { missing: parts.join(" | ") }]] : [];
  });
  return [variables, Object.fromEntries(conditions)];
}

function sampling({ size, design }: ComparisonDesign): object {
  if (!design) return { size, independent: true };
  const { weights, strata, cluster, lonely, variance, groups, resamples } = design;
  return {
    bootstrap: true,
    weights: weights && quoteName(weights),
    strata,
    cluster,
    lonely,
    variance,
    groups,
    resamples,
  };
}

/** Short lists and entries go on one line. */
function toYaml(spec: object): string {
  const document = new Document(spec, { aliasDuplicateObjects: false });
  visit(document, (_, node, path) => {
    const section = String((path[2] as { key?: unknown } | undefined)?.key);
    const short =
      ["data", "methods", "missingness"].includes(section) && path.length > 4 && section !== "data";
    if (isSeq(node) || (isMap(node) && (short || (section === "data" && path.length > 6))))
      node.flow = true;
  });
  return document
    .toString({ lineWidth: 100 })
    .replace(
      /\n(?=(factors|data|sample|missingness|estimands|methods|reference|tables):)/g,
      "\n\n",
    );
}

/** `methods` have their numbers of replications. */
export function comparisonStudy(
  plan: ComparisonDesign,
  methods: readonly (readonly [Candidate, number])[],
): string {
  const { populations, mechanisms, estimands, level, seed } = plan;
  const [data] = populations.values();
  const [population, mechanism] = ["population", "mechanism"].map((name) => freeName(name, data));
  const chances = mechanisms.groups.slice(1).map((_, g) => freeName(`chance${g + 2}`, data));
  const [variables, missingness] = deletion(mechanisms, data, chances);
  const replications = Math.max(...methods.map(([, count]) => count));
  const bundles = Object.entries(mechanisms.chances).map(([name, own]) => [
    name,
    Object.fromEntries(own.map((chance, g) => [chances[g], chance])),
  ]);
  const entries = methods.map(([{ label, entry }, count]) => [
    label,
    count < replications ? { ...entry, replications: count } : entry,
  ]);
  return toYaml({
    lacuna: STUDY_FORMAT,
    title: `Methods compared for ${estimands.join(", ")}`,
    seed,
    replications,
    level,
    factors: { [population]: [...populations.keys()], [mechanism]: Object.fromEntries(bundles) },
    data: dataSection(data, population),
    sample: { ...sampling(plan), variables },
    missingness,
    estimands: Object.fromEntries(
      estimands.map((text, k) => [estimandLabel(k, estimands.length), text]),
    ),
    methods: { [REFERENCE.label]: REFERENCE.entry, ...Object.fromEntries(entries) },
    reference: REFERENCE.label,
    tables: {
      main: {
        rows: [population, mechanism, "estimand", "method"],
        columns: ["metric"],
        metrics: ["bias", "sd", "rmse", "relative_rmse", "mean_se", "coverage"],
      },
    },
  });
}
