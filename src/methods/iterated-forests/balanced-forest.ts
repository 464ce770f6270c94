import type { ForestSettings } from "../../models/tree/forest.js";
import { type SortedFeature, TreeGrower } from "../../models/tree/grow-tree.js";
import type { GrownTree, TreeOutcome } from "../../models/tree/tree.js";
import type { RandomStream } from "../../numerics/random.js";

/** Far beyond any tree of real data, and well within the call stack. */
const MOST_DEPTH = 1000;

/**
 * As `growForest` for an outcome of class codes, but the classes in each tree's resample share its
 * weight equally. The size of a node is its weight.
 */
export function growBalancedForest(
  features: readonly SortedFeature[],
  outcome: TreeOutcome,
  { trees, tries = features.length, minNode }: ForestSettings,
  random: RandomStream,
  visit: (tree: GrownTree) => void,
): void {
  const { y } = outcome;
  const rows = y.length;
  const weights = new Float64Array(rows);
  const sizes = new Float64Array(Math.max(outcome.classes, 2));
  // No row weighs less than 1 / classes.
  const minLeaf = 0.5 / sizes.length;
  const settings = {
    minLeaf,
    minSplit: minNode + 1,
    maxDepth: MOST_DEPTH,
    tries: { count: tries, random },
  };
  const grower = new TreeGrower(features, outcome, settings, weights);
  for (let tree = 0; tree < trees; tree++) {
    weights.fill(0);
    sizes.fill(0);
    for (let i = 0; i < rows; i++) {
      const row = random.index(rows);
      weights[row]++;
      sizes[y[row]]++;
    }
    const share = rows / sizes.reduce((count, size) => count + +(size > 0), 0);
    for (let row = 0; row < rows; row++)
      if (weights[row] > 0) weights[row] *= share / sizes[y[row]];
    visit(grower.grow());
  }
}
