// The jackknife of Rao and Shao (1992): in each replicate, imputed values move with their donors.
import type { Dataset } from "../../data/dataset.js";
import type { WeightedRows } from "../method.js";
import { type Item, meanOf, weightOf } from "./item.js";

/** The rows under a replicate's weights. `onEmpty` hears of each cell left without donors. */
export type Adjustment = (weights: Float64Array, onEmpty: (item: Item) => void) => WeightedRows;

/**
 * For estimands linear in the imputed columns. A recipient's value moves by the change in its
 * donors' mean (Chen, Rao and Sitter 2000, section 3.2); under adjusted imputation, by whatever
 * brings the recipients' mean back to the donors' (their equation 3.8).
 */
export function shiftValues(data: Dataset, items: readonly Item[], full: Float64Array): Adjustment {
  const means = items.map(({ cells, completed: values }) =>
    cells.map(({ donors }) => meanOf({ values, weights: full }, donors)),
  );
  return (weights, onEmpty) => {
    const columns = items.map((item, j) => {
      const values = item.completed.slice();
      item.cells.forEach(({ donors, recipients }, c) => {
        if (weightOf(weights, recipients) === 0) return;
        const empty = !(weightOf(weights, donors) > 0);
        if (empty) onEmpty(item);
        const to = empty ? means[j][c] : meanOf({ values, weights }, donors);
        const from =
          item.rule === "adjusted" ? meanOf({ values, weights }, recipients) : means[j][c];
        for (const row of recipients) values[row] += to - from;
      });
      return { ...item.column, values };
    });
    return { data: data.withColumns(columns), weights };
  };
}

/**
 * The same adjustment made to weights, so that it applies to any function of one column, such as
 * the indicators of section 3.4, and the data need not be read again. The recipients' weight is
 * added to the replicate's donors and taken from the sample's, or under adjusted imputation from
 * the recipients themselves.
 */
export function shiftWeights(data: Dataset, item: Item, full: Float64Array): Adjustment {
  const donorWeights = item.cells.map(({ donors }) => weightOf(full, donors));
  const weights = new Float64Array(full.length);
  const recentres = item.rule === "adjusted";
  return (replicate, onEmpty) => {
    weights.set(replicate);
    item.cells.forEach(({ donors, recipients }, c) => {
      const missing = weightOf(replicate, recipients);
      if (missing === 0) return;
      const present = weightOf(replicate, donors);
      if (!(present > 0)) onEmpty(item);
      const gain = present > 0 ? missing / present : 0;
      const change = ((present > 0 ? 0 : missing) - (recentres ? 0 : missing)) / donorWeights[c];
      for (let k = 0; k < donors.length; k++) {
        const row = donors[k];
        weights[row] += gain * replicate[row] + change * full[row];
      }
      if (recentres) for (let k = 0; k < recipients.length; k++) weights[recipients[k]] = 0;
    });
    return { data, weights };
  };
}
