import {
  copulaMargin,
  type MarginSettings,
  marginSettings,
} from "../../../models/vine/copula-margins.js";
import { dVineQuantiles, fitDVine } from "../../../models/vine/d-vine-regression.js";
import { Uniforms } from "../../../numerics/copulas/uniforms.js";
import { warning } from "../../../numerics/errors.js";
import type { RandomStream } from "../../../numerics/random.js";
import { filled, gather, sum } from "../../../numerics/vectors.js";
import { regressionCapacity } from "../design.js";
import type { Imputer, Tuning } from "../imputer.js";
import { encode } from "../terms.js";
import type { Term, Variable } from "../variable.js";

/** Selection takes time in the cube of the number of covariates. */
const MOST_COVARIATES = 20;

function settingsOf({ type, values }: Variable, { margins }: Tuning): MarginSettings {
  return marginSettings(values, type === "continuous", margins === "kernel");
}

/** A column with an order is one covariate, and a nominal one an indicator for each level but one. */
function covariatesOf(predictor: Variable, tuning: Tuning): (MarginSettings & { term: Term })[] {
  const settings = settingsOf(predictor, tuning);
  if (predictor.type !== "nominal")
    return [{ ...settings, term: { ...predictor.value, centre: 0 } }];
  return predictor.terms.map((term) => ({ term, discrete: true, smoothing: 0 }));
}

/** The distinct rows of a resample of all rows, those that observe the target first, with their counts. */
function resample(
  { values, observed, missing }: Variable,
  random: RandomStream,
): { rows: Int32Array; weights: Float64Array; seen: number } {
  const counts = new Float64Array(values.length);
  for (let i = 0; i < counts.length; i++) counts[random.index(counts.length)]++;
  const rows = new Int32Array(counts.length);
  let size = 0;
  for (let k = 0; k < observed.length; k++) if (counts[observed[k]] > 0) rows[size++] = observed[k];
  const seen = size;
  for (let k = 0; k < missing.length; k++) if (counts[missing[k]] > 0) rows[size++] = missing[k];
  return { rows: rows.subarray(0, size), weights: gather(counts, rows.subarray(0, size)), seen };
}

/**
 * A conditional quantile at a uniform level, from a D-vine regression whose margins, covariates and
 * pair copulas are all chosen afresh on a bootstrap resample (Flierl 2025, algorithm 1).
 */
export const dVine: Imputer = {
  suits: ["continuous", "count", "binary", "ordinal"],
  capacity: (target) => Math.min(regressionCapacity(target), MOST_COVARIATES),
  fit({ frame, target, predictors, tuning, report }) {
    const { name, values } = target;
    const own = settingsOf(target, tuning);
    const covariates = predictors.flatMap((predictor) => covariatesOf(predictor, tuning));
    return {
      draw(recipients, random) {
        let sample = resample(target, random);
        while (sample.seen === 0) sample = resample(target, random);
        const { seen } = sample;
        // Where missingness depends on the covariates, their margins over all rows are not those of
        // the rows that the response's margin comes from, and a copula cannot join the two.
        const used = tuning.fit_on === "all" ? sample.rows.length : seen;
        const [rows, weights] = [sample.rows.subarray(0, used), sample.weights.subarray(0, used)];
        const [y, answered] = [gather(values, rows), weights.slice().fill(0, seen)];
        const margin = copulaMargin(y, answered, own);
        const columns = covariates.map(({ term }) => encode(frame, term, rows));
        const margins = columns.map((x, j) => copulaMargin(x, weights, covariates[j]));
        const vine = fitDVine(
          margin.transform(y, answered),
          columns.map((x, j) => margins[j].transform(x, weights)),
          sum(weights),
          { families: tuning.families },
        );
        if (!vine.converged) {
          const message = `In the model of ${name}, the likelihood of a pair copula was still rising when its fit stopped. Leave the two-parameter families out of option families.`;
          report(warning("not-converged", message, name));
        }
        const ones = filled(recipients.rows.length, 1);
        const chosen = vine.order.map((j) =>
          margins[j].transform(encode(recipients.frame, covariates[j].term, recipients.rows), ones),
        );
        const levels = new Uniforms(random.uniforms(ones.length));
        return dVineQuantiles(vine, chosen, levels).values.map(margin.quantile);
      },
    };
  },
};
