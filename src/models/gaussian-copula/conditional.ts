// Missing cells given a row's observed ones, under a fitted copula.
import { type NormalBox, normalBox } from "../../numerics/normal-box/normal-box.js";
import type { RandomStream } from "../../numerics/random.js";
import { drawCategory } from "../../numerics/samplers.js";
import { interpolatedValueAt, levelAt } from "../margins.js";
import type { CopulaRow, CopulaRows, Latents } from "./copula-rows.js";
import { type DiscreteMargin, likeliestValue, type Margin, valueAt } from "./margin.js";
import { type Effort, fewestFor, roomFor } from "./score.js";

/** The margins that a row lacks, the discrete ones first, and their latents in that order. */
export function lackedBy(
  data: CopulaRows,
  row: CopulaRow,
): { margins: Margin[]; latents: number[] } {
  const margins = data.margins
    .filter(({ column }) => Number.isNaN(column.values[row.members[0]]))
    .sort((a, b) => +(a.kind === "continuous") - +(b.kind === "continuous"));
  const latents: number[] = [];
  for (const { first, means } of margins)
    for (let k = 0; k < means.length; k++) latents.push(first + k);
  return { margins, latents };
}

/** The category that the latents `z` imply. */
function categoryAt({ kind, first, means, cuts }: DiscreteMargin, z: Float64Array): number {
  if (kind !== "nominal") return levelAt(cuts, z[first]);
  let best = 0;
  for (let k = 0; k < means.length; k++)
    if (z[first + k] > (best > 0 ? z[first + best - 1] : 0)) best = k + 1;
  return best;
}

/** The value that the latents `z` stand for, when they are a prediction and not a draw. */
export function predictedValue(margin: Margin, z: Float64Array): number {
  if (margin.kind !== "continuous") return likeliestValue(margin.categories[categoryAt(margin, z)]);
  const latent = z[margin.first];
  return margin.column.type === "count"
    ? valueAt(margin, latent)
    : interpolatedValueAt(margin, latent);
}

function drawnValue(margin: Margin, z: Float64Array, random: RandomStream): number {
  if (margin.kind === "continuous") return valueAt(margin, z[margin.first]);
  const { values, weights } = margin.categories[categoryAt(margin, z)];
  return values[values.length > 1 ? drawCategory(random, weights) : 0];
}

/** A copy of each margin's column, to be filled. */
export function columnCopies({ margins }: CopulaRows): Map<Margin, Float64Array> {
  return new Map(margins.map((margin) => [margin, margin.column.values.slice()]));
}

function prepare(
  box: NormalBox,
  data: CopulaRows,
  row: CopulaRow,
  latents: readonly number[],
  effort: Effort,
  seed: number,
): void {
  data.fill(box, row, latents);
  box.factorise(true);
  box.sampleUntil(fewestFor(row, effort), effort.most, effort.precision, seed);
}

/**
 * The columns, each hole filled by a draw. One of the integrator's points is resampled by its weight
 * for the latents of the observed cells, and the others are drawn given those.
 */
export function drawHoles(
  data: CopulaRows,
  fit: Latents,
  effort: Effort,
  random: RandomStream,
): Float64Array[] {
  const box = normalBox(data.size, roomFor(data, effort));
  const { kernel, factor, width, centres } = box;
  const filled = columnCopies(data);
  const [normals, z] = [new Float64Array(data.size), new Float64Array(data.size)];
  data.use(fit);
  for (const row of data.rows) {
    const { margins, latents } = lackedBy(data, row);
    if (margins.length === 0) continue;
    prepare(box, data, row, latents, effort, random.index(2 ** 32));
    const { known, bounded } = row;
    const weights = kernel.weights.subarray(0, box.points);
    for (const member of row.members) {
      const point = bounded > 0 ? drawCategory(random, weights) : 0;
      for (let j = 0; j < bounded; j++) normals[known + j] = kernel.drawAt(j, point);
      for (let k = 0, i = known + bounded; k < latents.length; k++, i++) {
        normals[i] = random.normal();
        let value = fit.mean[latents[k]] + centres[i];
        for (let l = known; l <= i; l++) value += factor[i * width + l] * normals[l];
        z[latents[k]] = value;
      }
      for (const margin of margins)
        (filled.get(margin) as Float64Array)[member] = drawnValue(margin, z, random);
    }
  }
  return [...filled.values()];
}

