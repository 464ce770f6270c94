// The approximate EM of Zhao and Udell (2020), after Guo, Levina, Michailidis and Zhu (2015). Each
// observed discrete latent is a truncated normal given the others' current means, and their
// covariances are taken as zero.
import { multiply } from "../../numerics/matrices.js";
import { FEWEST_POINTS, type NormalBox, normalBox } from "../../numerics/normal-box/normal-box.js";
import { truncatedNormalMoments } from "../../numerics/truncated-normal.js";
import { dot } from "../../numerics/vectors.js";
import { columnCopies, lackedBy, predictedValue } from "./conditional.js";
import type { CopulaRow, CopulaRows, Latents } from "./copula-rows.js";
import { emStep } from "./em.js";
import { type CopulaFit, type CopulaModel, type Limits, rescaled } from "./parameters.js";
import { type Score, ScoreSum } from "./score.js";

const NO_LATENTS: readonly number[] = [];

export class ApproximateEm {
  private readonly model: CopulaModel;
  private readonly data: CopulaRows;
  /** The current mean of each constraint's latent, less the model's. */
  private readonly deviations: Float64Array;
  private readonly variances: Float64Array;
  private readonly precision: Float64Array;

  constructor(model: CopulaModel) {
    const { data } = model;
    this.model = model;
    this.data = data;
    this.deviations = new Float64Array(data.plus.length);
    this.variances = new Float64Array(data.size);
    this.precision = new Float64Array(data.size ** 2);
  }

  /** Updates a row's latents once each, and leaves precision × deviations in the box's `meanGradient`. */
  private sweep(box: NormalBox, row: CopulaRow): void {
    const { deviations, variances, precision } = this;
    const { start, known, bounded } = row;
    const { width, lower, upper, order, meanGradient: pull } = box;
    const { matrix } = box.kernel;
    const size = known + bounded;
    this.data.fill(box, row, NO_LATENTS);
    for (let i = 0; i < size; i++) {
      order[i] = i;
      for (let l = 0; l < size; l++) matrix[i * width + l] = +(l === i);
      if (i < known) deviations[start + i] = lower[i];
    }
    box.factorise(false);
    box.unwhiten(size, lower);
    for (let i = 0; i < size; i++)
      for (let l = 0; l <= i; l++)
        precision[i * size + l] = precision[l * size + i] = matrix[i * width + l];
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let l = 0; l < size; l++) total += precision[i * size + l] * deviations[start + l];
      pull[i] = total;
    }
    for (let j = known; j < size; j++) {
      const sd = 1 / Math.sqrt(precision[j * size + j]);
      const centre = deviations[start + j] - pull[j] * sd * sd;
      const { mean, variance } = truncatedNormalMoments(
        (lower[j] - centre) / sd,
        (upper[j] - centre) / sd,
      );
      const change = centre + sd * mean - deviations[start + j];
      deviations[start + j] += change;
      variances[j] = variance * sd * sd;
      for (let l = 0; l < size; l++) pull[l] += precision[j * size + l] * change;
    }
  }

  /** The score that the approximate moments imply: P(yy′ + V)P − P for each row. */
  private scoreAt(latents: Latents): Score {
    const { data, precision, variances } = this;
    const box = normalBox(data.size, FEWEST_POINTS);
    const { width, meanGradient: pull } = box;
    const { matrix } = box.kernel;
    const sum = new ScoreSum(data);
    const weighted = new Float64Array(data.size);
    data.use(latents);
    for (const row of data.rows) {
      const { known } = row;
      const size = known + row.bounded;
      this.sweep(box, row);
      for (let a = 0; a < size; a++) {
        for (let j = known; j < size; j++) weighted[j] = precision[a * size + j] * variances[j];
        for (let b = 0; b <= a; b++) {
          let entry = pull[a] * pull[b] - precision[a * size + b];
          for (let j = known; j < size; j++) entry += weighted[j] * precision[b * size + j];
          matrix[a * width + b] = entry;
        }
      }
      sum.add(box, row.weight);
    }
    // The margins are fixed beforehand, so no mean moves.
    return { ...sum.total(), byMean: new Float64Array(data.size) };
  }

  /** Iterates until the covariance changes by a share below `tolerance`, in the Frobenius norm. */
  fit({ tolerance, iterations }: Limits): CopulaFit {
    const { model } = this;
    const { mean } = model.independent;
    let latents = model.independent;
    for (let passes = 1; ; passes++) {
      const moments = emStep({ ...model, standard: [] }, latents, this.scoreAt(latents));
      const { covariance } = rescaled(model, moments);
      const change = latents.covariance.map((entry, k) => entry - covariance[k]);
      const converged = dot(change, change) <= tolerance ** 2 * dot(covariance, covariance);
      latents = { mean, covariance };
      if (converged || passes >= iterations) return { ...latents, converged, passes };
    }
  }

  /** After `fit`: the columns, each hole filled by the value at its latents' approximate means. */
  predict(fit: Latents): Float64Array[] {
    const { data } = this;
    const { size, boxPlus, boxMinus } = data;
    const box = normalBox(size, FEWEST_POINTS);
    const filled = columnCopies(data);
    const pull = new Float64Array(size + 1);
    data.use(fit);
    for (const row of data.rows) {
      const { margins } = lackedBy(data, row);
      if (margins.length === 0) continue;
      this.sweep(box, row);
      pull.fill(0);
      for (let a = 0; a < row.known + row.bounded; a++) {
        pull[boxPlus[a]] += box.meanGradient[a];
        pull[boxMinus[a]] -= box.meanGradient[a];
      }
      const z = multiply(fit.covariance, pull.subarray(0, size), size).map(
        (x, i) => x + fit.mean[i],
      );
      for (const margin of margins) {
        const value = predictedValue(margin, z);
        for (const member of row.members) (filled.get(margin) as Float64Array)[member] = value;
      }
    }
    return [...filled.values()];
  }
}
