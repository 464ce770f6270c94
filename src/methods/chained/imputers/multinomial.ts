import { classTotals } from "../../../models/categorical-outcome.js";
import { fitMultinomial, softmax } from "../../../models/multinomial.js";
import { rowOf } from "../../../numerics/matrices.js";
import { drawCategory } from "../../../numerics/samplers.js";
import { regressionCapacity } from "../design.js";
import type { Imputer, Recipients } from "../imputer.js";
import { categoricalPosterior, type LastFit } from "./categorical-posterior.js";
import { drawnTotals, matchTotals } from "./match-totals.js";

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
    const { present, observed } = training.target;
    const size = (width: number): number => (present.length - 1) * (width + 1);
    const posterior = categoricalPosterior(training, fitMultinomial, size);
    const counts = classTotals(posterior.outcome);
    return {
      memory: posterior.memory,
      draw(recipients, random) {
        const { drawn, noise } = posterior.draw(random);
        const predictors = (
          at: Pick<Recipients, "frame" | "rows">,
          shift: (k: number) => number,
        ): Float64Array[] =>
          present.map((_, k) => {
            if (k === 0) return new Float64Array(at.rows.length);
            const own = rowOf(drawn, k - 1, posterior.width + 1);
            return posterior.predictor(at, own[0] + shift(k - 1), own.subarray(1));
          });
        const totals = drawnTotals(counts, posterior.lower, noise);
        const shifts = matchTotals(
          predictors({ frame: training.frame, rows: observed }, () => 0),
          totals,
        );
        const byClass = predictors(recipients, (k) => shifts[k] + recipients.logOddsShift);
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
