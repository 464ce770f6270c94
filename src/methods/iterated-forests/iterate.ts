// Algorithm 1 of Stekhoven and Bühlmann (2012).
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import { growForest } from "../../models/tree/forest.js";
import { presort } from "../../models/tree/grow-tree.js";
import { type Feature, leafOf } from "../../models/tree/tree.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { gather, mean, variance } from "../../numerics/vectors.js";
import type { Completion } from "../imputation/joint-imputation.js";
import { asCount, missingRows } from "../imputation/observed-cells.js";
import { growBalancedForest } from "./balanced-forest.js";

export interface ForestOptions {
  readonly trees: number;
  readonly tries?: number;
  readonly min_node?: number;
  readonly classes: "observed" | "balanced";
  readonly iterations: number;
  readonly ordinal: "ordered" | "nominal";
}

/** A column with its current predictions in `values`. */
interface Working extends Feature {
  readonly column: ModelledColumn;
  readonly classes: number;
  readonly observed: Int32Array;
  readonly missing: Int32Array;
  readonly y: Float64Array;
}

/** The index of the largest count; ties are broken at random. */
function commonest(counts: Float64Array, random: RandomStream): number {
  let best = 0;
  for (let k = 1, ties = 1; k < counts.length; k++) {
    if (counts[k] > counts[best]) [best, ties] = [k, 1];
    else if (counts[k] === counts[best] && counts[k] > 0 && random.index(++ties) === 0) best = k;
  }
  return best;
}

/** Holes start at the mean or the mode. */
function startOf(column: ModelledColumn, ordered: boolean, random: RandomStream): Working {
  const observed = indices(column.values.length).filter((row) => !Number.isNaN(column.values[row]));
  const y = gather(column.values, observed);
  const classes = isCategorical(column) ? column.levels.length : 0;
  const counts = new Float64Array(classes);
  if (classes > 0) for (const code of y) counts[code]++;
  const start = classes > 0 ? commonest(counts, random) : mean(y);
  const values = column.values.map((value) => (Number.isNaN(value) ? start : value));
  const levels = ordered && column.type === "ordinal" ? 0 : classes;
  return { column, classes, levels, values, observed, y, missing: missingRows(column.values) };
}

function minNodeOf(classes: number, { min_node }: ForestOptions): number {
  return min_node ?? (classes > 0 ? 5 : 1);
}

/** The trees' mean, or their majority, for each of the target's holes. */
function predict(
  { y, classes, observed, missing }: Working,
  predictors: readonly Feature[],
  options: ForestOptions,
  random: RandomStream,
): Float64Array {
  const { trees, tries = Math.floor(Math.sqrt(predictors.length + 1)) } = options;
  const seen = predictors.map(({ values, levels }) =>
    presort({ values: gather(values, observed), levels }),
  );
  const width = Math.max(classes, 1);
  const totals = new Float64Array(missing.length * width);
  const settings = { trees, tries, minNode: minNodeOf(classes, options) };
  const grow = classes > 0 && options.classes === "balanced" ? growBalancedForest : growForest;
  // With two classes, Gini impurity is twice the squared error of the code, which is quicker.
  grow(seen, { y, classes: classes > 2 ? classes : 0 }, settings, random, (tree) => {
    for (let i = 0; i < missing.length; i++) {
      const value = tree.value[leafOf(tree, predictors, missing[i])];
      if (classes === 0) totals[i] += value / trees;
      else if (classes > 2) totals[i * width + value]++;
      else if (value !== 0.5) totals[i * width + +(value > 0.5)]++;
    }
  });
  if (classes === 0) return totals;
  return Float64Array.from(missing, (_, i) =>
    commonest(totals.subarray(i * width, (i + 1) * width), random),
  );
}

/** Updates each target in turn, and returns the change in the numeric and in the categorical ones. */
function pass(
  all: readonly Working[],
  targets: readonly Working[],
  options: ForestOptions,
  random: RandomStream,
): number[] {
  const changes = [0, 0];
  for (const target of targets) {
    const { values, missing, classes, y } = target;
    const predictions = predict(
      target,
      all.filter((other) => other !== target),
      options,
      random,
    );
    // In units of the column's variance, so that the rule for stopping does not depend on its scale.
    const scale = variance(y);
    for (let i = 0; i < missing.length; i++) {
      const change = predictions[i] - values[missing[i]];
      if (classes > 0) changes[1] += +(change !== 0);
      else changes[0] += (change * change) / scale;
      values[missing[i]] = predictions[i];
    }
  }
  return changes;
}

function finished(
  { column }: Working,
  values: Float64Array,
  random: RandomStream,
  log: Diagnostic[],
): Float64Array {
  if (column.type !== "count") return values;
  const message = `${column.name} is a count, so its predictions were rounded up or down at random.`;
  log.push(note("rounded-count", message, column.name));
  return values.map((value, row) =>
    Number.isNaN(column.values[row]) ? asCount(value, random) : value,
  );
}

/** Passes over the columns, fewest holes first, until neither kind changes less than it last did. */
export function iterateForests(
  columns: readonly ModelledColumn[],
  options: ForestOptions,
  random: RandomStream,
  log: Diagnostic[],
): Completion {
  const all = columns.map((column) => startOf(column, options.ordinal === "ordered", random));
  const targets = all
    .filter(({ missing }) => missing.length > 0)
    .sort((a, b) => a.missing.length - b.missing.length);
  for (const { column, y, classes } of targets) {
    const why =
      all.length === 1
        ? "no other column to predict it"
        : "too few observed values for a tree to split";
    const message = `${column.name} has ${why}, so every hole got much the same value.`;
    if (all.length === 1 || y.length <= minNodeOf(classes, options))
      log.push(warning("no-predictors", message, column.name));
  }
  let kept = targets.map(({ values }) => values.slice());
  let last = [Infinity, Infinity];
  for (let passes = 1; all.length > 1; passes++) {
    const changes = pass(all, targets, options, random);
    if (!changes.some((change, k) => change < last[k])) break;
    [kept, last] = [targets.map(({ values }) => values.slice()), changes];
    // A lone incomplete column has predictors that never change.
    if (targets.length === 1) break;
    if (passes < options.iterations) continue;
    const message = `The predictions were still settling after ${passes} passes. Option iterations allows more.`;
    log.push(note("not-converged", message));
    break;
  }
  return new Map(
    targets.map((target, j) => [target.column.name, finished(target, kept[j], random, log)]),
  );
}
