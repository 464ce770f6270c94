// A finite population correction shrinks the whole of a replicate variance, but nonresponse is as
// random in a census as in a sample. This restores its part (Fuller and Kim 2005, equation 17).
import type { RandomStream } from "../../numerics/random.js";
import type { SurveyDesign } from "../../survey/design.js";
import type { DonorWeights } from "./donor-cell.js";
import type { Item } from "./donor-groups.js";

const FEWEST_REPLICATES = 64;
const MOST_REPLICATES = 512;
/** No donor's weight moves by more than this share, so that it stays positive once centred. */
const LARGEST_MOVE = 0.5;

/** Each row's first-stage sampling fraction; undefined if the design has no correction. */
export function samplingFractions({
  poisson,
  strata,
  clusterOf,
  clusterCount,
}: SurveyDesign): Float64Array | undefined {
  if (poisson) return poisson;
  if (strata.every(({ fraction }) => fraction === 0)) return undefined;
  const byCluster = new Float64Array(clusterCount);
  for (const { first, count, fraction } of strata) byCluster.fill(fraction, first, first + count);
  return Float64Array.from(clusterOf, (cluster) => byCluster[cluster]);
}

/** The weighted share of an item's cell that did not respond, 1 − π. */
export function nonresponseOf({ respondents, recipients }: Item, weights: Float64Array): number {
  const [given, lacking] = [respondents, recipients].map((rows) =>
    rows.reduce((total, row) => total + weights[row], 0),
  );
  return lacking / (given + lacking);
}

/** An entry of Sylvester's Hadamard matrix: −1 if the indices share an odd number of bits. */
function hadamard(row: number, column: number): number {
  let sign = 1;
  for (let bits = row & column; bits > 0; bits &= bits - 1) sign = -sign;
  return sign;
}

export interface ResponseReplicates {
  readonly count: number;
  readonly scale: number;
  donorWeightsAt(index: number): DonorWeights;
}

/**
 * Further replicates that leave the sampling weights alone and move each donor's weight up or down
 * by a share √(f / (1 − π)), over the root of count × scale. For a total they add
 * Σ f w² (1 − π) e² / π² over the respondents, where e is the deviation from the cell mean: exactly
 * with no more respondents than replicates, and on average over the random signs with more.
 * They take the design's `scale` if that keeps every move small enough.
 */
export function responseReplicates(
  items: readonly Item[],
  weights: Float64Array,
  fractions: Float64Array,
  designScale: number,
  random: RandomStream,
): ResponseReplicates {
  const nonresponse = new Map(items.map((item) => [item, nonresponseOf(item, weights)]));
  const squaredMove = (item: Item, row: number): number =>
    fractions[row] / (nonresponse.get(item) || Infinity);
  const largest = items.reduce(
    (most, item) =>
      item.respondents.reduce((own, row) => Math.max(own, squaredMove(item, row)), most),
    0,
  );
  const needed = largest / LARGEST_MOVE ** 2;
  let count = FEWEST_REPLICATES;
  while (designScale > 0 && count < MOST_REPLICATES && count * designScale < Math.min(needed, 1))
    count *= 2;
  const scale = Math.max(designScale, needed / count);
  // Rows take the matrix's columns in turn, with a random sign to part those that share one.
  const signs = random.uniforms(weights.length).map((u) => (u < 0.5 ? -1 : 1));
  const codes = new Int32Array(weights.length).fill(-1);
  let next = 0;
  for (const { respondents } of items)
    for (const row of respondents) if (codes[row] < 0) codes[row] = next++ % count;
  const moved = new Map<string, Float64Array>();
  const donorWeightsAt = (index: number): DonorWeights => {
    for (const item of items) {
      const own = moved.get(item.column.name) ?? weights.slice();
      moved.set(item.column.name, own);
      let [shift, total] = [0, 0];
      for (const row of item.respondents) {
        own[row] =
          signs[row] *
          hadamard(index, codes[row]) *
          Math.sqrt(squaredMove(item, row) / (count * scale));
        shift += weights[row] * own[row];
        total += weights[row];
      }
      for (const row of item.respondents) own[row] = weights[row] * (1 + own[row] - shift / total);
    }
    return ({ column }) => moved.get(column.name) as Float64Array;
  };
  return { count: needed > 0 ? count : 0, scale, donorWeightsAt };
}
