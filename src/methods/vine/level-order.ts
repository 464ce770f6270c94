import type { CategoricalColumn } from "../../data/column.js";

/** The mean score in each level, and the share of the scores' variation that those means explain. */
function levelMeans(
  { values, levels }: CategoricalColumn,
  scores: Float64Array,
): { means: Float64Array; explained: number } {
  const [counts, totals] = [new Float64Array(levels.length), new Float64Array(levels.length)];
  values.forEach((code, i) => {
    if (Number.isNaN(code + scores[i])) return;
    counts[code]++;
    totals[code] += scores[i];
  });
  const means = totals.map((total, code) => total / (counts[code] || 1));
  const between = means.reduce((all, mean, code) => all + mean * totals[code], 0);
  return { means, explained: between / (counts.reduce((a, b) => a + b) || 1) };
}

/**
 * The codes of a nominal column in the order of their means on whichever of the standard normal
 * `scores` separates them best; in their own order if there is none.
 */
export function levelOrder(column: CategoricalColumn, scores: readonly Float64Array[]): number[] {
  const [best] = scores
    .map((own) => levelMeans(column, own))
    .sort((a, b) => b.explained - a.explained);
  return [...column.levels.keys()].sort((a, b) => (best ? best.means[a] - best.means[b] : 0));
}
