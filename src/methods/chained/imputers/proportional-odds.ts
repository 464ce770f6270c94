import { fitProportionalOdds } from "../../../models/proportional-odds.js";
import { lowerBound } from "../../../numerics/order.js";
import { logit } from "../../../numerics/special.js";
import { regressionCapacity } from "../design.js";
import type { Imputer } from "../imputer.js";
import { categoricalPosterior, type LastFit } from "./categorical-posterior.js";

/** Ordered logistic regression, with coefficients drawn from their approximate posterior. */
export const proportionalOdds: Imputer<LastFit> = {
  suits: ["binary", "ordinal"],
  shiftsLogOdds: true,
  capacity: regressionCapacity,
  fit(training) {
    const { present } = training.target;
    const cuts = present.length - 1;
    const posterior = categoricalPosterior(training, fitProportionalOdds, (width) => cuts + width);
    const estimates = posterior.memory.coefficients;
    return {
      memory: posterior.memory,
      draw(recipients, random) {
        const { drawn } = posterior.draw(random);
        // The draw is applied to the logarithms of the gaps, so that thresholds stay in order.
        const thresholds = drawn.slice(0, cuts);
        for (let k = 1; k < cuts; k++) {
          const gap = estimates[k] - estimates[k - 1];
          thresholds[k] = thresholds[k - 1] + gap * Math.exp((drawn[k] - drawn[k - 1]) / gap - 1);
        }
        return posterior
          .predictor(recipients, recipients.logOddsShift, drawn.subarray(cuts))
          .map((centre) => present[lowerBound(thresholds, centre + logit(random.uniform()))]);
      },
    };
  },
};
