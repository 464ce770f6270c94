/** A complete predictor: ordered numbers, or the codes of `levels` unordered categories. */
export interface Feature {
  readonly values: Float64Array;
  /** 0 for numbers. */
  readonly levels: number;
}

/** Numbers for a regression tree, or the codes of `classes` classes. */
export interface TreeOutcome {
  readonly y: Float64Array;
  /** 0 for numbers. */
  readonly classes: number;
}

export const LEAF = -1;

/** A binary tree in flat arrays, indexed by node. The root is node 0. */
export interface Tree {
  /** The feature that a node splits on, or `LEAF`. */
  readonly feature: Int32Array;
  /** Values below it go left. For categories, where the node's entries start in `goesLeft`. */
  readonly cut: Float64Array;
  readonly goesLeft: Uint8Array;
  /** The left child; the right one follows it. */
  readonly left: Int32Array;
  /** A node's training rows are `members[start]` up to, but not including, `members[end]`. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly members: Int32Array;
}

/** The leaf into which a row of `features` falls. */
export function leafOf(tree: Tree, features: readonly Feature[], row: number): number {
  let node = 0;
  while (tree.feature[node] !== LEAF) {
    const { values, levels } = features[tree.feature[node]];
    const cut = tree.cut[node];
    const left = levels > 0 ? tree.goesLeft[cut + values[row]] : +(values[row] < cut);
    node = tree.left[node] + 1 - left;
  }
  return node;
}
