import { countMissing, type ModelledColumn, numbersOf } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import {
  type Diagnostic,
  distinctDiagnostics,
  InputError,
  note,
  warning,
} from "../numerics/errors.js";
import type { RandomStream } from "../numerics/random.js";
import { drawCategory } from "../numerics/samplers.js";
import { addScaled, filled, mean, variance } from "../numerics/vectors.js";
import {
  type AmputeSettings,
  amputedColumns,
  type DeletionPattern,
  type ListedSettings,
  planDeletion,
} from "./ampute-options.js";
import { drawPatterns } from "./random-patterns.js";

export { type AmputeSettings, amputeOptions } from "./ampute-options.js";

/** A share of rows or cells: its expectation under the options, and what this deletion gave. */
export interface Rate {
  readonly requested: number;
  readonly achieved: number;
}

export interface Amputation {
  readonly data: Dataset;
  readonly rates: {
    /** Of the rows, those that lost a value. */
    readonly rows: Rate;
    /** Of the cells in the columns that take part, those deleted. */
    readonly cells: Rate;
    readonly columns: readonly (Rate & { readonly column: string })[];
    /** Of all rows, those that a pattern was applied to. */
    readonly patterns: readonly (Rate & { readonly missing: readonly string[] })[];
  };
  readonly diagnostics: readonly Diagnostic[];
}

/** The log odds of deletion, up to a constant, at a standardised score. */
const LOG_ODDS: Readonly<Record<DeletionPattern["type"], (score: number) => number>> = {
  right: (score) => score,
  left: (score) => -score,
  mid: (score) => -Math.abs(score),
  tail: (score) => Math.abs(score),
};

/** A spread below this share of the values' size is rounding error. */
const CONSTANT = 1e-12;

function standardised(values: Float64Array, size: number = 0): Float64Array | undefined {
  const [centre, spread] = [mean(values), Math.sqrt(variance(values))];
  if (!(spread > CONSTANT * Math.max(size, Math.abs(centre)))) return undefined;
  return values.map((value) => (value - centre) / spread);
}

function scoredValues(data: Dataset, name: string, log: Diagnostic[]): Float64Array {
  const column = data.modelled(name);
  if (countMissing(column) > 0) {
    const reason = "Deletion is to depend on it, but it already has missing values.";
    const remedy = "Keep only its complete rows, or leave it out of columns and weights.";
    throw new InputError(`column "${name}"`, reason, remedy);
  }
  const numbers = numbersOf(column);
  if (!numbers && column.type === "nominal") {
    const message = `${name} has unordered levels, and enters the score by their positions.`;
    log.push(note("scored-by-position", message, name));
  }
  return numbers ?? column.values;
}

/** Probabilities with these relative odds whose mean is exactly `share`. */
function calibrate(odds: Float64Array, share: number): Float64Array {
  if (share === 1) return filled(odds.length, 1);
  // The mean is concave in the odds' multiplier, so Newton's method climbs to it from zero.
  let multiplier = 0;
  for (let step = Infinity; step > 1e-10 * multiplier; multiplier += step) {
    let gap = share * odds.length;
    let slope = 0;
    for (let i = 0; i < odds.length; i++) {
      const kept = 1 / (1 + multiplier * odds[i]);
      gap -= multiplier * odds[i] * kept;
      slope += odds[i] * kept * kept;
    }
    step = gap / slope;
  }
  return odds.map((value) => (multiplier * value) / (1 + multiplier * value));
}

/** For each pattern, each row's probability of deletion should it be a candidate for it. */
export function deletionProbabilities(
  data: Dataset,
  settings: ListedSettings,
  log: Diagnostic[] = [],
): Float64Array[] {
  const { patterns, rowShare } = planDeletion(data, settings);
  const scored = new Map<string, Float64Array>();
  for (const name of new Set(patterns.flatMap(({ weights }) => weights.map(([name]) => name)))) {
    const values = scoredValues(data, name, log);
    scored.set(name, settings.standardise ? (standardised(values) ?? values.map(() => 0)) : values);
  }
  return patterns.map(({ weights, type, missing }) => {
    if (weights.length === 0) return filled(data.rowCount, rowShare);
    const sum = new Float64Array(data.rowCount);
    for (const [name, weight] of weights) addScaled(sum, weight, scored.get(name) as Float64Array);
    const size = settings.standardise ? Math.max(...weights.map(([, w]) => Math.abs(w))) : 0;
    const scores = standardised(sum, size);
    if (scores) {
      const odds = scores.map((x) => Math.exp(Math.max(-300, Math.min(300, LOG_ODDS[type](x)))));
      return calibrate(odds, rowShare);
    }
    const message = `The score for deleting ${missing.join(", ")} is the same in every row, so that deletion is MCAR.`;
    log.push(warning("constant-score", message, missing[0]));
    return filled(data.rowCount, rowShare);
  });
}