/** The conditional probabilities of a margin's categories. Its latents start at `position` in the box. */
function chancesOf(
  box: NormalBox,
  margin: DiscreteMargin,
  position: number,
  mean: Float64Array,
  [largest, winners]: readonly Float64Array[],
): Float64Array {
  const { kernel, known, points, width } = box;
  const { combination, weights } = kernel;
  const { kind, cuts, first, means } = margin;
  const chances = new Float64Array(margin.categories.length);
  if (kind === "nominal") {
    largest.fill(0, 0, points);
    winners.fill(0, 0, points);
  }
  for (let k = 0, i = position; k < means.length; k++, i++) {
    const centre = mean[first + k] + box.centres[i];
    kernel.combine(i * width + known, i - known + 1);
    if (kind !== "nominal") {
      // Counting the cuts below avoids the unpredictable branches of a search.
      for (let s = 0; s < points; s++) {
        const z = centre + combination[s];
        let code = 0;
        for (let c = 1; c < cuts.length - 1; c++) code += +(z > cuts[c]);
        chances[code] += weights[s];
      }
      continue;
    }
    for (let s = 0; s < points; s++) {
      if (centre + combination[s] <= largest[s]) continue;
      largest[s] = centre + combination[s];
      winners[s] = k + 1;
    }
  }
  if (kind === "nominal") for (let s = 0; s < points; s++) chances[winners[s] | 0] += weights[s];
  return chances.map((weight) => weight / box.totalWeight);
}

function chosenValue(
  { kind, categories }: DiscreteMargin,
  chances: Float64Array,
  median: boolean,
): number {
  let below = 0;
  if (median && kind === "ordinal")
    return categories[chances.findIndex((p) => (below += p) >= 0.5)].values[0];
  const best = chances.map((chance, k) => {
    const { weights } = categories[k];
    return weights.length === 1
      ? chance
      : (chance * Math.max(...weights)) / weights.reduce((a, b) => a + b);
  });
  return likeliestValue(categories[best.indexOf(Math.max(...best))]);
}

/** The conditional mean of the free coordinate at `position`, about its latent's mean. */
function expectedAt(box: NormalBox, position: number): number {
  const { kernel, known, bounded, points, width } = box;
  if (bounded === 0) return box.centres[position];
  kernel.combine(position * width + known, bounded);
  const { combination, weights } = kernel;
  let total = 0;
  for (let s = 0; s < points; s++) total += weights[s] * combination[s];
  return box.centres[position] + total / box.totalWeight;
}

/**
 * The columns, each hole filled by a prediction: the value at its latent's conditional mean if it is
 * continuous, else the likeliest category or, with `median`, an ordinal column's conditional median.
 */
export function predictHoles(
  data: CopulaRows,
  fit: Latents,
  median: boolean,
  effort: Effort,
  random: RandomStream,
): Float64Array[] {
  const box = normalBox(data.size, roomFor(data, effort));
  const filled = columnCopies(data);
  const z = new Float64Array(data.size);
  const work = [
    new Float64Array(box.kernel.weights.length),
    new Float64Array(box.kernel.weights.length),
  ];
  data.use(fit);
  for (const row of data.rows) {
    const { margins, latents } = lackedBy(data, row);
    if (margins.length === 0) continue;
    const seed = random.index(2 ** 32);
    prepare(box, data, row, latents, effort, seed);
    box.sampleFree(
      latents.length - margins.filter(({ kind }) => kind === "continuous").length,
      seed,
    );
    let position = row.known + row.bounded;
    for (const margin of margins) {
      if (margin.kind === "continuous")
        z[margin.first] = fit.mean[margin.first] + expectedAt(box, position);
      const value =
        margin.kind === "continuous"
          ? predictedValue(margin, z)
          : chosenValue(margin, chancesOf(box, margin, position, fit.mean, work), median);
      for (const member of row.members) (filled.get(margin) as Float64Array)[member] = value;
      position += margin.means.length;
    }
  }
  return [...filled.values()];
}
