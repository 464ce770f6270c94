import { isCategorical, type ModelledColumn } from "../../data/column.js";
import type { Dataset } from "../../data/dataset.js";
import { DATA_KINDS } from "../../estimands/estimand.js";
import { predictHoles } from "../../models/gaussian-copula/conditional.js";
import type { CopulaFit, CopulaModel } from "../../models/gaussian-copula/parameters.js";
import { type Diagnostic, InputError } from "../../numerics/errors.js";
import type { RandomStream } from "../../numerics/random.js";
import {
  type Completion,
  completedResult,
  type Filler,
  hasHoles,
  imputeJointly,
  inResamples,
  varyingColumns,
} from "../imputation/joint-imputation.js";
import { modelColumns } from "../imputation/normal-coding.js";
import { type CompletedResult, type Method, type MethodContext, method } from "../method.js";
import { describeFit } from "./correlations.js";
import { bootstrapWeights, COPULA_TASK, effortFor, fitCopula } from "./fit.js";
import { options, type Settings } from "./options.js";
import { completionOf, setUp, withoutRepeats } from "./set-up.js";

interface Fitted {
  readonly columns: readonly ModelledColumn[];
  readonly model: CopulaModel;
  readonly fit: CopulaFit;
}

function fitColumns(
  varying: readonly ModelledColumn[],
  settings: Settings,
  random: RandomStream,
  log: Diagnostic[],
): Fitted {
  const columns = withoutRepeats(varying, log);
  const model = setUp(columns, settings, log);
  return { columns, model, fit: fitCopula(model, settings, random.child("fit"), log) };
}

function predict({ model, fit }: Fitted, settings: Settings, random: RandomStream): Completion {
  const effort = effortFor(settings, "prediction");
  return completionOf(
    model,
    predictHoles(model.data, fit, settings.point === "median", effort, random),
  );
}

function predictOnce(
  data: Dataset,
  chosen: readonly ModelledColumn[],
  fitted: Fitted | undefined,
  settings: Settings,
  random: RandomStream,
): CompletedResult {
  const fill: Filler = (columns, stream, log) =>
    predict(fitColumns(columns, settings, stream, log), settings, stream);
  const instead = (column: ModelledColumn): string =>
    !isCategorical(column) || (column.type === "ordinal" && settings.point === "median")
      ? "conditional median"
      : "likeliest category";
  const first: Filler = (_, stream) => predict(fitted as Fitted, settings, stream);
  return imputeJointly(
    data,
    chosen,
    { fill, instead, resamples: settings.resamples },
    random,
    first,
  );
}

async function drawMany(
  data: Dataset,
  chosen: readonly ModelledColumn[],
  fitted: Fitted | undefined,
  settings: Settings,
  { random, executor }: MethodContext,
): Promise<CompletedResult> {
  const { m = 5 } = settings;
  const keys = Array.from({ length: m }, (_, index) => random.child("imputation", index).key);
  const columns = fitted?.columns ?? [];
  const inputs =
    fitted && columns.some(hasHoles)
      ? keys.map((key) => ({ columns, settings, start: fitted.fit, key }))
      : [];
  const outputs = await executor.map(COPULA_TASK, inputs);
  const draws = (column: ModelledColumn): Float64Array[] =>
    outputs.map((output) => output.draws[columns.indexOf(column)]);
  return completedResult(data, chosen, m, draws, inResamples(outputs.flatMap(({ log }) => log)));
}

function check(data: Dataset, { columns, m = 1, point }: Settings): void {
  modelColumns(data, columns);
  if (!point || m === 1) return;
  const remedy = "Leave out m for one prediction, or point for multiple draws.";
  throw new InputError(
    "option m of gaussian-copula",
    "With point, every imputation would be the same.",
    remedy,
  );
}

export const gaussianCopula: Method = method({
  name: "gaussian-copula",
  summary:
    "Multiple imputation, or one prediction, of mixed columns from their empirical margins and a Gaussian copula, fitted by randomised quasi-Monte Carlo. Assumes monotone relations and missingness at random.",
  source: "Christoffersen, Clements, Humphreys and Kjellström (2021)",
  revision: 1,
  options,
  validFor: [...DATA_KINDS, "parameter"],
  restriction: ({ point }) =>
    point && { when: "with option point", validFor: ["mean", "parameter"] },
  survey: "analysis",
  tasks: [COPULA_TASK],
  check,
  async run(data, settings, context) {
    const { random, design } = context;
    check(data, settings);
    if (design && settings.point) {
      const reason = "The variance of a single prediction does not allow for a survey design.";
      throw new InputError(
        "option point of gaussian-copula",
        reason,
        "Leave it out, for multiple draws.",
      );
    }
    const chosen = modelColumns(data, settings.columns);
    const log: Diagnostic[] = [];
    const varying = varyingColumns(chosen, log);
    const fitted = varying.length > 0 ? fitColumns(varying, settings, random, log) : undefined;
    const result = settings.point
      ? predictOnce(data, chosen, fitted, settings, random)
      : await drawMany(data, chosen, fitted, settings, context);
    const diagnostics = [...(result.diagnostics ?? []), ...log];
    if (!fitted) return { ...result, diagnostics };
    const refit = (index: number): CopulaFit => {
      if (design) {
        const reason = "The copula's correlations do not allow for a survey design.";
        throw new InputError(
          "parameter(correlation)",
          reason,
          "Leave out the design, or estimate cor(x, y).",
        );
      }
      const stream = random.child("correlation", index);
      const model = setUp(fitted.columns, settings, [], bootstrapWeights(data.rowCount, stream));
      return fitCopula(model, settings, stream, [], fitted.fit);
    };
    return {
      ...result,
      diagnostics,
      ...describeFit(fitted.model, fitted.fit, { count: settings.resamples, fit: refit }),
    };
  },
});
