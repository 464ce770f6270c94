import { fitMultinomial, softmax } from "../../../models/multinomial.js";
import { rowOf } from "../../../numerics/matrices.js";
import { drawCategory } from "../../../numerics/samplers.js";
import { regressionCapacity } from "../design.js";
import type { Imputer } from "../imputer.js";
import { categoricalPosterior, type LastFit } from "./categorical-posterior.js";

/** The time of a fit grows with the square of its number of coefficients. */
const MOST_COEFFICIENTS = 600;

/** Multinomial logistic regression, with coefficients drawn from their approximate posterior. */
export const multinomial: Imputer<LastFit> = {
  suits: ["binary", "ordinal", "nominal"],
  capacity: (target) =>
    Math.min(
      regressionCapacity(target),
      Math.floor(MOST_COEFFICIENTS / (target.present.length - 1)),
    ),
  fit(training) {
    const { present } = training.target;
    const size = (width: number): number => (present.length - 1) * (width + 1);
    const posterior = categoricalPosterior(training, fitMultinomial, size);
    return {
      memory: posterior.memory,
      draw(recipients, random) {
        const drawn = posterior.draw(random);
        const byClass = present.map((_, k) => {
          if (k === 0) return new Float64Array(recipients.rows.length);
          const own = rowOf(drawn, k - 1, posterior.width + 1);
          return posterior.predictor(recipients, own[0] + recipients.logOddsShift, own.subarray(1));
        });
        softmax(byClass);
        const probabilities = new Float64Array(present.length);
        return byClass[0].map((_, i) => {
          for (let k = 0; k < present.length; k++) probabilities[k] = byClass[k][i];
          return present[drawCategory(random, probabilities)];
        });
      },
    };
  },
};