function copyToCut(data: Dataset, name: string, log: Diagnostic[]): ModelledColumn {
  const column = data.modelled(name);
  if (countMissing(column) > 0) {
    const message = `${name} already had missing values; the rates count only new deletions.`;
    log.push(note("already-incomplete", message, name));
  }
  return { ...column, values: column.values.slice() };
}

function deleteIndependently(
  data: Dataset,
  settings: AmputeSettings,
  random: RandomStream,
): Amputation {
  if (settings.mechanism !== "MCAR" || settings.weights) {
    const reason = "Cells that are deleted independently depend on no value.";
    throw new InputError(
      "option patterns of ampute",
      reason,
      "Set mechanism to MCAR, with no weights.",
    );
  }
  const { proportion } = settings;
  const diagnostics: Diagnostic[] = [];
  const cut = amputedColumns(data, settings).map((name) => copyToCut(data, name, diagnostics));
  const incomplete = new Float64Array(data.rowCount);
  const columns = cut.map(({ name, values }) => {
    let lost = 0;
    for (let i = 0; i < values.length; i++) {
      if (random.uniform() >= proportion || Number.isNaN(values[i])) continue;
      values[i] = Number.NaN;
      incomplete[i] = 1;
      lost++;
    }
    return { column: name, requested: proportion, achieved: lost / values.length };
  });
  const rows = { requested: 1 - (1 - proportion) ** cut.length, achieved: mean(incomplete) };
  const achieved = mean(Float64Array.from(columns, (rate) => rate.achieved));
  const rates = { rows, cells: { requested: proportion, achieved }, columns, patterns: [] };
  return { data: data.withColumns(cut), rates, diagnostics };
}

/**
 * Multivariate amputation (Schouten, Lugtig and Vink 2018). Each row is a candidate for one
 * pattern, and loses that pattern's columns with a probability that is logistic in its score.
 * The logistic curve is shifted on the actual scores, not on normal ones, so the expected rate is
 * the requested one however skewed they are.
 */
function deleteByPatterns(
  data: Dataset,
  settings: ListedSettings,
  random: RandomStream,
): Amputation {
  const { columns, patterns, rowShare } = planDeletion(data, settings);
  const { rowCount } = data;
  const diagnostics: Diagnostic[] = [];
  const probabilities = deletionProbabilities(data, settings, diagnostics);
  const names = columns.filter((name) => patterns.some(({ missing }) => missing.includes(name)));
  const cut = names.map((name) => copyToCut(data, name, diagnostics));
  const positions = patterns.map(({ missing }) => missing.map((name) => names.indexOf(name)));
  const frequencies = patterns.map(({ frequency }) => frequency);
  const byPattern = new Float64Array(patterns.length);
  const byColumn = new Float64Array(names.length);
  let rows = 0;
  for (let i = 0; i < rowCount; i++) {
    const k = drawCategory(random, frequencies);
    if (random.uniform() >= probabilities[k][i]) continue;
    byPattern[k]++;
    const lost = positions[k].filter((j) => !Number.isNaN(cut[j].values[i]));
    if (lost.length > 0) rows++;
    for (const j of lost) {
      cut[j].values[i] = Number.NaN;
      byColumn[j]++;
    }
  }
  const columnRates = names.map((column, j) => ({
    column,
    requested: frequencies.reduce((sum, f, k) => sum + +positions[k].includes(j) * f * rowShare, 0),
    achieved: byColumn[j] / rowCount,
  }));
  const overCells = (key: keyof Rate): number =>
    columnRates.reduce((sum, rate) => sum + rate[key], 0) / columns.length;
  return {
    data: data.withColumns(cut),
    rates: {
      rows: { requested: rowShare, achieved: rows / rowCount },
      cells: { requested: overCells("requested"), achieved: overCells("achieved") },
      columns: columnRates,
      patterns: patterns.map(({ missing, frequency }, k) => ({
        missing,
        requested: frequency * rowShare,
        achieved: byPattern[k] / rowCount,
      })),
    },
    diagnostics: distinctDiagnostics(diagnostics),
  };
}

export function amputeDataset(
  data: Dataset,
  settings: AmputeSettings,
  random: RandomStream,
): Amputation {
  if (data.rowCount === 0)
    throw new InputError("ampute", "The data have no rows.", "Give it some.");
  const { patterns, proportion } = settings;
  if (typeof patterns !== "string")
    return deleteByPatterns(data, { ...settings, patterns }, random);
  if (settings.proportion_of !== "cells") {
    const reason = `With patterns: ${patterns}, the proportion is a share of the cells.`;
    throw new InputError("option proportion_of of ampute", reason, "Set it to cells.");
  }
  if (patterns === "independent") return deleteIndependently(data, settings, random);
  const drawn = drawPatterns(amputedColumns(data, settings), proportion, random);
  return deleteByPatterns(data, { ...settings, patterns: drawn }, random);
}
