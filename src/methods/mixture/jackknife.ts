// The variance of an imputed estimate: the mixture is refitted in each replicate, at the chosen size.
import type { MixtureFit } from "../../models/mixture/em.js";
import { type Diagnostic, note, warning } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import type { SurveyDesign } from "../../survey/design.js";
import { usesReplicates } from "../../survey/replicate-weights.js";
import { designReplicates } from "../design-variance.js";
import { samplingFractions } from "../fractional/finite-population.js";
import type { Replicates, WeightedRows } from "../method.js";
import type { FittedMixture } from "./fit.js";
import type { MixtureOptions } from "./options.js";

/** Each unit's imputation goes this share of the way to one draw from its distribution. */
export interface Disturbance {
  readonly pulls: Float64Array;
  readonly random: RandomStream;
}

/** How imputed data respond to a refit of the mixture. */
export interface Form {
  replicate(
    parameters: Float64Array,
    weights: Float64Array,
    disturbance?: Disturbance,
  ): WeightedRows;
}

const DEFAULT_GROUPS = 100;
/** Replicates are kept for the next estimand until they hold this many rows in all. */
const MOST_KEPT = 4e6;
/** The replicates for nonresponse in a finite population, and how far they move. */
const EXTRA = { count: 50, size: 0.2 };

/** The design with the replicates to use. */
export function replicating(design: SurveyDesign, groups: MixtureOptions["groups"]): SurveyDesign {
  if (design.supplied || (groups === undefined && usesReplicates(design))) return design;
  if (groups === undefined && design.poisson) return design;
  const count = groups === "all" ? undefined : (groups ?? design.groups ?? DEFAULT_GROUPS);
  return { ...design, variance: "jackknife", groups: count };
}

/**
 * A finite population correction shrinks all of a replicate variance, but nonresponse is as random in
 * a census as in a sample. What is lost (Shao and Steel 1999) is each unit's sampling fraction times
 * its squared influence on the fit and its squared error of imputation. Extra replicates restore both.
 */
function extraReplicate(
  { weights, clusterOf, clusterCount }: SurveyDesign,
  fractions: Float64Array,
  random: RandomStream,
): { fitWeights: Float64Array; disturbance: Disturbance } {
  const pulls = fractions.map((fraction) => EXTRA.size * Math.sqrt(fraction));
  const signs = random.uniforms(clusterCount).map((u) => (u < 0.5 ? -1 : 1));
  const fitWeights = weights.map((w, i) => w * (1 + signs[clusterOf[i]] * pulls[i]));
  return { fitWeights, disturbance: { pulls, random } };
}

export function mixtureReplicates(
  fitted: FittedMixture,
  form: Form,
  design: SurveyDesign,
  random: RandomStream,
): [Replicates, Diagnostic[]] {
  const fits: MixtureFit[] = [];
  let slipped = 0;
  const refit = (weights: Float64Array, index: number): Float64Array => {
    if (!fits[index]) {
      fits[index] = fitted.refit(weights);
      slipped += +fitted.isSurpassedBy(fits[index]);
    }
    return fits[index].parameters;
  };
  const usual = designReplicates(design, random, (weights, index) =>
    form.replicate(refit(weights, index), weights.slice()),
  );
  const fractions = design.supplied ? undefined : samplingFractions(design);
  const count = usual.count + (fractions ? EXTRA.count : 0);
  const scale = filled(count, 1 / (EXTRA.count * EXTRA.size ** 2));
  if (typeof usual.scale === "number") scale.fill(usual.scale, 0, usual.count);
  else scale.set(usual.scale);
  const compute = (index: number): WeightedRows => {
    if (!fractions || index < usual.count) return usual.replicate(index);
    const stream = random.child("nonresponse", index);
    const { fitWeights, disturbance } = extraReplicate(design, fractions, stream);
    return form.replicate(refit(fitWeights, index), design.weights, disturbance);
  };
  const kept: WeightedRows[] = [];
  const replicate = (index: number): WeightedRows => {
    const rows = kept[index] ?? compute(index);
    if ((index + 1) * rows.data.rowCount <= MOST_KEPT) kept[index] = rows;
    return rows;
  };
  const diagnostics = (): Diagnostic[] => {
    const failed = fits.filter(({ converged }) => !converged).length;
    const message = `EM had not converged in ${failed} of ${count} replicates. Raise option iterations, or offer fewer components.`;
    const higher = `${slipped} of ${count} replicates found a higher maximum than the full fit, so standard errors may be too large. Raise option starts.`;
    return [
      ...(failed > 0 ? [warning("not-converged", message)] : []),
      ...(slipped > 0 ? [warning("local-maximum", higher)] : []),
    ];
  };
  const message = `The last ${EXTRA.count} replicates restore the variance from nonresponse, which the finite population correction would remove.`;
  return [
    {
      ...usual,
      count,
      scale,
      replicate,
      diagnostics,
      df: usual.count > 0 ? usual.df : EXTRA.count,
    },
    fractions ? [note("nonresponse-replicates", message)] : [],
  ];
}
