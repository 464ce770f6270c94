// One imputation within cells, by the sampling weights: what hot decks and mean imputation share.
import type { z } from "zod";
import { type Column, isModelled, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { completeDataset, type ImputedColumn } from "../../data/imputations.js";
import type { DataEstimand } from "../../estimands/estimand.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled, gather } from "../../numerics/vectors.js";
import {
  missingRows,
  onlyValue,
  remainingHoles,
  thinEvidence,
} from "../imputation/observed-cells.js";
import { cellColumns, type ImputationCells, imputationCells } from "../imputation-cells.js";
import type { CompletedResult, MethodContext, VarianceRoute } from "../method.js";
import { imputedVariance, type varianceOption } from "./imputed-variance.js";
import { type FillRule, fillCell, type Item, ruleFor, splitCells } from "./item.js";

export interface CellSettings {
  readonly rule: FillRule;
  readonly cells?: string | readonly string[];
  readonly collapse: boolean;
  readonly variance?: z.infer<typeof varianceOption>;
  readonly resamples: number;
}

function countBeyondRange({ column: { values }, completed }: Item): number {
  let [low, high] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (values[row] < low) low = values[row];
    if (values[row] > high) high = values[row];
  }
  let count = 0;
  for (let row = 0; row < values.length; row++)
    if (completed[row] < low || completed[row] > high) count++;
  return count;
}

function remarksOn(item: Item, wanted: FillRule, { label }: ImputationCells): Diagnostic[] {
  const { column, rule, cells } = item;
  const { name } = column;
  const remarks: Diagnostic[] = [];
  if (rule !== wanted) {
    const message = `${name} is ${column.type === "count" ? "a count" : "categorical"}, so each missing cell got a random donor's value as it stands.`;
    remarks.push(note("drawn-levels", message, name));
  }
  if (rule === "mean" && column.type === "count") {
    const message = `${name} is a count, so its means were rounded up or down at random.`;
    remarks.push(note("rounded-count", message, name));
  }
  const beyond = rule === "adjusted" ? countBeyondRange(item) : 0;
  if (beyond > 0) {
    const message = `The shift took ${beyond} imputed values of ${name} beyond its observed range. If it is bounded, use hot-deck.`;
    remarks.push(note("beyond-range", message, name));
  }
  const thin = cells.flatMap(({ donors, recipients }, c) =>
    donors.length === 1 && recipients.length > 0 ? c : [],
  );
  if (thin.length > 0 && cells.length > 1) {
    const others = thin.length > 1 ? `, as do ${thin.length - 1} more cells` : "";
    const message = `The cell ${label(thin[0])} has one donor for ${name}${others}, so the variance is understated. Use coarser cells.`;
    remarks.push(warning("single-donor", message, name));
  }
  return remarks;
}

function imputeItem(
  data: Dataset,
  column: ModelledColumn,
  by: readonly Column[],
  { rule: wanted, collapse }: CellSettings,
  weights: Float64Array,
  random: RandomStream,
): [Item, Diagnostic[]] {
  const { name, values } = column;
  const isRecipient = (row: number): boolean => Number.isNaN(values[row]);
  const isDonor = (row: number): boolean => !isRecipient(row) && weights[row] > 0;
  const groups = imputationCells(data, by, { item: name, isDonor, isRecipient, collapse });
  const { cellOf, members } = groups;
  const sample = { values: values.slice(), weights };
  const cells = splitCells(sample, (row) => cellOf[row], members.length);
  const item = { column, rule: ruleFor(column, wanted), cellOf, cells, completed: sample.values };
  for (const cell of cells) fillCell(item, sample, sample, cell, random);
  return [item, [...groups.diagnostics, ...remarksOn(item, wanted, groups)]];
}

/** Imputes each target once, on its own. Assumes that within a cell, response is unrelated to the value. */
export function imputeInCells(
  data: Dataset,
  settings: CellSettings,
  { random, targets, design }: MethodContext,
): CompletedResult {
  const by = cellColumns(data, settings.cells);
  const weights = design?.weights ?? filled(data.rowCount, 1);
  const outcomes = targets
    .map((name) => data.modelled(name))
    .filter((column) => !Number.isNaN(onlyValue(column)))
    .map((column) =>
      imputeItem(data, column, by, settings, weights, random.child("fill", column.name)),
    );
  const items = outcomes.map(([item]) => item);
  const columns = items.map(({ column, completed }): ImputedColumn => {
    const rows = missingRows(column.values);
    return { name: column.name, rows, draws: [gather(completed, rows)] };
  });
  const imputations = { original: data, m: 1, columns };
  const carried = data.columns.filter((column) => !isModelled(column)).map(({ name }) => name);
  const diagnostics = [
    ...remainingHoles(data, [...targets, ...carried], columns),
    ...thinEvidence(data, columns),
    ...outcomes.flatMap(([, remarks]) => remarks),
  ];
  const { variance, resamples } = settings;
  const varianceFor = (estimand: DataEstimand): VarianceRoute | undefined => {
    if (variance === "none") return undefined;
    const choice = { variance, resamples, cellNames: by.map(({ name }) => name), design, random };
    const names = estimand.columns(data);
    const used = items.filter(({ column }) => names.includes(column.name));
    return imputedVariance(estimand, completeDataset(imputations, 0, names), used, choice);
  };
  return { shape: "completed", imputations, diagnostics, varianceFor };
}
