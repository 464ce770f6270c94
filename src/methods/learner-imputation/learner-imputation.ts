// Single imputation by any learner (Dagdoug, Goga and Haziza 2020), with a bootstrap that re-imputes.
import { isModelled } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS, type DataEstimand } from "../../estimands/estimand.js";
import { type Formula, namesInFormula } from "../../language/formula.js";
import {
  type Diagnostic,
  distinctDiagnostics,
  InputError,
  note,
  warning,
} from "../../numerics/errors.js";
import { filled } from "../../numerics/vectors.js";
import { independentDesign, type SurveyDesign, withoutCorrection } from "../../survey/design.js";
import { completeDataVariance } from "../design-variance.js";
import { NO_CORRECTION, resampledReplicates } from "../hot-deck/reimputation.js";
import { onlyValue, remainingHoles, thinEvidence } from "../imputation/observed-cells.js";
import { reportDefault } from "../imputation/regression-imputation.js";
import { predictorsOver } from "../integration/shared-predictors.js";
import { learnerOf } from "../learners.js";
import {
  type CompletedResult,
  type Method,
  type MethodContext,
  method,
  type VarianceRoute,
} from "../method.js";
import { predictorsOf } from "../options.js";
import { requireObserved } from "../respondents.js";
import { Item } from "./item.js";
import { options, type Settings } from "./options.js";

function formulaOf(data: Dataset, { predictors }: Settings, design?: SurveyDesign): Formula {
  if (predictors === undefined) {
    const barred = [...data.incompleteColumns(), ...(design?.columns ?? [])];
    return predictorsOf(".", data.select(data.names.filter((name) => !barred.includes(name))));
  }
  const formula = predictorsOf(predictors, data);
  const remedy = "Leave it out, or use chained with the same learner.";
  requireObserved(data, namesInFormula(formula), "a predictor of learner-imputation", remedy);
  return formula;
}

function cautionsOf(
  { text, kinds }: DataEstimand,
  outside: readonly string[],
  { learner }: Settings,
  items: readonly Item[],
): Diagnostic[] {
  const unrelated = `Each column is imputed on its own from the predictors, so ${text} is biased if it depends on an imputed column's relation to ${outside.join(", ")}. Add to the predictors, or use chained.`;
  const done = items.some(({ rematches }) => rematches)
    ? "Categories and counts allow no other, so their variance is approximate."
    : "The matches were kept and their residuals resampled, which can overstate the variance, most of all with one donor.";
  const matching = `No bootstrap that matches afresh is valid for nearest neighbours (Abadie and Imbens 2008). ${done}`;
  const related = outside.length > 0 && kinds.some((kind) => kind !== "mean");
  return [
    ...(related ? [warning("outside-predictors", unrelated)] : []),
    ...(learner === "nearest-neighbour" ? [warning("matching-bootstrap", matching)] : []),
    note("learner-bias", "The standard error shows the learner's variance, and none of its bias."),
  ];
}

/** `data` holds the estimand's columns, and `items` those of them that were imputed. */
function reimputed(
  data: Dataset,
  items: readonly Item[],
  { variance, resamples }: Settings,
  { design: given, random }: MethodContext,
  cautions: readonly Diagnostic[],
): VarianceRoute {
  if (given?.supplied) {
    const reason =
      "The variance is to come from imputing resampled clusters, which replicate weights do not identify.";
    throw new InputError(
      "design option replicate_weights",
      reason,
      "Give the strata and clusters instead.",
    );
  }
  const design = given ? withoutCorrection(given) : independentDesign(data.rowCount);
  const kind = variance === "bootstrap" ? variance : "half-sample";
  const scheme = {
    kind,
    count: design.resamples ?? resamples,
    random: random.child("resamples"),
  } as const;
  const replicates = resampledReplicates(design, scheme, (resample, stream, index) =>
    data
      .take(resample.rows)
      .withColumns(
        items.map((item) => item.reimpute(resample, index, stream.child(item.column.name))),
      ),
  );
  const failure = ({ column: { name }, refitFailed }: Item): Diagnostic[] => {
    const message = `In some resamples the model of ${name} could not be fitted. They use the whole sample's, which understates the variance: merge rare levels, or use fewer predictors.`;
    return refitFailed ? [warning("replicate-without-fit", message, name)] : [];
  };
  const uncorrected = given && design !== given ? [NO_CORRECTION] : [];
  return {
    ...replicates,
    diagnostics: () => [...cautions, ...uncorrected, ...items.flatMap(failure)],
  };
}

function run(data: Dataset, settings: Settings, context: MethodContext): CompletedResult {
  const { random, targets, design } = context;
  const formula = formulaOf(data, settings, design);
  const sample = {
    learner: learnerOf(settings),
    predictors: predictorsOver(formula, data),
    weights: design?.weights ?? filled(data.rowCount, 1),
    settings,
  };
  const items = targets
    .map((name) => data.modelled(name))
    .filter((column) => !Number.isNaN(onlyValue(column)))
    .map((column) => new Item(column, sample, random.child("fit", column.name)));
  const columns = items.map((item) => {
    const { name } = item.column;
    return { name, rows: item.missing, draws: [item.impute(random.child("fill", name))] };
  });
  const carried = data.columns.filter((column) => !isModelled(column)).map(({ name }) => name);
  const byDefault = settings.predictors === undefined && items.length > 0;
  const diagnostics = distinctDiagnostics([
    ...remainingHoles(data, [...targets, ...carried], columns),
    ...thinEvidence(data, columns),
    ...(byDefault ? reportDefault(formula, data.incompleteColumns()) : []),
    ...items.flatMap((item) => item.diagnostics),
  ]);
  const varianceFor = (estimand: DataEstimand): VarianceRoute | undefined => {
    if (settings.variance === "none") return undefined;
    const names = estimand.columns(data);
    const used = items.filter(({ column }) => names.includes(column.name));
    if (used.length === 0) return completeDataVariance(data, design, random);
    const known = [...namesInFormula(formula), used[0].column.name];
    const cautions = cautionsOf(
      estimand,
      names.filter((name) => !known.includes(name)),
      settings,
      used,
    );
    return reimputed(data.select(names), used, settings, context, cautions);
  };
  const tuned = items.filter(({ details }) =>
    details.some((own) => own && Object.keys(own).length > 0),
  );
  const details = {
    learners: Object.fromEntries(tuned.map((item) => [item.column.name, item.details])),
  };
  const imputations = { original: data, m: 1, columns };
  return { shape: "completed", imputations, diagnostics, details, varianceFor };
}

export const learnerImputation: Method = method({
  name: "learner-imputation",
  summary:
    "Fills each hole once from a learner's prediction, with or without noise; its variance is a bootstrap that refits and re-imputes. Assumes missingness at random given the predictors, and that the learner's bias is small.",
  source: "Dagdoug, Goga and Haziza (2020)",
  revision: 1,
  options,
  validFor: DATA_KINDS,
  restriction: ({ noise }) =>
    noise === "none" ? { when: "with noise none", validFor: ["mean", "domain"] } : undefined,
  perEstimand: true,
  survey: "weighted",
  check(data, settings) {
    formulaOf(data, settings);
    learnerOf(settings);
  },
  run,
});
