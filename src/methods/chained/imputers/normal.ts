import { pnorm, qnorm } from "../../../numerics/normal.js";
import type { RandomStream } from "../../../numerics/random.js";
import { regressionCapacity } from "../design.js";
import type { Imputer } from "../imputer.js";
import { linearPosterior } from "./linear-posterior.js";

/** Beyond this many standard deviations the normal tail underflows. */
const FAR_TAIL = -37;

/** A standard normal draw between two limits, by inversion in the tail that keeps its digits. */
function drawBetween(random: RandomStream, low: number, high: number): number {
  if (low > 0) return -drawBetween(random, -high, -low);
  const u = random.uniform();
  if (high < FAR_TAIL) return Math.max(low, high - Math.log(u) / high);
  const start = pnorm(low);
  return qnorm(start + u * (pnorm(high) - start));
}

/** Bayesian normal linear regression (Rubin 1987, page 167), truncated to the bounds. */
export const normal: Imputer = {
  suits: ["continuous", "count"],
  capacity: regressionCapacity,
  fit(training) {
    const posterior = linearPosterior(training);
    return {
      draw(recipients, random) {
        const { means, sd } = posterior.draw(recipients, random);
        const [low, high] = recipients.bounds;
        const free = sd === 0 || (low === -Infinity && high === Infinity);
        for (let i = 0; i < means.length; i++) {
          const noise = free
            ? random.normal()
            : drawBetween(random, (low - means[i]) / sd, (high - means[i]) / sd);
          means[i] += sd * noise;
        }
        return means;
      },
    };
  },
};
