// Draws samples from a finite population, with the design that describes each.
import type { RandomStream } from "../numerics/random.js";
import { gather } from "../numerics/vectors.js";
import { independentDesign, type Stratum, type SurveyDesign } from "./design.js";
import { memberLookup } from "./groups.js";

/** A population's rows, listed for sampling. */
export interface Frame {
  /** The population as if it were a sample: its strata and clusters. */
  readonly layout: SurveyDesign;
  /** A cluster's rows. */
  members(cluster: number): Int32Array;
}

export interface Selection {
  /** Rows of the population; a cluster drawn twice appears twice. */
  readonly rows: Int32Array;
  readonly design: SurveyDesign;
}

export function frameOf(layout: SurveyDesign): Frame {
  return { layout, members: memberLookup(layout.clusterOf, layout.clusterCount) };
}

/** `count` distinct numbers below `size`, by Floyd's algorithm, in increasing order. */
function withoutReplacement(random: RandomStream, count: number, size: number): Int32Array {
  const chosen = new Set<number>();
  for (let top = size - count; top < size; top++) {
    const pick = random.index(top + 1);
    chosen.add(chosen.has(pick) ? top : pick);
  }
  return Int32Array.from(chosen).sort();
}

/** A simple random sample of `sizes[h]` clusters in each stratum h, taking all their units. */
export function selectClusters(
  { layout, members }: Frame,
  sizes: ArrayLike<number>,
  replace: boolean,
  random: RandomStream,
): Selection {
  const drawn: Int32Array[] = [];
  const clusterWeights: number[] = [];
  const strata = layout.strata.map(({ label, first, count: available }, h): Stratum => {
    const count = sizes[h];
    const picks = replace
      ? Int32Array.from({ length: count }, () => random.index(available))
      : withoutReplacement(random, count, available);
    for (const pick of picks) {
      drawn.push(members(first + pick));
      clusterWeights.push(available / count);
    }
    return { label, first: drawn.length - count, count, fraction: replace ? 0 : count / available };
  });
  const rows = new Int32Array(drawn.reduce((total, own) => total + own.length, 0));
  const clusterOf = new Int32Array(rows.length);
  const weights = new Float64Array(rows.length);
  let next = 0;
  drawn.forEach((own, cluster) => {
    for (let k = 0; k < own.length; k++, next++) {
      rows[next] = own[k];
      clusterOf[next] = cluster;
      weights[next] = clusterWeights[cluster];
    }
  });
  const df = Math.max(drawn.length - strata.length, 1);
  return {
    rows,
    design: {
      ...layout,
      weights,
      clusterOf,
      clusterCount: drawn.length,
      strata,
      df,
      populationSize: layout.weights.length,
    },
  };
}

/** As many clusters as each stratum has, with replacement. The rows keep their own weights. */
export function resampleClusters(
  frame: Frame,
  weights: Float64Array,
  random: RandomStream,
): Selection {
  const sizes = frame.layout.strata.map(({ count }) => count);
  const { rows, design } = selectClusters(frame, sizes, true, random);
  return { rows, design: { ...design, weights: gather(weights, rows), populationSize: undefined } };
}

/** Each unit enters independently, with its own probability. */
export function selectPoisson(probabilities: Float64Array, random: RandomStream): Selection {
  const chosen: number[] = [];
  for (let row = 0; row < probabilities.length; row++)
    if (random.uniform() < probabilities[row]) chosen.push(row);
  return poissonSelection(probabilities, chosen);
}

export function poissonSelection(
  probabilities: Float64Array,
  chosen: ArrayLike<number>,
): Selection {
  const poisson = gather(probabilities, chosen);
  const design = {
    ...independentDesign(chosen.length),
    weights: poisson.map((p) => 1 / p),
    poisson,
    populationSize: probabilities.length,
  };
  return { rows: Int32Array.from(chosen), design };
}
