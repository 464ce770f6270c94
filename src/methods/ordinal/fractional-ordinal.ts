import { z } from "zod";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { type Formula, namesInFormula, parsePredictors } from "../../language/formula.js";
import { LINK_NAMES } from "../../models/links.js";
import { type Diagnostic, FitError, InputError, note, warning } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled } from "../../numerics/vectors.js";
import { independentDesign, type SurveyDesign, VARIANCE_METHODS } from "../../survey/design.js";
import { designVariance } from "../design-variance.js";
import { type Method, method, type VarianceRoute, type WeightedResult } from "../method.js";
import { columnsOption, predictorsOption } from "../options.js";
import { covariateFormula, covariatesOf } from "./covariates.js";
import { filledValues, type Item, itemNames, itemOf, requireOrdered } from "./items.js";
import { fitPair, type PairFit, REFITS } from "./pair-fit.js";
import { pairParameters } from "./pair-parameters.js";
import { PairRows } from "./pair-rows.js";
import { type Linearisation, linearise, replicatedCovariance } from "./pair-variance.js";

const NAME = "fractional-ordinal";

const schema = z.strictObject({
  columns: columnsOption
    .optional()
    .describe(
      "The two items; the first predicts the second. Default: the two incomplete columns, the more complete first.",
    ),
  predictors: predictorsOption
    .optional()
    .describe("Predictors of both items, as in x + log(z). Default: every other complete column."),
  link: z.enum(LINK_NAMES).default("logit").describe("Link of both cumulative models."),
  variance: z
    .enum(VARIANCE_METHODS)
    .optional()
    .describe(
      "Default: bootstrap if resamples is given, else the survey design's, else linearised.",
    ),
  resamples: z.int().min(2).max(100_000).optional().describe("Bootstrap resamples. Default: 500."),
  refit: z
    .enum(REFITS)
    .default("full")
    .describe(
      "Fit the models to each replicate in full, or by one Newton step from the sample's fit.",
    ),
});
type Options = z.infer<typeof schema>;

function plan(data: Dataset, options: Options, design?: SurveyDesign): [string[], Formula] {
  const names = itemNames(data, options.columns, NAME);
  for (const name of names) requireOrdered(data, name);
  const { predictors } = options;
  const others = data.select(data.names.filter((name) => !names.includes(name)));
  const written = predictors === undefined || predictors === 1 ? "1" : predictors;
  const item = namesInFormula(parsePredictors(written, others)).find((name) =>
    names.includes(name),
  );
  if (item === undefined)
    return [names, covariateFormula(others, predictors, design?.columns ?? [])];
  const remedy = "Leave it out: the first item already predicts the second.";
  throw new InputError(`option predictors of ${NAME}`, `"${item}" is one of the items.`, remedy);
}

/** The design whose variance the options ask for. */
function varianceDesign(
  design: SurveyDesign | undefined,
  units: number,
  { variance, resamples }: Options,
): SurveyDesign | undefined {
  if (variance === undefined && resamples === undefined) return design;
  if (design?.supplied) {
    const reason = "The design comes with replicate weights, which settle the variance.";
    throw new InputError(`option variance of ${NAME}`, reason, "Leave out variance and resamples.");
  }
  const base = design ?? independentDesign(units);
  const chosen = variance ?? "bootstrap";
  if (resamples !== undefined && chosen !== "bootstrap") {
    const reason = "Only the bootstrap has resamples.";
    throw new InputError(`option resamples of ${NAME}`, reason, "Set variance to bootstrap.");
  }
  return { ...base, variance: chosen, resamples: resamples ?? base.resamples };
}

/** Only units that reported both items show how they go together. */
function checkOverlap([a, b]: readonly Item[], weights: Float64Array): Diagnostic[] {
  const paired = new Set<number>();
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] > 0 && a.codes[i] >= 0 && b.codes[i] >= 0) paired.add(a.codes[i]);
  }
  if (paired.size === 0) {
    throw new FitError(`No row has both ${a.name} and ${b.name}, so their association is unknown.`);
  }
  const alone = a.levels.filter((_, code) => !paired.has(code));
  const message = `No row with ${a.name} = ${alone.join(", ")} has ${b.name}, so their association there rests on the form of the model.`;
  return alone.length > 0 ? [warning("unpaired-level", message, a.name)] : [];
}

/** The route to an estimand's variance, and the covariance of the models' coefficients. */
function variances(
  file: PairRows,
  fit: PairFit,
  imputed: Dataset,
  sample: { weights: Float64Array; design?: SurveyDesign; random: RandomStream },
  options: Options,
): [VarianceRoute, () => Float64Array] {
  const { weights, design, random } = sample;
  let linear: Linearisation | undefined;
  const linearised = (): Linearisation => (linear ??= linearise(file, fit, weights));
  let latest = fit.point;
  const chosen = varianceDesign(design, weights.length, options);
  const route = designVariance(chosen, weights.length, random, {
    contributions: (derivatives) => linearised().contributions(derivatives),
    reweigh(replicate, index) {
      latest = fit.refit(replicate, index, options.refit);
      file.moveTo(latest);
      return { data: imputed, weights: file.weights(replicate) };
    },
  });
  if (route.kind !== "replicates") return [route, () => linearised().covariance(design)];
  return [
    { ...route, diagnostics: fit.refitDiagnostics },
    () => replicatedCovariance(route, fit.point, () => latest),
  ];
}

export const fractionalOrdinal: Method = method({
  name: NAME,
  summary:
    "Replaces a row that lacks one or both of two ordinal items by every possible completion, weighted by its probability. Assumes missingness at random and two cumulative-link models.",
  source: "She and Wu (2019)",
  revision: 1,
  options: schema,
  validFor: [...DATA_KINDS, "parameter"],
  survey: "weighted",
  check: (data, options) => void plan(data, options),
  run(data, options, { design, random }): WeightedResult {
    const [names, formula] = plan(data, options, design);
    const weights = design?.weights ?? filled(data.rowCount, 1);
    const items = [itemOf(data, names[0], weights), itemOf(data, names[1], weights)] as const;
    const [a, b] = items;
    const overlap = checkOverlap(items, weights);
    const informative = weights.map((w, i) => (a.codes[i] >= 0 || b.codes[i] >= 0 ? w : 0));
    const covariates = covariatesOf(data, formula, informative, "the models of the items");
    const model = { items, covariates: covariates.columns, link: options.link };
    const fit = fitPair(model, weights);
    const file = new PairRows(model, indices(data.rowCount));
    file.moveTo(fit.point);
    const imputed = data.take(file.rows).withColumns(
      [file.first, file.second].map((codes, k) => ({
        ...data.modelled(names[k]),
        values: filledValues(data, items[k], file.rows, codes),
      })),
    );
    const [variance, covariance] = variances(
      file,
      fit,
      imputed,
      { weights, design, random },
      options,
    );
    const order = `${a.name} is modelled first, and predicts ${b.name}.`;
    return {
      shape: "weighted",
      data: imputed,
      rows: file.rows,
      fractional: true,
      weights: file.weights(weights),
      variance,
      parameters: pairParameters(items, covariates, fit.point, covariance),
      details: { items: names, logLikelihood: fit.logLikelihood },
      diagnostics: [
        ...(options.columns === undefined ? [note("item-order", order)] : []),
        ...a.diagnostics,
        ...b.diagnostics,
        ...overlap,
        ...covariates.diagnostics,
      ],
    };
  },
});
