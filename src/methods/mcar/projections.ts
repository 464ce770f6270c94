// PKLM's random projections, and the forest fitted on each (Spohn et al. 2025, section 4.2).
import { outOfBag } from "../../models/tree/forest.js";
import { presort } from "../../models/tree/grow-tree.js";
import type { Feature } from "../../models/tree/tree.js";
import type { Hash } from "../../numerics/hash.js";
import { indices } from "../../numerics/order.js";
import { RandomStream } from "../../numerics/random.js";
import { shuffle } from "../../numerics/samplers.js";
import { logit } from "../../numerics/special.js";
import { gather } from "../../numerics/vectors.js";
import type { Task } from "../executor.js";

/** Columns A that predict, and columns B whose pattern of missingness is the class. */
export interface Projection {
  readonly predictors: Int32Array;
  readonly labelled: Int32Array;
  /** The rows that are complete on A. */
  readonly rows: Int32Array;
  /** The class of every row of the data; `classes` for a pattern that none of `rows` has. */
  readonly classOf: Uint8Array;
  readonly classes: number;
}

function completeOn(columns: readonly Feature[], chosen: Int32Array): Int32Array {
  let rows = indices(columns[0].values.length);
  for (const j of chosen) {
    const { values } = columns[j];
    rows = rows.filter((row) => !Number.isNaN(values[row]));
  }
  return rows;
}

/** Undefined unless `rows` have from two to `most` patterns. */
function classify(
  columns: readonly Feature[],
  labelled: Int32Array,
  rows: Int32Array,
  most: number,
): Pick<Projection, "classOf" | "classes"> | undefined {
  const patternOf = (row: number): number =>
    labelled.reduce((bits, j) => 2 * bits + +Number.isNaN(columns[j].values[row]), 0);
  const codes = new Map<number, number>();
  for (const row of rows) {
    const pattern = patternOf(row);
    if (!codes.has(pattern)) codes.set(pattern, codes.size);
  }
  if (codes.size < 2 || codes.size > most) return undefined;
  const classOf = new Uint8Array(columns[0].values.length);
  for (let row = 0; row < classOf.length; row++)
    classOf[row] = codes.get(patternOf(row)) ?? codes.size;
  return { classOf, classes: codes.size };
}

/**
 * Draws the size of A uniformly, then A, then likewise B from the other columns. B has fewer columns
 * than `mostClasses`, so two classes make it one column. Undefined if the draw has nothing to tell apart.
 */
export function drawProjection(
  columns: readonly Feature[],
  incomplete: readonly boolean[],
  mostClasses: number,
  random: RandomStream,
): Projection | undefined {
  const size = 1 + random.index(columns.length - 1);
  const end = size + 1 + random.index(Math.min(columns.length - size, mostClasses - 1));
  const deck = shuffle(random, indices(columns.length), end);
  const [predictors, labelled] = [deck.slice(0, size), deck.slice(size, end)];
  if (!labelled.some((j) => incomplete[j])) return undefined;
  const rows = completeOn(columns, predictors);
  const classes = classify(columns, labelled, rows, mostClasses);
  return classes && { predictors, labelled, rows, ...classes };
}

/** The projection when row i takes the pattern of row `source[i]`, which may be a class of its own. */
export function relabelled(projection: Projection, source: Int32Array): Projection {
  const classOf = Uint8Array.from(source, (row) => projection.classOf[row]);
  const unseen = projection.rows.some((row) => classOf[row] === projection.classes);
  return { ...projection, classOf, classes: projection.classes + +unseen };
}

interface ForestsInput {
  readonly columns: readonly Feature[];
  readonly projections: readonly (Projection & { readonly key: Hash })[];
  readonly trees: number;
  readonly minNode: number;
}

/** Keeps the log odds finite (the paper's appendix B). */
const LEAST_PROBABILITY = 1e-9;

/** For each projection and class, each row's out-of-bag log odds; NaN if no tree left the row out. */
export const forestsTask: Task<ForestsInput, Float64Array[][]> = {
  name: "pklm-forests",
  run: ({ columns, projections, trees, minNode }) =>
    projections.map(({ predictors, rows, classOf, classes, key }) => {
      const features = Array.from(predictors, (j) =>
        presort({ values: gather(columns[j].values, rows), levels: columns[j].levels }),
      );
      const outcome = { y: Float64Array.from(rows, (row) => classOf[row]), classes };
      const settings = { trees, minNode, tries: features.length };
      return outOfBag(features, outcome, settings, new RandomStream(key)).map((shares) =>
        shares.map((p) => logit(Math.min(Math.max(p, LEAST_PROBABILITY), 1 - LEAST_PROBABILITY))),
      );
    }),
};

/**
 * Each class's mean log odds among its own rows less that among the others, averaged over classes
 * (equation 7), when row i takes the pattern of row `source[i]`. NaN if all have one class.
 */
export function contrast(
  { rows, classOf, classes }: Projection,
  logOdds: readonly Float64Array[],
  source: Int32Array,
): number {
  let total = 0;
  let terms = 0;
  for (let g = 0; g < classes; g++) {
    const own = logOdds[g];
    let inside = 0;
    let members = 0;
    let all = 0;
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      if (Number.isNaN(own[i])) continue;
      const member = +(classOf[source[rows[i]]] === g);
      inside += member * own[i];
      members += member;
      all += own[i];
      count++;
    }
    if (members === 0 || members === count) continue;
    total += inside / members - (all - inside) / (count - members);
    terms++;
  }
  return total / terms;
}
