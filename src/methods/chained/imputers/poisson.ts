import { fitPoisson } from "../../../models/poisson-regression.js";
import { pchisq } from "../../../numerics/distributions.js";
import { FitError, note, warning } from "../../../numerics/errors.js";
import { backSolve } from "../../../numerics/matrices.js";
import { drawPoisson } from "../../../numerics/samplers.js";
import { addScaled, gather, scaled } from "../../../numerics/vectors.js";
import { designOf, regressionCapacity } from "../design.js";
import type { Imputer } from "../imputer.js";
import { encode, linearPredictor } from "../terms.js";

/** Under separation, the prior's for a log rate ratio: of a level, or of one standard deviation. */
const PRIOR_SD = 2.5;
/** The warning needs a dispersion above this, and one that chance would give this rarely. */
const HIGH_DISPERSION = 1.5;
const FALSE_ALARM = 1e-3;

/** Poisson regression, with coefficients drawn from the normal approximation to their posterior. */
export const poisson: Imputer = {
  suits: ["count"],
  capacity: regressionCapacity,
  fit(training) {
    const { frame, target, predictors, report } = training;
    const { name, observed } = target;
    const { terms, squares } = designOf(training);
    const sds = squares.map((total) => Math.sqrt(total / observed.length));
    const columns = terms.map((term, j) => scaled(encode(frame, term, observed), 1 / sds[j]));
    const y = gather(target.values, observed);
    const penalties = terms.map(({ variable }, j) => {
      const indicator = predictors.some(
        ({ index, levels }) => index === variable && levels.length > 0,
      );
      return (PRIOR_SD * (indicator ? sds[j] : 1)) ** -2;
    });
    const plain = fitPoisson(columns, y);
    const fit = plain ?? fitPoisson(columns, y, penalties);
    if (!fit) {
      throw new FitError(
        `The model for ${name} did not converge; give it fewer predictors, or the imputer pmm.`,
      );
    }
    if (!plain) {
      const message = `The predictors of ${name} pick out rows where it is always 0, so its slopes were given a weak prior to keep its model finite.`;
      report(note("separation", message, name));
    }
    const df = observed.length - terms.length - 1;
    if (fit.dispersion > HIGH_DISPERSION && pchisq(fit.dispersion * df, df, true) < FALSE_ALARM) {
      const message = `${name} varies more than a Poisson count would, so its imputations vary too little. Use the imputer pmm.`;
      report(warning("overdispersed", message, name));
    }
    return {
      draw({ frame: recipients, rows }, random) {
        const drawn = backSolve(fit.lower, random.normals(terms.length + 1));
        addScaled(drawn, 1, fit.coefficients);
        const slopes = drawn.subarray(1).map((slope, j) => slope / sds[j]);
        // A mean past the whole numbers is left infinite, which the sweep reports.
        return linearPredictor(recipients, terms, drawn[0], slopes, rows)
          .map(Math.exp)
          .map((mean) => (mean < Number.MAX_SAFE_INTEGER ? drawPoisson(random, mean) : Infinity));
      },
    };
  },
};
