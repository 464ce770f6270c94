// From a user's data to the design of a simulation that resembles them, and what it can show.
import { countMissing, isModelled } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { completeDataset } from "../../data/imputations.js";
import type { Estimand } from "../../estimands/estimand.js";
import { InputError } from "../../numerics/errors.js";
import { counted, fixed, percent } from "../../report/numbers.js";
import { fitMechanisms } from "../../study/compare/mechanisms.js";
import type { ComparisonDesign } from "../../study/compare/study-text.js";
import { buildDesign } from "../../survey/build-design.js";
import type { DesignOptions } from "../../survey/design-options.js";
import { impute } from "../impute.js";

export interface DescribedDesign extends ComparisonDesign {
  readonly description: readonly string[];
  readonly limits: readonly string[];
}

/** Complete rows are enough if they are this share of the file, or fill the largest sample. */
const ENOUGH_SHARE = 0.6;
const SAMPLED_SHARE = 0.8;
const LARGEST_SAMPLE = 2000;
const LEAST_ROWS = 30;

/** Two imputers with little in common, so that neither family of methods meets only its own model. */
const GENERATORS = { linear: "normal", trees: "cart" } as const;

const ALWAYS = [
  "It cannot say which mechanism is yours: no data can tell MAR from MNAR, and the MNAR tilt is one guess among many.",
  "Chance features of your rows count as real, so a valid method can show a small bias.",
  "Methods run at their defaults; better models of your data may do better.",
];

function usableColumns(data: Dataset, estimands: readonly Estimand[]): [Dataset, string[]] {
  const wanted = [...new Set(estimands.flatMap((estimand) => estimand.columns(data)))];
  const empty = wanted.find((name) => countMissing(data.column(name)) === data.rowCount);
  if (empty !== undefined)
    throw new InputError(
      `column ${empty}`,
      "It has no observed value.",
      "Estimate something else.",
    );
  if (data.select(wanted).incompleteColumns().length === 0)
    throw new InputError(
      estimands.map(({ text }) => text).join(", "),
      "None of its columns has a missing value, so every method would give the same answer.",
      "Use estimate with the method complete-case.",
    );
  if (data.rowCount < LEAST_ROWS)
    throw new InputError(
      "data",
      `There are ${counted(data.rowCount, "row")}, too few to stand for a population.`,
      `Compare on at least ${LEAST_ROWS}, or write a study with a model of your own.`,
    );
  const usable = data.columns.filter(
    (column) => isModelled(column) && countMissing(column) < data.rowCount,
  );
  return [data.select(usable.map(({ name }) => name)), wanted];
}

/** Under a design every stratum must keep its clusters, or the complete rows cannot stand for the file. */
function completeRowsSuffice(data: Dataset, complete: Dataset, design?: DesignOptions): boolean {
  const { rowCount } = complete;
  const enough =
    rowCount >= LEAST_ROWS &&
    rowCount >=
      Math.min(ENOUGH_SHARE * data.rowCount, design ? Infinity : LARGEST_SAMPLE / SAMPLED_SHARE);
  if (!enough || !design) return enough;
  const layout = { strata: design.strata, cluster: design.cluster, lonely: "certainty" } as const;
  const lonely = (rows: Dataset): string => {
    const { strata } = buildDesign(rows, layout).design;
    return `${strata.length} ${strata.filter(({ count }) => count === 1).length}`;
  };
  return lonely(complete) === lonely(data);
}

async function generated(
  data: Dataset,
  seed: number,
  design?: DesignOptions,
): Promise<Map<string, Dataset>> {
  const populations = new Map<string, Dataset>();
  for (const [label, imputer] of Object.entries(GENERATORS)) {
    const method = { use: "chained", imputer, m: 2 };
    const completed = completeDataset(
      await impute(data, { method, seed, design: design && { ...design, fpc: undefined } }),
      0,
    );
    const [left] = completed.incompleteColumns();
    if (left !== undefined)
      throw new InputError(
        `column ${left}`,
        "It could not be imputed to make a population.",
        "Leave it out.",
      );
    populations.set(label, completed);
  }
  return populations;
}

export async function designComparison(
  whole: Dataset,
  estimands: readonly Estimand[],
  settings: Pick<ComparisonDesign, "design" | "level" | "seed">,
): Promise<DescribedDesign> {
  const { design, seed } = settings;
  if (design?.replicate_weights !== undefined)
    throw new InputError(
      "option replicate_weights",
      "New samples cannot be drawn from replicate weights.",
      "Give the strata and clusters instead.",
    );
  const [data, wanted] = usableColumns(design ? buildDesign(whole, design).data : whole, estimands);
  const complete = data.take(data.completeRows(data.names));
  const own = completeRowsSuffice(data, complete, design);
  const populations = own ? new Map([["complete", complete]]) : await generated(data, seed, design);
  const [first] = populations.values();
  const size = design
    ? undefined
    : Math.min(Math.floor(SAMPLED_SHARE * first.rowCount), LARGEST_SAMPLE);
  const mechanisms = fitMechanisms(data, first, wanted);
  const patterns = mechanisms.groups
    .flatMap((group) => group.patterns)
    .filter(({ missing }) => missing.length > 0);
  const description = [
    own
      ? `The population is the ${counted(complete.rowCount, "complete row")} of your ${data.rowCount.toLocaleString("en-US")}.`
      : `With only ${counted(complete.rowCount, "complete row")}, there are two populations: your data completed by linear models, and by trees. Results are averaged over both.`,
    size === undefined
      ? "Each replicate resamples them as your design does"
      : `Each replicate takes ${size.toLocaleString("en-US")} different rows`,
  ];
  description[1] += `, and deletes values in your ${counted(patterns.length, "pattern")}, from ${percent(1 - complete.rowCount / data.rowCount)} of the rows.`;
  const limits = [
    ...ALWAYS,
    own
      ? "Your incomplete rows may be unlike the complete ones."
      : "Each population favours the family that made it; the study's own table has them apart.",
    size !== undefined &&
      size < data.rowCount / 2 &&
      `Your file has ${fixed(data.rowCount / size, 1)} times as many rows as a replicate, so a bias matters more in it than here.`,
    design &&
      "Resampled rows repeat, and a row's copy is a perfect donor, which flatters trees and matching.",
    design?.fpc !== undefined && "The simulation has no finite population correction.",
    !mechanisms.chances.MAR && "No column is observed often enough to fit a MAR mechanism.",
    mechanisms.omitted > 0 &&
      `The rarest patterns, in ${percent(mechanisms.omitted)} of your rows, were left out.`,
  ].filter((limit) => typeof limit === "string");
  return {
    ...settings,
    populations,
    size,
    mechanisms,
    estimands: estimands.map(({ text }) => text),
    description,
    limits,
  };
}
