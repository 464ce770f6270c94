import { warning } from "../../../numerics/errors.js";
import { lowerBound, orderOf } from "../../../numerics/order.js";
import type { RandomStream } from "../../../numerics/random.js";
import { regressionCapacity } from "../design.js";
import type { Imputer } from "../imputer.js";
import { DonorPools } from "./donor-pools.js";
import { linearPosterior } from "./linear-posterior.js";

/**
 * The first of the `count` neighbouring positions whose values are closest to `wanted`, which
 * would be inserted at `place`.
 */
function closest(sorted: Float64Array, wanted: number, place: number, count: number): number {
  const last = Math.min(place, sorted.length - count);
  let start = Math.max(place - count, 0);
  // The window moves up once for each value that it would swap for a closer one.
  for (let i = start; i < last; i++) start += +(wanted - sorted[i] >= sorted[i + count] - wanted);
  return start;
}

function isTied(sorted: Float64Array, at: number): boolean {
  return (
    (at > 0 && sorted[at - 1] === sorted[at]) ||
    (at + 1 < sorted.length && sorted[at + 1] === sorted[at])
  );
}

/** For the first position of each run of equal values, the position after its last. */
function runEnds(sorted: Float64Array): Int32Array {
  const ends = new Int32Array(sorted.length);
  for (let i = 0, start = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[start]) start = i;
    ends[start] = i + 1;
  }
  return ends;
}

/** A donor's position for each recipient. Both come in order, so one walk places them all. */
function match(
  sorted: Float64Array,
  wanted: Float64Array,
  donors: number,
  random: RandomStream,
): Int32Array {
  const matches = new Int32Array(wanted.length);
  let ends: Int32Array | undefined;
  let pools: DonorPools | undefined;
  for (let i = 0, place = 0; i < wanted.length; i++) {
    while (place < sorted.length && sorted[place] < wanted[i]) place++;
    matches[i] = closest(sorted, wanted[i], place, donors) + random.index(donors);
    if (!isTied(sorted, matches[i])) continue;
    ends ??= runEnds(sorted);
    pools ??= new DonorPools(sorted.length, random);
    const start = lowerBound(sorted, sorted[matches[i]]);
    matches[i] = pools.draw(start, ends[start]);
  }
  return matches;
}

/**
 * Predictive mean matching (Little 1988) of type 1: donors are placed by the least-squares fit and
 * recipients by a posterior draw. Donors with equal predictions are all equally eligible.
 */
export const pmm: Imputer = {
  suits: ["continuous", "count", "binary", "ordinal"],
  capacity: regressionCapacity,
  fit(training) {
    const { name, values, observed } = training.target;
    const posterior = linearPosterior(training);
    const { sorted, order } = orderOf(posterior.fitted());
    const donors = Math.min(training.tuning.donors, observed.length);
    if (donors < training.tuning.donors) {
      const message = `${name} has ${donors} observed values, fewer than the ${training.tuning.donors} donors asked for, so every one is a donor for every row.`;
      training.report(warning("few-donors", message, name));
    }
    return {
      draw(recipients, random) {
        const { means } = posterior.draw(recipients, random);
        const queue = orderOf(means);
        const matches = match(sorted, queue.sorted, donors, random);
        // In a loop of their own, these scattered reads overlap instead of waiting on each other.
        for (let i = 0; i < means.length; i++)
          means[queue.order[i]] = values[observed[order[matches[i]]]];
        return means;
      },
    };
  },
};
