// From columns to a copula model, with a word on everything that the data force on it.
import { countMissing, isCategorical, type ModelledColumn } from "../../data/column.js";
import { CopulaRows } from "../../models/gaussian-copula/copula-rows.js";
import {
  FEWEST_ROWS,
  fitMargins,
  type Margin,
  type Ties,
} from "../../models/gaussian-copula/margin.js";
import { type CopulaModel, copulaModel } from "../../models/gaussian-copula/parameters.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import { orthonormalise } from "../../numerics/orthonormalise.js";
import { mean, scaled } from "../../numerics/vectors.js";
import { type Completion, hasHoles } from "../imputation/joint-imputation.js";

/** Each row takes time in the cube of the number of latents. */
const MOST_LATENTS = 500;

export interface ModelSettings {
  readonly margins: "adjusted" | "observed";
  readonly ties: Ties;
  readonly ridge: number;
}

/** Drops the complete numeric columns that are combinations of earlier ones. */
export function withoutRepeats(
  columns: readonly ModelledColumn[],
  log: Diagnostic[],
): ModelledColumn[] {
  const complete = columns.filter((column) => !isCategorical(column) && !hasHoles(column));
  // With as many columns as rows, the last ones would repeat the others whatever they held.
  if (complete.length >= (columns[0]?.values.length ?? 0)) return [...columns];
  const { kept } = orthonormalise(complete.map(({ values }) => scaled(values, 1, -mean(values))));
  const repeats = complete.filter((_, j) => !kept.includes(j));
  for (const { name } of repeats) {
    const message = `${name} was left out of the model: it is a combination of other columns.`;
    log.push(note("dropped-predictor", message, name));
  }
  return columns.filter((column) => !repeats.includes(column));
}

function reportPools(margins: readonly Margin[]): Diagnostic[] {
  return margins.flatMap((margin) => {
    const pool =
      margin.kind === "nominal" ? margin.categories[margin.categories.length - 1].values.length : 1;
    const { name } = margin.column;
    const message = `${pool} levels of ${name} have under ${FEWEST_ROWS} rows each, so the model takes them as one, and imputes among them by their observed shares.`;
    return pool > 1 ? [warning("pooled-levels", message, name)] : [];
  });
}

function reportUnseenPairs(columns: readonly ModelledColumn[]): Diagnostic[] {
  const incomplete = columns.filter(hasHoles);
  return incomplete.flatMap(({ name, values }, j) => {
    const apart = incomplete
      .slice(0, j)
      .filter((other) => !values.some((value, i) => !Number.isNaN(value + other.values[i])))
      .map((other) => other.name);
    const message = `No row observes ${name} together with ${apart.join(" or ")}, so the data say nothing of their association.`;
    return apart.length > 0 ? [warning("never-observed-together", message, name)] : [];
  });
}

/** A column with no more values than there are latents is fitted perfectly, and would get no noise. */
function ridgeFor({ margins, size }: CopulaRows, asked: number, log: Diagnostic[]): number {
  const observed = margins.map(({ column }) => column.values.length - countMissing(column));
  const fewest = Math.min(...observed);
  if (fewest > size || asked >= size) return asked;
  const { name } = margins[observed.indexOf(fewest)].column;
  const message = `${name} has ${fewest} observed values for ${size} latent variables, so the ridge was raised to ${size}, which weakens all correlations.`;
  log.push(warning("ridge", message, name));
  return size;
}

/** The model of columns that each take two or more values, under positive weights by row. */
export function setUp(
  columns: readonly ModelledColumn[],
  settings: ModelSettings,
  log: Diagnostic[],
  weights?: Float64Array,
): CopulaModel {
  const margins = fitMargins(columns, settings.ties, weights);
  const past = margins.find(({ first, means }) => first + means.length > MOST_LATENTS);
  if (past) {
    const reason = `It takes the copula past its limit of ${MOST_LATENTS} latent variables.`;
    const remedy = "Choose fewer with option columns, or group the levels of nominal ones.";
    throw new InputError(`column "${past.column.name}"`, reason, remedy);
  }
  const data = new CopulaRows(margins, weights);
  log.push(...reportPools(margins), ...reportUnseenPairs(columns));
  return copulaModel(data, settings.margins === "adjusted", ridgeFor(data, settings.ridge, log));
}

/** Names the filled copies of a model's columns. */
export function completionOf({ data }: CopulaModel, filled: readonly Float64Array[]): Completion {
  return new Map(data.margins.map(({ column }, j) => [column.name, filled[j]]));
}
