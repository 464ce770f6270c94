// Both criteria are the sum of squares between the two sides: of the outcome itself, or of its
// class indicators, which is the fall in Gini impurity.
import type { TreeOutcome } from "./tree.js";

/** Scores the splits of one node at a time. Ranges run from `start` to just before `end`. */
export interface Criterion {
  /** How many totals summarise a set of rows. */
  readonly width: number;
  /** After `scan`: the position of the first row on the right of the best split. */
  readonly position: number;
  /** Turns to a node, and returns its error as a leaf: squared, or the count misclassified. */
  enter(rows: Int32Array, start: number, end: number): number;
  /** The gain of the best split of the node's rows, given in the order of `x`; 0 if none. */
  scan(x: Float64Array, order: Int32Array, start: number, end: number, minLeaf: number): number;
  /** Adds a row to the totals that begin at `offset`. */
  add(row: number, totals: Float64Array, offset: number): void;
}

class SquaredError implements Criterion {
  readonly width = 1;
  position = 0;
  private readonly y: Float64Array;
  private centre = 0;

  constructor(y: Float64Array) {
    this.y = y;
  }

  enter(rows: Int32Array, start: number, end: number): number {
    const { y } = this;
    // Measured from the first value, a constant node has an error of exactly 0.
    const first = y[rows[start]];
    let total = 0;
    for (let i = start; i < end; i++) total += y[rows[i]] - first;
    const centre = first + total / (end - start);
    let error = 0;
    for (let i = start; i < end; i++) error += (y[rows[i]] - centre) * (y[rows[i]] - centre);
    this.centre = centre;
    return error;
  }

  scan(x: Float64Array, order: Int32Array, start: number, end: number, minLeaf: number): number {
    const { y, centre } = this;
    let total = 0;
    let best = 0;
    for (let i = start; i < start + minLeaf - 1; i++) total += y[order[i]] - centre;
    for (let i = start + minLeaf; i <= end - minLeaf; i++) {
      total += y[order[i - 1]] - centre;
      const sizes = (i - start) * (end - i);
      if (total * total <= best * sizes || x[order[i - 1]] === x[order[i]]) continue;
      best = (total * total) / sizes;
      this.position = i;
    }
    return best * (end - start);
  }

  add(row: number, totals: Float64Array, offset: number): void {
    totals[offset] += this.y[row] - this.centre;
  }
}

class Gini implements Criterion {
  readonly width: number;
  position = 0;
  private readonly y: Int32Array;
  private readonly all: Float64Array;
  private readonly left: Float64Array;
  private squares = 0;

  constructor(y: Float64Array, classes: number) {
    this.width = classes;
    this.y = new Int32Array(y);
    this.all = new Float64Array(classes);
    this.left = new Float64Array(classes);
  }

  enter(rows: Int32Array, start: number, end: number): number {
    const { y, all } = this;
    all.fill(0);
    for (let i = start; i < end; i++) all[y[rows[i]]]++;
    let most = 0;
    this.squares = 0;
    for (let k = 0; k < all.length; k++) {
      most = Math.max(most, all[k]);
      this.squares += all[k] * all[k];
    }
    return end - start - most;
  }

  scan(x: Float64Array, order: Int32Array, start: number, end: number, minLeaf: number): number {
    const { y, all, left } = this;
    const unsplit = this.squares / (end - start);
    let leftSquares = 0;
    let rightSquares = this.squares;
    let best = unsplit;
    left.fill(0);
    for (let i = start + 1; i <= end - minLeaf; i++) {
      const k = y[order[i - 1]];
      leftSquares += 2 * left[k] + 1;
      rightSquares -= 2 * (all[k] - left[k]) - 1;
      left[k]++;
      const score = leftSquares / (i - start) + rightSquares / (end - i);
      if (score <= best || i - start < minLeaf || x[order[i - 1]] === x[order[i]]) continue;
      best = score;
      this.position = i;
    }
    return best - unsplit;
  }

  add(row: number, totals: Float64Array, offset: number): void {
    totals[offset + this.y[row]]++;
  }
}

export function criterionFor({ y, classes }: TreeOutcome): Criterion {
  return classes > 0 ? new Gini(y, classes) : new SquaredError(y);
}
