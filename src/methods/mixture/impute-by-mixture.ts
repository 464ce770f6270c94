// From the columns to impute to a method's result, for any coding of them as a mixture.
import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { type Diagnostic, FitError, note } from "../../numerics/errors.js";
import { indices } from "../../numerics/order.js";
import type { RandomStream } from "../../numerics/random.js";
import { filled, gather } from "../../numerics/vectors.js";
import { independentDesign } from "../../survey/design.js";
import { completeDataVariance } from "../design-variance.js";
import {
  asCount,
  missingRows,
  onlyValue,
  remainingHoles,
  thinEvidence,
} from "../imputation/observed-cells.js";
import type { MethodContext, MethodResult, VarianceRoute } from "../method.js";
import type { Coding } from "./coding.js";
import { type FitOptions, fitMixture } from "./fit.js";
import { FractionalForm, negativeValues } from "./fractional-form.js";
import { mixtureReplicates, replicating } from "./jackknife.js";
import { MeanForm } from "./mean-form.js";
import { reportMixture } from "./report.js";

export interface MixturePlan {
  /** The columns to impute where they have holes, and the option that names them. */
  readonly columns: readonly ModelledColumn[];
  readonly option: string;
  /** Codes the model. `targets` are those of the columns that have holes and vary. */
  code(targets: readonly ModelledColumn[], log: Diagnostic[]): Coding;
}

interface Completion {
  readonly data: Dataset;
  /** The unit that each row comes from, and its share of that unit's weight. */
  readonly rows: Int32Array;
  readonly fractions: Float64Array;
  readonly variance?: VarianceRoute;
  readonly details?: Record<string, unknown>;
}

const NO_VARIANCE: VarianceRoute = {
  kind: "linearised",
  df: Number.NaN,
  covariance: ({ length }) => filled(length * length, Number.NaN),
};

/** Rounds a column's imputed counts, in place, and says what its values cannot be trusted for. */
function finishColumn(
  column: ModelledColumn,
  completion: Completion,
  random: RandomStream,
): Diagnostic[] {
  const { name, type } = column;
  if (isCategorical(column)) {
    const message = `${name} is categorical, so it depends on other columns only through the components, which can weaken its associations.`;
    return [note("category-in-mixture", message, name)];
  }
  const { values } = completion.data.modelled(name);
  const found = negativeValues(column, values, completion, type === "count");
  if (type !== "count") return found;
  completion.rows.forEach((unit, k) => {
    if (Number.isNaN(column.values[unit])) values[k] = asCount(values[k], random);
  });
  const message = `${name} is a count, so its imputed values were rounded up or down at random.`;
  return [...found, note("rounded-count", message, name)];
}

function complete(
  data: Dataset,
  targets: readonly ModelledColumn[],
  { code }: MixturePlan,
  options: FitOptions,
  { random, design: given }: MethodContext,
  log: Diagnostic[],
): Completion {
  const whole = { rows: indices(data.rowCount), fractions: filled(data.rowCount, 1) };
  if (targets.length === 0)
    return { ...whole, data, variance: completeDataVariance(data, given, random) };
  const design = given ?? independentDesign(data.rowCount);
  for (const { name, values } of targets) {
    if (values.some((x, i) => !Number.isNaN(x) && design.weights[i] > 0)) continue;
    throw new FitError(`${name} is observed only in rows of zero weight.`);
  }
  const fitted = fitMixture(code(targets, log), design.weights, options, random);
  const { diagnostics, details } = reportMixture(fitted, options, data);
  const Form = options.form === "mean" ? MeanForm : FractionalForm;
  const form = new Form(data, fitted, options.m, random.child("draws"));
  const { rows, fractions } = form instanceof FractionalForm ? form : whole;
  const completion = { data: form.data, rows, fractions, details };
  log.push(...diagnostics);
  for (const column of targets)
    log.push(...finishColumn(column, completion, random.child("count", column.name)));
  if (options.variance === "none") return completion;
  const replicated = replicating(design, options.groups);
  const [variance, notes] = mixtureReplicates(fitted, form, replicated, random);
  log.push(...notes);
  return { ...completion, variance };
}

export function imputeByMixture(
  input: Dataset,
  plan: MixturePlan,
  options: FitOptions,
  context: MethodContext,
): MethodResult {
  const imputed = plan.columns
    .map((column) => ({ ...column, rows: missingRows(column.values), only: onlyValue(column) }))
    .filter(({ rows, only }) => rows.length > 0 && !Number.isNaN(only));
  const diagnostics = [
    ...remainingHoles(input, input.names, imputed, plan.option),
    ...thinEvidence(input, imputed),
  ];
  const constants = imputed.flatMap(({ name, only }) =>
    only === undefined ? [] : { ...input.modelled(name), values: filled(input.rowCount, only) },
  );
  const targets = imputed.flatMap(({ name, only }) =>
    only === undefined ? input.modelled(name) : [],
  );
  const { data, rows, fractions, variance, details } = complete(
    input.withColumns(constants),
    targets,
    plan,
    options,
    context,
    diagnostics,
  );
  if (options.form === "mean") {
    const columns = imputed.map(({ name, rows }) => ({
      name,
      rows,
      draws: [gather(data.modelled(name).values, rows)],
    }));
    const imputations = { original: input, m: 1, columns };
    return { shape: "completed", imputations, varianceFor: () => variance, diagnostics, details };
  }
  if (!variance) diagnostics.push(note("no-variance", "No standard error was asked for."));
  const { design } = context;
  const plain = !design && targets.length === 0;
  return {
    shape: "weighted",
    fractional: true,
    data,
    rows,
    weights: plain ? undefined : fractions.map((f, k) => f * (design?.weights[rows[k]] ?? 1)),
    variance: variance ?? NO_VARIANCE,
    diagnostics,
    details,
  };
}
