// One block's likelihood from imputed random effects (Yang and Kim 2016, section 6).
import { backSolve } from "../../../numerics/matrices.js";
import type { Slope } from "../../../numerics/quasi-newton.js";
import { drawChisq } from "../../../numerics/samplers.js";
import { logGamma } from "../../../numerics/special.js";
import { combine, dot } from "../../../numerics/vectors.js";
import type { Sampling } from "../proposal.js";
import type { Block } from "./mixed-blocks.js";
import type { Mode } from "./mixed-laplace.js";

const DF = 3;
/** Products of probabilities are moved into a logarithm before they can underflow. */
const SMALL = 1e-150;
/** Keeps a product of several odds finite. Only draws with no weight reach it. */
const MOST_LOG_ODDS = 60;

export interface BlockDraws {
  /** Standardised effects, draw by draw. */
  readonly effects: Float64Array;
  /** Each draw's log normal density less log(m h). */
  readonly offsets: Float64Array;
}

/** From a multivariate t or normal centred on the mode, with the inverse curvature as its scale. */
export function drawEffects(mode: Mode, { m, proposal, random }: Sampling): BlockDraws {
  const size = mode.effects.length;
  const effects = new Float64Array(m * size);
  const offsets = new Float64Array(m);
  let constant = -Math.log(m);
  for (let a = 0; a < size; a++) constant -= Math.log(mode.lower[a * size + a]);
  if (proposal === "t")
    constant += logGamma(DF / 2) - logGamma((DF + size) / 2) + (size / 2) * Math.log(DF / 2);
  for (let k = 0; k < m; k++) {
    const z = random.normals(size);
    const stretch = proposal === "t" ? Math.sqrt(DF / drawChisq(random, DF)) : 1;
    const distance = stretch * stretch * dot(z, z);
    const deviations = backSolve(mode.lower, z);
    let squares = 0;
    for (let a = 0; a < size; a++) {
      const effect = mode.effects[a] + stretch * deviations[a];
      effects[k * size + a] = effect;
      squares += effect * effect;
    }
    const fall = proposal === "t" ? (DF + size) * Math.log1p(distance / DF) : distance;
    offsets[k] = constant + 0.5 * (fall - squares);
  }
  return { effects, offsets };
}

/** The log of the mean of f / h over the draws, its gradient, and the effective number of draws. */
export function sampledSlope(
  { columns, outcome, effects: index, groupings }: Block,
  { effects, offsets }: BlockDraws,
  point: Float64Array,
): Slope & { readonly draws: number } {
  const [size, rows] = [groupings.length, outcome.length];
  const sds = point.subarray(columns.length);
  const width = sds.length;
  // Odds multiply, so a draw costs an exponential for each effect and none for each row.
  const fixedOdds = combine(columns, point).map(Math.exp);
  const odds = new Float64Array(size);
  const residuals = new Float64Array(rows);
  const meanResiduals = new Float64Array(rows);
  const bySd = new Float64Array(width);
  let largest = -Infinity;
  let total = 0;
  let squares = 0;
  for (let k = 0; k < offsets.length; k++) {
    const at = k * size;
    for (let a = 0; a < size; a++) {
      const effect = sds[groupings[a]] * effects[at + a];
      odds[a] = Math.exp(Math.max(-MOST_LOG_ODDS, Math.min(MOST_LOG_ODDS, effect)));
    }
    let logRatio = offsets[k];
    let product = 1;
    for (let i = 0; i < rows; i++) {
      let rowOdds = fixedOdds[i];
      for (let g = 0; g < width; g++) rowOdds *= odds[index[i * width + g]];
      const failure = 1 / (1 + rowOdds);
      const y = outcome[i];
      residuals[i] = y - 1 + failure;
      product *= failure * (y * rowOdds + (1 - y));
      if (product < SMALL) {
        logRatio += Math.log(product);
        product = 1;
      }
    }
    logRatio += Math.log(product);
    if (!(logRatio > -Infinity)) continue;
    if (logRatio > largest) {
      const shrink = Math.exp(largest - logRatio);
      total *= shrink;
      squares *= shrink * shrink;
      for (let i = 0; i < rows; i++) meanResiduals[i] *= shrink;
      for (let g = 0; g < width; g++) bySd[g] *= shrink;
      largest = logRatio;
    }
    const ratio = Math.exp(logRatio - largest);
    total += ratio;
    squares += ratio * ratio;
    for (let i = 0; i < rows; i++) meanResiduals[i] += ratio * residuals[i];
    for (let g = 0; g < width; g++) {
      let score = 0;
      for (let i = 0; i < rows; i++) score += residuals[i] * effects[at + index[i * width + g]];
      bySd[g] += ratio * score;
    }
  }
  const sums = [...columns.map((column) => dot(column, meanResiduals)), ...bySd];
  return {
    value: largest + Math.log(total),
    gradient: Float64Array.from(sums, (entry) => entry / total),
    draws: (total * total) / squares,
  };
}
