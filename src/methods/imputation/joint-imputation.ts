// What methods share that fill all incomplete columns together.
import { isModelled, type ModelledColumn } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { type Diagnostic, distinctDiagnostics, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawResample } from "../../numerics/samplers.js";
import { filled, gather } from "../../numerics/vectors.js";
import type { CompletedResult, Replicates, WeightedRows } from "../method.js";
import { columnsOption } from "../options.js";
import { missingRows, onlyValue, remainingHoles, thinEvidence } from "./observed-cells.js";

export const modelledOption = columnsOption
  .optional()
  .describe("The columns to model and impute. Default: every numeric and categorical column.");

/** Copies of columns with their holes filled, by name. */
export type Completion = ReadonlyMap<string, Float64Array>;

/** Completes columns that each take two or more values, and logs what happened. */
export type Filler = (
  columns: readonly ModelledColumn[],
  random: RandomStream,
  log: Diagnostic[],
) => Completion;

export function hasHoles({ values }: ModelledColumn): boolean {
  return values.includes(Number.NaN);
}

/** The columns that take two or more values; the others are logged. */
export function varyingColumns(
  columns: readonly ModelledColumn[],
  log: Diagnostic[],
): ModelledColumn[] {
  return columns.filter((column) => {
    const only = onlyValue(column);
    if (only === undefined) return true;
    const why = Number.isNaN(only) ? "it has no observed value" : "it takes only one value";
    log.push(
      note("dropped-predictor", `${column.name} was left out of the model: ${why}.`, column.name),
    );
    return false;
  });
}

/** The result of `m` completions. An incomplete column that they lack gets its one value, if any. */
export function completedResult(
  data: Dataset,
  chosen: readonly ModelledColumn[],
  m: number,
  draws: (column: ModelledColumn, rows: Int32Array) => Float64Array[],
  log: readonly Diagnostic[],
): CompletedResult {
  const columns = chosen.filter(hasHoles).flatMap((column): ImputedColumn[] => {
    const [only, rows] = [onlyValue(column), missingRows(column.values)];
    if (Number.isNaN(only)) return [];
    const own = only === undefined ? draws(column, rows) : Array(m).fill(filled(rows.length, only));
    return [{ name: column.name, rows, draws: own }];
  });
  return {
    shape: "completed",
    imputations: { original: data, m, columns },
    diagnostics: [
      ...remainingHoles(data, data.names, columns),
      ...thinEvidence(data, columns),
      ...log,
    ],
  };
}

/** Completed resamples are kept for the next estimand if they hold no more numbers than this. */
const MOST_KEPT = 1e7;

export interface Reimputation {
  readonly fill: Filler;
  readonly resamples: number;
  /** What a column's holes get, if that is not a conditional mean: "likeliest category", say. */
  readonly instead: (column: ModelledColumn) => string | undefined;
}

function reimputed(
  { imputations: { original: data, columns: imputed } }: CompletedResult,
  chosen: readonly ModelledColumn[],
  { fill, resamples, instead }: Reimputation,
  random: RandomStream,
): Replicates {
  const modelled = new Dataset(data.columns.filter(isModelled), data.rowCount);
  const kept: WeightedRows[] = [];
  const log: Diagnostic[] = [];
  const replicate = (index: number): WeightedRows => {
    const stream = random.child("replicate", index);
    const resample = modelled.take(drawResample(stream, data.rowCount));
    const varying = varyingColumns(
      chosen.map(({ name }) => resample.modelled(name)),
      [],
    );
    const completion = varying.some(hasHoles) ? fill(varying, stream, log) : undefined;
    const refilled = imputed.map(({ name, draws }) => {
      const column = resample.modelled(name);
      // A resample that misses every observed value has only the sample's imputations to go by.
      const only = column.values.find((value) => !Number.isNaN(value)) ?? draws[0][0];
      return { ...column, values: completion?.get(name) ?? filled(data.rowCount, only) };
    });
    const rows = { data: resample.withColumns(refilled) };
    if (resamples * data.rowCount * modelled.columns.length <= MOST_KEPT) kept[index] = rows;
    return rows;
  };
  return {
    kind: "replicates",
    count: resamples,
    scale: 1 / (resamples - 1),
    centre: "mean",
    // The variance has sampling error from the rows and from the finite number of resamples.
    df: 1 / (1 / (data.rowCount - 1) + 1 / (resamples - 1)),
    replicate: (index) => kept[index] ?? replicate(index),
    diagnostics: () => inResamples(log),
    cautions: (estimand) =>
      imputed.flatMap(({ name }) => {
        const what = estimand.columns(data).includes(name) && instead(data.modelled(name));
        const message = `Each hole in ${name} got its ${what}, which can bias a mean by more than the standard error shows. Multiple draws avoid that.`;
        return what ? [warning("not-a-mean", message, name)] : [];
      }),
  };
}

/** The first warning of each kind that resamples gave for each column. */
export function inResamples(log: readonly Diagnostic[]): Diagnostic[] {
  const warnings = log.filter(({ level }) => level === "warning").reverse();
  const firsts = new Map(warnings.map((event) => [`${event.code} ${event.column}`, event]));
  return [...firsts.values()].map((event) => ({
    ...event,
    message: `In a resample: ${event.message}`,
  }));
}

/**
 * One completion by `first`. Its variance comes from bootstrap resamples that are imputed afresh (Shao
 * and Sitter 1996), and they are drawn only when needed.
 */
export function imputeJointly(
  data: Dataset,
  chosen: readonly ModelledColumn[],
  reimputation: Reimputation,
  random: RandomStream,
  first: Filler = reimputation.fill,
): CompletedResult {
  const log: Diagnostic[] = [];
  const varying = varyingColumns(chosen, log);
  const completion = varying.some(hasHoles) ? first(varying, random.child("fill"), log) : undefined;
  const draws = ({ name }: ModelledColumn, rows: Int32Array): Float64Array[] => [
    gather(completion?.get(name) as Float64Array, rows),
  ];
  const result = completedResult(data, chosen, 1, draws, distinctDiagnostics(log));
  return { ...result, replicates: reimputed(result, chosen, reimputation, random) };
}
