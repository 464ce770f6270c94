import { growForest } from "../../../models/tree/forest.js";
import { presort } from "../../../models/tree/grow-tree.js";
import { type Feature, type GrownTree, leafOf } from "../../../models/tree/tree.js";
import { warning } from "../../../numerics/errors.js";
import { gather } from "../../../numerics/vectors.js";
import type { Imputer } from "../imputer.js";
import { featureOf } from "./cart.js";

/** The observed rows by leaf: node k holds `members` from `starts[k]` up to `starts[k + 1]`. */
function leafMembers(
  tree: GrownTree,
  features: readonly Feature[],
  rows: number,
): { starts: Int32Array; members: Int32Array } {
  const [leaves, members] = [new Int32Array(rows), new Int32Array(rows)];
  const starts = new Int32Array(tree.count + 1);
  for (let row = 0; row < rows; row++) {
    leaves[row] = leafOf(tree, features, row);
    starts[leaves[row]]++;
  }
  for (let node = 0; node < tree.count; node++) starts[node + 1] += starts[node];
  for (let row = 0; row < rows; row++) members[--starts[leaves[row]]] = row;
  return { starts, members };
}

/**
 * One donor from the observed rows of the recipient's leaves in a random forest, taken together
 * (Doove, van Buuren and Dusseldorp 2014). Each draw grows its own forest.
 */
export const forest: Imputer = {
  suits: ["continuous", "count", "binary", "ordinal", "nominal"],
  capacity: () => Infinity,
  fit({ frame, target, predictors, tuning, report }) {
    const { name, observed } = target;
    const y = gather(target.values, observed);
    if (y.length <= tuning.min_node && predictors.length > 0) {
      const message = `${name} has ${y.length} observed values, too few for a tree to split, so its imputations ignore the other columns. Lower min_node, or choose another imputer.`;
      report(warning("few-donors", message, name));
    }
    const seen = predictors.map((x) => presort(featureOf(x, gather(frame[x.index], observed))));
    const settings = { trees: tuning.trees, tries: tuning.tries, minNode: tuning.min_node };
    return {
      draw({ frame: own, rows }, random) {
        const features = predictors.map((x) => featureOf(x, own[x.index]));
        const [drawn, pooled] = [new Float64Array(rows.length), new Int32Array(rows.length)];
        growForest(seen, { y, classes: target.levels.length }, settings, random, (tree) => {
          const { starts, members } = leafMembers(tree, seen, y.length);
          for (let i = 0; i < rows.length; i++) {
            const leaf = leafOf(tree, features, rows[i]);
            const size = starts[leaf + 1] - starts[leaf];
            // This leaf's share of the pool so far is its chance to replace the earlier choice.
            pooled[i] += size;
            const pick = random.index(pooled[i]);
            if (pick < size) drawn[i] = y[members[starts[leaf] + pick]];
          }
        });
        return drawn;
      },
    };
  },
};
