import { warning } from "../../../numerics/errors.js";
import { lowerBound, orderOf } from "../../../numerics/order.js";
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
    let ends: Int32Array | undefined;
    return {
      draw(recipients, random) {
        const { means } = posterior.draw(recipients, random);
        const queue = orderOf(means);
        let pools: DonorPools | undefined;
        // Recipients come in order too, so one walk along the donors places them all.
        for (let i = 0, place = 0; i < means.length; i++) {
          const wanted = queue.sorted[i];
          while (place < sorted.length && sorted[place] < wanted) place++;
          let position = closest(sorted, wanted, place, donors) + random.index(donors);
          if (isTied(sorted, position)) {
            ends ??= runEnds(sorted);
            pools ??= new DonorPools(sorted.length, random);
            const start = lowerBound(sorted, sorted[position]);
            position = pools.draw(start, ends[start]);
          }
          means[queue.order[i]] = values[observed[order[position]]];
        }
        return means;
      },
    };
  },
};
