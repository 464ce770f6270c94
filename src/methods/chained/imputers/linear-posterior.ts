import { backSolve, forwardSolve } from "../../../numerics/matrices.js";
import type { RandomStream } from "../../../numerics/random.js";
import { drawChisq } from "../../../numerics/samplers.js";
import { dot } from "../../../numerics/vectors.js";
import { designOf } from "../design.js";
import type { Recipients, Training } from "../imputer.js";
import { linearPredictor } from "../terms.js";

/** Below this share of the total, a residual sum of squares found by subtraction is mostly noise. */
const NEARLY_EXACT = 1e-7;

/** A normal linear regression under the prior 1/σ² (Rubin 1987, page 167). */
export interface LinearPosterior {
  /** The least-squares predictions for the observed rows. */
  fitted(): Float64Array;
  /** Draws the parameters, and gives the recipients' means under them. */
  draw(recipients: Recipients, random: RandomStream): { means: Float64Array; sd: number };
}

export function linearPosterior(training: Training): LinearPosterior {
  const { frame, target } = training;
  const { observed, values } = target;
  const { terms, lower, response } = designOf(training, target.value);
  const effects = forwardSolve(lower, response.products);
  const fitted = (): Float64Array =>
    linearPredictor(frame, terms, response.mean, backSolve(lower, effects), observed);
  let residual = response.squares - dot(effects, effects);
  if (residual < NEARLY_EXACT * response.squares) {
    const errors = fitted().map((prediction, i) => values[observed[i]] - prediction);
    residual = dot(errors, errors);
  }
  return {
    fitted,
    draw(recipients, random) {
      const sd = Math.sqrt(residual / drawChisq(random, observed.length - terms.length - 1));
      // The terms are centred, so the intercept is independent of the slopes.
      const intercept = response.mean + (sd * random.normal()) / Math.sqrt(observed.length);
      const drawn = effects.slice();
      for (let j = 0; j < drawn.length; j++) drawn[j] += sd * random.normal();
      const slopes = backSolve(lower, drawn);
      return {
        means: linearPredictor(recipients.frame, terms, intercept, slopes, recipients.rows),
        sd,
      };
    },
  };
}
