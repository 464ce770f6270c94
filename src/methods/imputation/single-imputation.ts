// Imputation by one prediction per cell, with the bootstrap of Shao and Sitter (1996).
import { z } from "zod";
import { isCategorical, isModelled, type ModelledColumn } from "../../data/column.js";
import { Dataset } from "../../data/dataset.js";
import type { ImputedColumn } from "../../data/imputations.js";
import { type Diagnostic, note } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawCategory, drawResample } from "../../numerics/samplers.js";
import { gather } from "../../numerics/vectors.js";
import type { CompletedResult, MethodContext, WeightedRows } from "../method.js";
import { asCount, missingRows, onlyValue, remainingHoles, thinEvidence } from "./observed-cells.js";

export const resamplesOption = z
  .int()
  .min(2)
  .max(100_000)
  .default(200)
  .describe("Bootstrap resamples, each imputed afresh, behind a standard error.");

/** One column's rows, split by whether it is observed. Indices are the data's, and may repeat. */
export interface Split {
  readonly name: string;
  readonly observed: Int32Array;
  readonly missing: Int32Array;
}

/** Predicts `y`, given at the observed rows, for the missing ones; an indicator gets probabilities. */
export type Predict = (y: Float64Array, indicator: boolean) => Float64Array;
export type Predictor = (split: Split, log: Diagnostic[]) => Predict;

function fillColumn(
  column: ModelledColumn,
  split: Split,
  predictor: Predictor,
  random: RandomStream,
  log: Diagnostic[],
): Float64Array {
  const { name } = column;
  const y = gather(column.values, split.observed);
  if (y.every((value) => value === y[0])) return new Float64Array(split.missing.length).fill(y[0]);
  const predict = predictor(split, log);
  if (!isCategorical(column)) {
    const predictions = predict(y, false);
    if (column.type !== "count") return predictions;
    const message = `${name} is a count, so its predictions were rounded up or down at random, and floored at zero.`;
    log.push(note("rounded-count", message, name));
    return predictions.map((value) => asCount(value, random));
  }
  const message = `${name} is categorical and has no mean, so each missing cell drew a level with its predicted probability.`;
  log.push(note("drawn-levels", message, name));
  const levels = [...new Set(y)].sort((a, b) => a - b);
  const probabilityOf = (level: number): Float64Array =>
    predict(
      y.map((code) => +(code === level)),
      true,
    );
  const later = levels.slice(1).map(probabilityOf);
  const first = later.length === 1 ? later[0].map((p) => 1 - p) : probabilityOf(levels[0]);
  return first.map((p, i) => levels[drawCategory(random, [p, ...later.map((each) => each[i])])]);
}

function splitOf({ name, values }: ModelledColumn, rows: Int32Array): Split {
  return {
    name,
    observed: rows.filter((row) => !Number.isNaN(values[row])),
    missing: rows.filter((row) => Number.isNaN(values[row])),
  };
}

/**
 * Imputes each target once. Its variance comes from resamples that are imputed afresh, because
 * analysing the filled-in cells as if observed would understate it. They are drawn when needed.
 */
export function imputeOnce(
  data: Dataset,
  predictor: Predictor,
  count: number,
  { random, targets }: MethodContext,
  diagnostics: Diagnostic[] = [],
): CompletedResult {
  const everyRow = Int32Array.from({ length: data.rowCount }, (_, row) => row);
  const columns = targets
    .map((name) => data.modelled(name))
    .filter((column) => !Number.isNaN(onlyValue(column)));
  const imputed = columns.map((column): ImputedColumn => {
    const split = splitOf(column, everyRow);
    const draw = fillColumn(
      column,
      split,
      predictor,
      random.child("fill", column.name),
      diagnostics,
    );
    return { name: column.name, rows: split.missing, draws: [draw] };
  });
  const replicate = (index: number): WeightedRows => {
    const stream = random.child("replicate", index);
    const rows = drawResample(stream, data.rowCount);
    const resample = new Dataset(data.columns.filter(isModelled), data.rowCount).take(rows);
    const refilled = columns.map((column) => {
      const split = splitOf(column, rows);
      // A resample that misses every observed value has only the sample's to learn from.
      const { observed } = split.observed.length > 0 ? split : splitOf(column, everyRow);
      const draw = fillColumn(
        column,
        { ...split, observed },
        predictor,
        stream.child(column.name),
        [],
      );
      const { values } = resample.modelled(column.name);
      missingRows(values).forEach((row, k) => {
        values[row] = draw[k];
      });
      return { ...column, values };
    });
    return { data: resample.withColumns(refilled) };
  };
  const carried = data.columns.filter((column) => !isModelled(column)).map(({ name }) => name);
  return {
    shape: "completed",
    imputations: { original: data, m: 1, columns: imputed },
    replicates: {
      kind: "replicates",
      count,
      scale: 1 / (count - 1),
      centre: "mean",
      // The variance has sampling error from the rows and from the finite number of resamples.
      df: 1 / (1 / (data.rowCount - 1) + 1 / (count - 1)),
      replicate,
    },
    diagnostics: [
      ...remainingHoles(data, [...targets, ...carried], imputed),
      ...thinEvidence(data, imputed),
      ...diagnostics,
    ],
  };
}
