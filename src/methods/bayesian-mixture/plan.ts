// From columns and options to the model that the chains sample.
import type { ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { type MixturePrior, mixtureData } from "../../models/bayesian-mixture/model.js";
import { type Diagnostic, InputError, note, warning } from "../../numerics/errors.js";
import type { ChainInput } from "./chain-task.js";
import type { MixtureOptions } from "./options.js";
import { type CodedColumn, codeColumn, isNumeric, ROWS_PER_TERM } from "./outcomes.js";
import { codePredictors, type Predictor } from "./predictors.js";

export interface MixturePlan extends Pick<ChainInput, "data" | "prior" | "columns"> {
  readonly predictors: readonly Predictor[];
  readonly coded: readonly CodedColumn[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The paper's choice. */
const USUAL_COMPONENTS = 7;
/** By default no more components are offered than leave this many rows for each parameter. */
const ROWS_PER_PARAMETER = 3;
/** Rare enough to need some forty rows on a line, and wide enough to keep eight digits in Σ⁻¹. */
const NARROW = { narrow: 1e-5, narrowProbability: 1e-3 };
/** The cuts of a categorical column are those of a standard normal outcome. */
const LATENT_VARIANCE = { usual: 1, narrow: 1, narrowProbability: 0 };
/** Every sweep takes time in the cube of each of these. */
const MOST_OUTCOMES = 100;
const MOST_PREDICTORS = 300;

function latentCount({ type, values }: ModelledColumn): number {
  return type === "nominal" ? new Set(values.filter((code) => !Number.isNaN(code))).size - 1 : 1;
}

function requireTractable(incomplete: readonly ModelledColumn[], predictors: number): void {
  let outcomes = 0;
  for (const column of incomplete) {
    outcomes += latentCount(column);
    if (outcomes <= MOST_OUTCOMES) continue;
    throw new InputError(
      `column "${column.name}"`,
      `It takes the mixture past its limit of ${MOST_OUTCOMES} outcomes, where a nominal column counts once for each level but one.`,
      "Group its levels, choose fewer with option columns, or use chained.",
    );
  }
  if (predictors <= MOST_PREDICTORS) return;
  const reason = `There are ${predictors} terms, and the mixture takes at most ${MOST_PREDICTORS}.`;
  throw new InputError("option predictors", reason, "Choose fewer, or use chained.");
}

/** Warns where the prior must stand in for the data. */
function reportSupport(
  { name, values }: ModelledColumn,
  earlier: readonly ModelledColumn[],
  predictors: readonly Predictor[],
): Diagnostic[] {
  const seen = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
  const found: Diagnostic[] = [];
  const flat = predictors.filter((x) => seen.every((i) => x.values[i] === x.values[seen[0]]));
  if (predictors.length > 0 && seen.length < ROWS_PER_TERM * (predictors.length + 1)) {
    const message = `${name} has ${seen.length} observed values for ${predictors.length} predictor terms, so its imputations lean on the prior. Choose fewer with option predictors.`;
    found.push(warning("many-predictors", message, name));
  } else if (flat.length > 0) {
    const message = `Where ${name} is observed there is no variation in ${flat.map((x) => x.name).join(", ")}, so the effect on it is drawn from the prior.`;
    found.push(warning("unidentified-predictor", message, name));
  }
  const apart = earlier.filter((other) => seen.every((i) => Number.isNaN(other.values[i])));
  if (apart.length === 0) return found;
  const message = `No row observes ${name} together with ${apart.map((other) => other.name).join(" or ")}, so the data say nothing of their association.`;
  return [...found, warning("never-observed-together", message, name)];
}

function affordableComponents(
  rows: number,
  terms: number,
  outcomes: number,
  diagonal: boolean,
): number {
  const parameters =
    terms * (outcomes + 1) + (diagonal ? outcomes : (outcomes * (outcomes + 1)) / 2);
  const supported = Math.floor(rows / (ROWS_PER_PARAMETER * parameters));
  return Math.min(Math.max(supported, 1), USUAL_COMPONENTS);
}

/** `incomplete` are those of the `chosen` columns that have holes and two distinct values. */
export function planMixture(
  source: Dataset,
  chosen: readonly ModelledColumn[],
  incomplete: readonly ModelledColumn[],
  options: MixtureOptions,
): MixturePlan {
  const diagnostics: Diagnostic[] = [];
  const predictors = codePredictors(source, chosen, options.predictors, diagnostics);
  requireTractable(incomplete, predictors.length);
  const x = predictors.map(({ values }) => values);
  const coded = incomplete.map((column, j) => {
    diagnostics.push(...reportSupport(column, incomplete.slice(0, j), predictors));
    return codeColumn(column, x);
  });
  const data = mixtureData(
    x,
    coded.flatMap(({ latent }) => latent),
  );
  const { diagonal } = options;
  const components =
    options.components ??
    affordableComponents(data.informative, x.length + 1, data.outcomes.length, diagonal);
  if (options.components === undefined && components < USUAL_COMPONENTS) {
    const size =
      components === 1 ? "one component, a normal model" : `at most ${components} components`;
    const message = `The mixture has ${size}, since ${data.informative} rows support no more. Option components overrides this.`;
    diagnostics.push(note("few-components", message));
  }
  const { concentration = 1 / components, gate_sd, coefficient_sd, variance } = options.model_prior;
  // The predictors share one allowance, so that adding noise columns does not widen the prior.
  const share = 1 / Math.sqrt(Math.max(x.length, 1));
  const numeric = { usual: variance, ...NARROW };
  const prior: MixturePrior = {
    components,
    concentration,
    gateSd: gate_sd * share,
    interceptSd: coefficient_sd,
    slopeSd: coefficient_sd * share,
    variances: coded.flatMap(({ coding, latent }) =>
      latent.map(() => (isNumeric(coding) ? numeric : LATENT_VARIANCE)),
    ),
    diagonal,
  };
  let next = 0;
  const columns = coded.map(({ coding, rows, latent }) => ({
    coding,
    first: (next += latent.length) - latent.length,
    places: rows.map((row) => data.places[row]),
  }));
  return { data, prior, columns, predictors, coded, diagnostics };
}
