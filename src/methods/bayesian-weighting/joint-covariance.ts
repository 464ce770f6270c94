// Estimates of the covariance of the response model's functions and an estimand's, jointly.
import { crossProduct } from "../../numerics/cross-product.js";
import { addScaled, scaled } from "../../numerics/vectors.js";
import type { PanelModel, PanelState } from "../weighting/panel-moments.js";
import { indicatorOf } from "../weighting/response-model.js";

/** Of the state's moments followed by `influences`, which are zero for nonrespondents. */
export type JointCovariance = (
  state: PanelState,
  influences: readonly Float64Array[],
) => Float64Array;

/** Σ g g′, as in Sang (2018, section 2.9). */
export const outerProduct: JointCovariance = ({ moments }, influences) =>
  crossProduct(moments.concat(influences));

/**
 * Σ g g′ over respondents, plus every row's g g′ had it left at a wave, times its chance of that.
 * In a group where nobody left, the scores' outer product is near zero however many were expected
 * to, and regressing on them would remove that group's whole share of the estimate.
 */
export function expectedCovariance({
  units,
  rows,
  waves,
  terms,
  auxiliary,
}: PanelModel): JointCovariance {
  const responded = indicatorOf(rows, units);
  const zero = new Float64Array(units);
  const shortfalls = auxiliary.map((x) => scaled(x, -1));
  const chances = waves.map(() => new Float64Array(units));
  const leaving = waves.map(({ basis }) => basis.map(() => new Float64Array(units)));
  return ({ moments, probabilities }, influences) => {
    const covariance = crossProduct(moments.concat(influences), responded);
    for (let t = 0; t < waves.length; t++) {
      const { wave, basis, offset } = waves[t];
      const { atRisk } = wave;
      const { nonEvent, slope } = probabilities[t];
      const chance = chances[t];
      for (let i = 0; i < atRisk.length; i++) chance[atRisk[i]] = nonEvent[i];
      for (let j = 0; j < basis.length; j++) {
        const x = basis[j];
        const score = leaving[t][j];
        for (let i = 0; i < atRisk.length; i++) score[atRisk[i]] = (-slope[i] / nonEvent[i]) * x[i];
      }
      const scores = terms.map((_, j) =>
        j < offset ? moments[j] : (leaving[t][j - offset] ?? zero),
      );
      const columns = [...scores, ...shortfalls, ...influences.map(() => zero)];
      addScaled(covariance, 1, crossProduct(columns, chance));
    }
    return covariance;
  };
}
