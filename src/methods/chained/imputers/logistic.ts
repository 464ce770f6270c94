import type { Imputer } from "../imputer.js";
import type { LastFit } from "./categorical-posterior.js";
import { multinomial } from "./multinomial.js";

/** Bayesian logistic regression (Rubin 1987, page 169): the multinomial model with two levels. */
export const logistic: Imputer<LastFit> = {
  ...multinomial,
  suits: ["binary"],
  shiftsLogOdds: true,
};
