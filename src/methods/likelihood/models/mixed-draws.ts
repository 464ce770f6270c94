// One block's likelihood from imputed random effects (Yang and Kim 2016, section 6).
import { backSolve } from "../../../numerics/matrices.js";
import type { Slope } from "../../../numerics/quasi-newton.js";
import { drawChisq } from "../../../numerics/samplers.js";
import { logGamma } from "../../../numerics/special.js";
import { combine, dot, times } from "../../../numerics/vectors.js";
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

/** Calls `visit` with each draw's index, its log(f / (m h)), and its residuals y − p by row. */
function eachDraw(
  { columns, outcome, effects: index, groupings }: Block,
  { effects, offsets }: BlockDraws,
  point: Float64Array,
  visit: (k: number, logRatio: number, residuals: Float64Array) => void,
): void {
  const [size, rows] = [groupings.length, outcome.length];
  const width = point.length - columns.length;
  const sds = Float64Array.from(groupings, (g) => point[columns.length + g]);
  // Odds multiply, so a draw costs an exponential for each effect and none for each row.
  const fixedOdds = combine(columns, point).map(Math.exp);
  const odds = new Float64Array(size);
  const residuals = new Float64Array(rows);
  for (let k = 0; k < offsets.length; k++) {
    for (let a = 0; a < size; a++) {
      const effect = sds[a] * effects[k * size + a];
      odds[a] = Math.exp(effect < MOST_LOG_ODDS ? effect : MOST_LOG_ODDS);
    }
    let logRatio = offsets[k];
    let product = 1;
    for (let i = 0, at = 0; i < rows; i++) {
      let rowOdds = fixedOdds[i] * odds[index[at++]];
      for (let g = 1; g < width; g++) rowOdds *= odds[index[at++]];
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
    if (logRatio > -Infinity) visit(k, logRatio, residuals);
  }
}

export interface SampledSlope extends Slope {
  /** 1 / Σ fraction². */
  readonly draws: number;
}

/** The log of the mean of f / h over the draws, and its gradient. */
export function sampledSlope(block: Block, draws: BlockDraws, point: Float64Array): SampledSlope {
  const { columns, groupings, effects: index } = block;
  const { effects } = draws;
  const [size, rows] = [groupings.length, block.outcome.length];
  const width = point.length - columns.length;
  // Weighted sums: of each row's residual, each grouping's score, and then of 1.
  const sums = new Float64Array(rows + width + 1);
  const running = Float64Array.of(-Infinity, 0);
  eachDraw(block, draws, point, (k, logRatio, residuals) => {
    if (logRatio > running[0]) {
      const shrink = Math.exp(running[0] - logRatio);
      for (let j = 0; j < sums.length; j++) sums[j] *= shrink;
      running[1] *= shrink * shrink;
      running[0] = logRatio;
    }
    const ratio = Math.exp(logRatio - running[0]);
    sums[rows + width] += ratio;
    running[1] += ratio * ratio;
    let all = 0;
    for (let i = 0; i < rows; i++) {
      sums[i] += ratio * residuals[i];
      all += residuals[i];
    }
    // With one grouping, all the block's rows share one effect.
    if (size === 1) {
      sums[rows + groupings[0]] += ratio * all * effects[k];
      return;
    }
    for (let g = 0; g < width; g++) {
      let score = 0;
      for (let i = 0; i < rows; i++)
        score += residuals[i] * effects[k * size + index[i * width + g]];
      sums[rows + g] += ratio * score;
    }
  });
  const total = sums[rows + width];
  const scores = [...columns.map((x) => dot(x, sums)), ...sums.subarray(rows, rows + width)];
  return {
    value: running[0] + Math.log(total),
    gradient: Float64Array.from(scores, (entry) => entry / total),
    draws: (total * total) / running[1],
  };
}

/** Louis (1982): the mean complete-data information, less the variance of the score. */
export function sampledInformation(
  block: Block,
  draws: BlockDraws,
  point: Float64Array,
  { value, gradient }: Slope,
): Float64Array {
  const { columns, effects: index } = block;
  const [size, rows, count] = [block.groupings.length, block.outcome.length, point.length];
  const fixed = columns.length;
  const information = new Float64Array(count * count);
  // Each linear predictor's derivatives. For a standard deviation they are the draw's own effects.
  const slopes = Array.from(point, (_, j) => columns[j] ?? new Float64Array(rows));
  // By row, the mean of p (1 − p), then of its products with those effects.
  const means = Array.from({ length: count - fixed + 1 }, () => new Float64Array(rows));
  const weights = new Float64Array(rows);
  const scores = new Float64Array(count);
  eachDraw(block, draws, point, (k, logRatio, residuals) => {
    const fraction = Math.exp(logRatio - value);
    for (let i = 0; i < rows; i++) {
      const miss = Math.abs(residuals[i]);
      means[0][i] += weights[i] = fraction * miss * (1 - miss);
    }
    for (let j = fixed; j < count; j++) {
      const own = slopes[j];
      const sums = means[j - fixed + 1];
      for (let i = 0; i < rows; i++) {
        own[i] = draws.effects[k * size + index[i * (count - fixed) + j - fixed]];
        sums[i] += weights[i] * own[i];
      }
      for (let h = fixed; h <= j; h++) {
        const other = slopes[h];
        let total = 0;
        for (let i = 0; i < rows; i++) total += weights[i] * own[i] * other[i];
        information[j * count + h] += total;
      }
    }
    for (let j = 0; j < count; j++) {
      scores[j] = dot(slopes[j], residuals) - gradient[j];
      for (let h = 0; h <= j; h++) information[j * count + h] -= fraction * scores[j] * scores[h];
    }
  });
  for (let j = 0; j < count; j++) {
    const weighted = j < fixed ? times(columns[j], means[0]) : means[j - fixed + 1];
    for (let h = 0; h <= j; h++) {
      if (h < fixed) information[j * count + h] += dot(columns[h], weighted);
      information[h * count + j] = information[j * count + h];
    }
  }
  return information;
}
